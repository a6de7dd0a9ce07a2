#include "analyzer/lower/SynchronizationScan.h"

#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// The intrinsics of the models that only compute.
constexpr llvm::StringLiteral DataIntrinsics[] = {
    "text",      "input",  "input_of", "choose",  "lost",
    "alloc",     "load",   "store",    "havoc",   "equal",
    "exit",      "yield",  "idle",     "self",    "choose_among",
    "reference", "member", "has",      "or_limit"};

/// The members that the standard asks of a lock, a wait set or a thread. In a
/// template, the name is all that is known of a call on a dependent type.
bool namesPrimitive(DeclarationName Member) {
  const IdentifierInfo *Identifier = Member.getAsIdentifierInfo();
  const StringRef Name = Identifier ? Identifier->getName() : "";
  return llvm::any_of(
      std::array{"lock", "unlock", "try_lock", "wait", "notify", "join",
                 "acquire"},
      [&](StringRef Word) { return Name.starts_with_insensitive(Word); });
}

/// Whether \p Type is a guard or a future whose argument is still open.
bool isDependentPrimitive(QualType Type) {
  const auto *Named = Type->getAs<TemplateSpecializationType>();
  const TemplateDecl *Template =
      Named && Type->isDependentType()
          ? Named->getTemplateName().getAsTemplateDecl()
          : nullptr;
  return Template && llvm::is_contained<StringRef>(
                         {"lock_guard", "unique_lock", "scoped_lock",
                          "shared_lock", "future", "shared_future"},
                         identifierOf(Template));
}

bool hasLockAttribute(const FunctionDecl *Function) {
  const FunctionDecl *Annotated = Function->getMostRecentDecl();
  return Annotated->hasAttr<AcquireCapabilityAttr>() ||
         Annotated->hasAttr<TryAcquireCapabilityAttr>() ||
         Annotated->hasAttr<ReleaseCapabilityAttr>();
}

} // namespace

Synchronizes SynchronizationScan::classify(const FunctionDecl *Function) {
  return finish(nodeOf(Function));
}

Synchronizes SynchronizationScan::classify(const Stmt *Code) {
  const unsigned Root = NumScanned++;
  assert(Root == Nodes.size() && "each scan is finished");
  Nodes.push_back({nullptr});
  scanCode(Root, Code);
  return finish(Root);
}

Synchronizes SynchronizationScan::finish(unsigned Root) {
  while (NumScanned < Nodes.size()) {
    const unsigned Id = NumScanned++;
    if (const auto *Class = dyn_cast<CXXRecordDecl>(Nodes[Id].Declaration))
      scanClass(Id, Class);
    else
      scanFunction(Id, cast<FunctionDecl>(Nodes[Id].Declaration));
  }
  return Nodes[Root].Level;
}

unsigned SynchronizationScan::nodeOf(const Decl *D) {
  const auto [It, IsNew] = Ids.try_emplace(D->getCanonicalDecl(), Nodes.size());
  if (IsNew)
    Nodes.push_back({D});
  return It->second;
}

void SynchronizationScan::raise(unsigned Id, Synchronizes Level) {
  llvm::SmallVector<unsigned> Work = {Id};
  while (!Work.empty()) {
    Node &Next = Nodes[Work.pop_back_val()];
    if (Next.Level < Level) {
      Next.Level = Level;
      Work.append(Next.Users);
    }
  }
}

void SynchronizationScan::addEdge(unsigned From, const Decl *To) {
  if (Nodes[From].Level == Synchronizes::Visibly)
    return;
  Node &Target = Nodes[nodeOf(To)];
  if (Target.Users.empty() || Target.Users.back() != From)
    Target.Users.push_back(From);
  raise(From, Target.Level);
}

void SynchronizationScan::addDestruction(unsigned From, QualType Type) {
  if (Type.isNull())
    return;
  if (isDependentPrimitive(Type))
    return raise(From, Synchronizes::Visibly);
  const CXXRecordDecl *Class =
      Type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  if (!Class || !Class->hasDefinition() || Class->hasTrivialDestructor())
    return;
  if (const CXXDestructorDecl *Destructor = Class->getDestructor())
    addEdge(From, Destructor);
  else
    addEdge(From, Class);
}

void SynchronizationScan::addArguments(unsigned From,
                                       ArrayRef<TemplateArgument> Arguments) {
  for (const TemplateArgument &Argument : Arguments) {
    if (Argument.getKind() == TemplateArgument::Pack)
      addArguments(From, Argument.pack_elements());
    if (Argument.getKind() != TemplateArgument::Type)
      continue;
    const QualType Type = Argument.getAsType().getNonReferenceType();
    if (Type->isFunctionType() || Type->isFunctionPointerType() ||
        Type->isMemberFunctionPointerType())
      raise(From, Synchronizes::Possibly);
    else if (const CXXRecordDecl *Class = Type->getAsCXXRecordDecl())
      addEdge(From, Class);
  }
}

void SynchronizationScan::scanClass(unsigned Id, const CXXRecordDecl *Class) {
  if (Unit.Origin.isLibrary(Class)) {
    if (const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Class))
      addArguments(Id, Instance->getTemplateArgs().asArray());
    return;
  }
  if (!(Class = Class->getDefinition()))
    return;
  for (const Decl *D : Class->decls())
    if (const FunctionDecl *Member = D->getAsFunction();
        Member && !Member->getIdentifier())
      addEdge(Id, Member);
  for (const CXXBaseSpecifier &Base : Class->bases())
    addDestruction(Id, Base.getType());
  for (const FieldDecl *Field : Class->fields())
    addDestruction(Id, Field->getType());
}

/// The C++ library's bodies are mostly skipped or replaced. Such a function
/// synchronizes only by the objects it is given, or by calling the user's code.
void SynchronizationScan::scanLibraryFunction(unsigned Id,
                                              const FunctionDecl *Function) {
  if (identifierOf(Function) == "wait" ||
      identifierOf(Function).starts_with("atomic_wait"))
    return raise(Id, Synchronizes::Visibly);
  if (const auto *Arguments = Function->getTemplateSpecializationArgs())
    addArguments(Id, Arguments->asArray());
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  if (Method &&
      (!Method->isConst() || Method->getOverloadedOperator() == OO_Call))
    addEdge(Id, Method->getParent());
}

void SynchronizationScan::scanFunction(unsigned Id,
                                       const FunctionDecl *Function) {
  if (Function->isDeleted() || Function->isTrivial())
    return;
  if (StringRef Name = identifierOf(Function);
      Name.consume_front("__wakeproof_ir_")) {
    if (!llvm::is_contained(DataIntrinsics, Name))
      raise(Id, Synchronizes::Visibly);
    return;
  }
  // Its lock is the models' own, and is never held for long.
  if (identifierOf(Function) == "__wakeproof__cancellation_point")
    return;
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  const auto IsConcurrent = [&](const ParmVarDecl *Param) {
    return Unit.Models.isConcurrent(Param->getType());
  };
  if (hasLockAttribute(Function) ||
      (!Unit.Origin.isUser(Function) &&
       ((Method && Unit.Models.isConcurrent(typeOf(Method->getParent()))) ||
        Unit.Models.isConcurrent(Function->getReturnType()) ||
        llvm::any_of(Function->parameters(), IsConcurrent))))
    return raise(Id, Synchronizes::Visibly);

  const bool IsLibrary = Unit.Origin.isLibrary(Function);
  if (IsLibrary && !Function->isExternC() && !ModelResolver::isModel(Function))
    return scanLibraryFunction(Id, Function);
  if (!Function->isDependentContext()) {
    if (const auto Model = Unit.Models.redirect(Function))
      return scanCode(Id, Model->Body);
    if (Unit.Models.gapOf(Function) == ModelGap::Synchronization)
      return raise(Id, Synchronizes::Visibly);
  }

  if (isa<CXXDestructorDecl>(Function)) {
    for (const CXXBaseSpecifier &Base : Method->getParent()->bases())
      addDestruction(Id, Base.getType());
    for (const FieldDecl *Field : Method->getParent()->fields())
      addDestruction(Id, Field->getType());
  }
  const FunctionDecl *Definition = nullptr;
  if (const Stmt *Body = Function->getBody(Definition)) {
    if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Definition))
      for (const CXXCtorInitializer *Init : Constructor->inits())
        scanCode(Id, Init->getInit());
    scanCode(Id, Body);
  } else if (const FunctionDecl *Pattern =
                 Function->getTemplateInstantiationPattern()) {
    addEdge(Id, Pattern);
  } else if (!Function->isDefaulted() && Unit.Origin.isUser(Function)) {
    raise(Id, Synchronizes::Possibly);
  }
}

void SynchronizationScan::scanCode(unsigned Id, const Stmt *Code) {
  llvm::SmallVector<const Stmt *, 32> Work = {Code};
  while (!Work.empty() && Nodes[Id].Level != Synchronizes::Visibly) {
    const Stmt *S = Work.pop_back_val();
    if (!S)
      continue;
    llvm::append_range(Work, S->children());
    if (const auto *Default = dyn_cast<CXXDefaultArgExpr>(S))
      Work.push_back(Default->getExpr());
    else if (const auto *Default = dyn_cast<CXXDefaultInitExpr>(S))
      Work.push_back(Default->getExpr());
    else if (const auto *E = dyn_cast<Expr>(S))
      scanExpression(Id, E);
    else if (const auto *Declaration = dyn_cast<DeclStmt>(S))
      for (const Decl *D : Declaration->decls())
        if (const auto *Variable = dyn_cast<VarDecl>(D)) {
          addDestruction(Id, Variable->getType());
          if (const auto *Cleanup = Variable->getAttr<CleanupAttr>())
            addEdge(Id, Cleanup->getFunctionDecl());
        }
  }
}

void SynchronizationScan::scanExpression(unsigned Id, const Expr *E) {
  const auto AddNamed = [&](const NamedDecl *D) {
    const FunctionDecl *Function = D->getUnderlyingDecl()->getAsFunction();
    if (!Function)
      return;
    addEdge(Id, Function);
    if (const auto *Method = dyn_cast<CXXMethodDecl>(Function);
        Method && Method->isVirtual())
      raise(Id, Synchronizes::Possibly);
  };
  if (const auto *Reference = dyn_cast<DeclRefExpr>(E)) {
    AddNamed(Reference->getDecl());
  } else if (const auto *Member = dyn_cast<MemberExpr>(E)) {
    AddNamed(Member->getMemberDecl());
  } else if (const auto *Overloads = dyn_cast<OverloadExpr>(E)) {
    // An operator's candidates are every overload in sight.
    if (Overloads->getName().isIdentifier())
      llvm::for_each(Overloads->decls(), AddNamed);
  } else if (const auto *Member = dyn_cast<CXXDependentScopeMemberExpr>(E)) {
    if (namesPrimitive(Member->getMember()))
      raise(Id, Synchronizes::Visibly);
  } else if (const auto *Call = dyn_cast<CallExpr>(E)) {
    if (!Call->getDirectCallee())
      raise(Id, Synchronizes::Possibly);
  } else if (const auto *Construction = dyn_cast<CXXConstructExpr>(E)) {
    addEdge(Id, Construction->getConstructor());
  } else if (isa<CXXBindTemporaryExpr, CXXUnresolvedConstructExpr>(E)) {
    addDestruction(Id, E->getType());
  } else if (const auto *New = dyn_cast<CXXNewExpr>(E)) {
    if (New->getOperatorNew())
      addEdge(Id, New->getOperatorNew());
  } else if (const auto *Delete = dyn_cast<CXXDeleteExpr>(E)) {
    if (E->isInstantiationDependent() || Delete->getDestroyedType().isNull() ||
        dynamicClassOf(Delete->getDestroyedType()))
      raise(Id, Synchronizes::Possibly);
    else
      addDestruction(Id, Delete->getDestroyedType());
    if (Delete->getOperatorDelete())
      addEdge(Id, Delete->getOperatorDelete());
  }
}

} // namespace wakeproof::lower
