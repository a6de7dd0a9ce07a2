#include "analyzer/lower/Clients.h"

#include "analyzer/lower/ClientsArguments.h"
#include "analyzer/lower/ClientsOwnership.h"
#include "analyzer/lower/ClientsTemplates.h"

#include "clang/AST/Attr.h"
#include "clang/AST/DeclFriend.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/Path.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// Instances of one template mostly behave alike.
constexpr unsigned MaxInstances = 3;

bool isForClients(const FunctionDecl *Function) {
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Function);
      Method && (isa<CXXConstructorDecl, CXXDestructorDecl>(Method) ||
                 Method->isCopyAssignmentOperator() ||
                 Method->isMoveAssignmentOperator() ||
                 Method->getRefQualifier() == RQ_RValue))
    return false;
  return !Function->isDeleted() && !Function->isImplicit() &&
         !Function->isMain() && !Function->isConsteval() &&
         !Function->hasAttr<RequiresCapabilityAttr>() &&
         !llvm::is_contained({OO_New, OO_Array_New, OO_Delete, OO_Array_Delete},
                             Function->getOverloadedOperator());
}

bool refersTo(QualType Type, const CXXRecordDecl *Class) {
  return Class && !Type->isRValueReferenceType() &&
         declaresSameEntity(Type->getPointeeCXXRecordDecl(), Class);
}

/// The functions of one entry.
class ClientBuilder {
public:
  /// \p Class is null for free functions.
  ClientBuilder(UnitLowering &Unit, const CXXRecordDecl *Class,
                std::string LinkName)
      : Unit(Unit), Class(Class), LinkName(std::move(LinkName)) {
    Result.Is = ir::Entry::Client;
  }

  void addConstructors();
  void addNoInstance();
  void addMethodsOf(const CXXRecordDecl *Owner,
                    llvm::DenseSet<DeclarationName> Hidden = {});
  void addCall(const FunctionDecl *Function);
  void addDestructor();

  ir::Entry Result;

private:
  void addConstructor(const Twine &Name, const NamedDecl *Origin, Recipe Make);
  Symbol wrap(const Twine &Name, const NamedDecl *Callee, unsigned NumParams,
              UnitLowering::Body Lower);

  UnitLowering &Unit;
  const CXXRecordDecl *Class;
  std::string LinkName;
  llvm::DenseSet<Symbol> Slots;
};

Symbol ClientBuilder::wrap(const Twine &Name, const NamedDecl *Callee,
                           unsigned NumParams, UnitLowering::Body Lower) {
  return Unit
      .synthesize({(LinkName + ".client." + Name).str(),
                   Callee ? Unit.Naming.displayName(Callee) : "",
                   Callee ? Callee->getLocation() : SourceLocation(),
                   NumParams},
                  std::move(Lower))
      .Value;
}

void ClientBuilder::addConstructor(const Twine &Name, const NamedDecl *Origin,
                                   Recipe Make) {
  if (!Make)
    return;
  const std::string Shown = Unit.Naming.displayName(typeOf(Class));
  Result.Constructors.push_back(wrap(Name, Origin, 0, [=](FunctionLowering &F) {
    F.ignoringExceptions([&] {
      const Operand Instance = F.allocate(Shown);
      F.fullExpression([&] { Make(F, Instance); });
      F.Code.emit(Op::Return, Instance);
    });
    // The class has refused these arguments.
    F.Code.emit(Op::Exit, {}, modeOf(ir::ExitKind::Normal));
  }));
}

void ClientBuilder::addConstructors() {
  ArgumentMaker Maker(Unit, Class, ArgumentMaker::ForConstructor);
  for (const CXXConstructorDecl *Constructor : usableConstructors(Unit, Class))
    addConstructor(Unit.Naming.linkName(Constructor), Constructor,
                   Maker.construction(Constructor));
  if (Result.Constructors.empty())
    addConstructor("new", Class, Maker.defaultValue(typeOf(Class)));
}

void ClientBuilder::addNoInstance() {
  Result.Constructors.push_back(wrap(
      "new", nullptr, 0, [](auto &F) { F.Code.emit(Op::Return, integer(0)); }));
}

void ClientBuilder::addDestructor() {
  const QualType Type = typeOf(Class);
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  if (!Unit.Types.needsDestruction(Type) ||
      (Destructor &&
       (Destructor->getAccess() != AS_public || Destructor->isDeleted())))
    return;
  const NamedDecl *Origin = Destructor;
  Result.Destructor =
      wrap("delete", Origin ? Origin : Class, 1, [Type](FunctionLowering &F) {
        F.ignoringExceptions([&] { F.destroy(Operand::reg(0), Type); });
      });
}

void ClientBuilder::addCall(const FunctionDecl *Function) {
  if (!Function || !isForClients(Function) || !compiles(Unit, Function))
    return;
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  const bool HasThis = Method && Method->isImplicitObjectMemberFunction();
  const bool IsVirtual = Method && Method->isVirtual();
  const QualType Returned = Function->getReturnType();
  if ((IsVirtual && !Slots.insert(Unit.slotOf(Method)).second) ||
      (isAggregate(Returned) && !isComplete(Unit, Returned)))
    return;

  ArgumentMaker Maker(Unit, Class, ArgumentMaker::ForMethod);
  std::vector<ArgumentRecipe> Arguments;
  unsigned Instances = HasThis;
  for (const ParmVarDecl *Param : Function->parameters()) {
    if (refersTo(Param->getType(), Class) && Instances < 2)
      Arguments.emplace_back([Instance = Operand::reg(Instances++)](
                                 FunctionLowering &) { return Instance; });
    else if (!Arguments.emplace_back(Maker.argument(Param)))
      return;
  }
  Result.NeedsSecondInstance |= Instances == 2;

  const auto Call = [=](FunctionLowering &F) {
    FunctionLowering::Operands Args;
    if (isAggregate(Returned))
      Args.push_back(F.allocate(""));
    if (HasThis)
      Args.push_back(Operand::reg(0));
    for (const ArgumentRecipe &Make : Arguments)
      Args.push_back(Make(F));
    if (IsVirtual)
      F.invoke(F.virtualCallee(Operand::reg(0), Method), Args);
    else
      F.callDirect(Function, Args);
    if (isAggregate(Returned))
      F.destroyLater(Args.front(), Returned);
  };
  const Symbol Wrapper = wrap(
      Unit.Naming.linkName(Function), Function, 2, [=](FunctionLowering &F) {
        F.ignoringExceptions([&] { F.fullExpression([&] { Call(F); }); });
      });
  if (!llvm::is_contained(Result.Methods, Wrapper))
    Result.Methods.push_back(Wrapper);
}

void ClientBuilder::addMethodsOf(const CXXRecordDecl *Owner,
                                 llvm::DenseSet<DeclarationName> Hidden) {
  const auto Members = llvm::to_vector(Owner->decls());
  for (Decl *D : Members) {
    if (const auto *Friend = dyn_cast<FriendDecl>(D)) {
      const auto *Function =
          dyn_cast_or_null<FunctionDecl>(Friend->getFriendDecl());
      if (Function && !isa<CXXMethodDecl>(Function) &&
          llvm::any_of(Function->parameters(), [&](const ParmVarDecl *Param) {
            return refersTo(Param->getType(), Class);
          }))
        addCall(Function);
      continue;
    }
    if (D->getAccess() != AS_public)
      continue;
    if (const auto *Shadow = dyn_cast<UsingShadowDecl>(D))
      D = Shadow->getTargetDecl();
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(D->getAsFunction());
    if (!Method || !isForClients(Method) || Unit.Origin.isLibrary(Method) ||
        (!Method->isVirtual() && Hidden.contains(Method->getDeclName())))
      continue;
    auto *Template = dyn_cast<FunctionTemplateDecl>(D);
    addCall(Template ? instantiateMember(Unit, Template) : Method);
  }
  for (const Decl *D : Members)
    if (const FunctionDecl *Function = D->getAsFunction())
      Hidden.insert(Function->getDeclName());
  for (const CXXBaseSpecifier &Base : Owner->bases())
    if (Base.getAccessSpecifier() == AS_public)
      addMethodsOf(Base.getType()->getAsCXXRecordDecl(), Hidden);
}

class ClientFinder {
public:
  explicit ClientFinder(UnitLowering &Unit)
      : Unit(Unit), Sources(Unit.Context.getSourceManager()), Owners(Unit) {}

  void offerClass(const CXXRecordDecl *Class);
  void offerTemplate(ClassTemplateDecl *Template);
  void offerFunctions(ArrayRef<const FunctionDecl *> Functions);

private:
  bool isPublicClass(const CXXRecordDecl *Class);
  bool maySynchronize(const CXXRecordDecl *Class);
  bool isInMainFile(const Decl *D) const {
    return Sources.isInMainFile(Sources.getExpansionLoc(D->getLocation()));
  }
  std::string entryName(const CXXRecordDecl *Class) const;

  UnitLowering &Unit;
  const SourceManager &Sources;
  Ownership Owners;
  llvm::DenseMap<const Decl *, unsigned> InstancesOffered;
};

bool ClientFinder::isPublicClass(const CXXRecordDecl *Class) {
  return Class->getDeclContext()->getRedeclContext()->isFileContext() &&
         Class->getIdentifier() && !Class->isUnion() && !Class->isAbstract() &&
         !Class->hasAttr<ScopedLockableAttr>() && Unit.Origin.isUser(Class);
}

bool ClientFinder::maySynchronize(const CXXRecordDecl *Class) {
  bool DefinesOutOfLine = false;
  bool LacksDefinition = false;
  bool Reaches = false;
  for (const Decl *D : Class->decls()) {
    const FunctionDecl *Method = D->getAsFunction();
    if (!Method || Method->isImplicit())
      continue;
    const FunctionDecl *Definition = Method->getDefinition();
    DefinesOutOfLine |= Definition && Definition->isOutOfLine();
    // Before C++11, a private declaration is how a copy is forbidden.
    LacksDefinition |= !Definition && !Method->isPureVirtual() &&
                       !Method->isImplicitlyInstantiable() &&
                       Method->getAccess() == AS_public;
    Reaches = Reaches || Owners.reachesSynchronization(Method);
  }
  // The files that define the methods offer the class.
  if (LacksDefinition && !DefinesOutOfLine && !isInMainFile(Class))
    return false;
  return Reaches || Owners.ownsSynchronization(Class) ||
         (Owners.hasOpaquePart(Class) &&
          (DefinesOutOfLine || isInMainFile(Class)));
}

std::string ClientFinder::entryName(const CXXRecordDecl *Class) const {
  PrintingPolicy Policy = Unit.Context.getPrintingPolicy();
  Policy.SuppressUnwrittenScope = true;
  Policy.SuppressTagKeyword = true;
  Policy.AnonymousTagLocations = false;
  std::string Name = typeOf(Class).getAsString(Policy);
  // Entries of one name are merged, and another file may reuse this one.
  if (!Class->isExternallyVisible())
    Name += (" in " + llvm::sys::path::filename(Unit.Naming.unitName())).str();
  return Name;
}

void ClientFinder::offerClass(const CXXRecordDecl *Class) {
  if (!isPublicClass(Class) || !maySynchronize(Class))
    return;
  const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Class);
  const Decl *Template =
      Instance && !Instance->isExplicitSpecialization()
          ? Instance->getSpecializedTemplate()->getCanonicalDecl()
          : nullptr;
  if (InstancesOffered.lookup(Template) >= MaxInstances)
    return;
  ClientBuilder Client(Unit, Class, Unit.Naming.linkName(typeOf(Class)));
  Client.addConstructors();
  if (Client.Result.Constructors.empty())
    return;
  Client.addMethodsOf(Class);
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  if (Client.Result.Methods.empty() &&
      !(Destructor && Destructor->isUserProvided()))
    return;
  Client.addDestructor();
  Client.Result.Name = Unit.intern(entryName(Class));
  Client.Result.Loc = Unit.Naming.location(Class->getLocation());
  Unit.Module.Entries.push_back(std::move(Client.Result));
  if (Template)
    ++InstancesOffered[Template];
}

void ClientFinder::offerTemplate(ClassTemplateDecl *Template) {
  const CXXRecordDecl *Pattern = Template->getTemplatedDecl();
  if (InstancesOffered.contains(Template->getCanonicalDecl()) ||
      !isPublicClass(Pattern) || !maySynchronize(Pattern))
    return;
  if (const CXXRecordDecl *Instance = instantiateClass(Unit, Template))
    offerClass(Instance);
}

void ClientFinder::offerFunctions(ArrayRef<const FunctionDecl *> Functions) {
  llvm::MapVector<FileID, llvm::SmallVector<const FunctionDecl *>> ByFile;
  for (const FunctionDecl *Function : Functions) {
    const bool IsPublic =
        Function->isExternallyVisible() ||
        (Function->isInlineSpecified() && !Function->isInAnonymousNamespace());
    if (!isa<CXXMethodDecl>(Function) && IsPublic && isForClients(Function) &&
        Unit.Origin.isUser(Function) && Owners.reachesSynchronization(Function))
      ByFile[Sources.getFileID(
                 Sources.getExpansionLoc(Function->getLocation()))]
          .push_back(Function);
  }
  for (const auto &[File, Group] : ByFile) {
    const SourceLocation Loc =
        Sources.getExpansionLoc(Group.front()->getLocation());
    const StringRef Name = llvm::sys::path::filename(Sources.getFilename(Loc));
    ClientBuilder Client(Unit, nullptr, "functions");
    for (const FunctionDecl *Function : Group)
      Client.addCall(Function);
    if (Client.Result.Methods.empty())
      continue;
    Client.addNoInstance();
    Client.Result.Name = Unit.intern("functions in " + Name);
    Client.Result.Loc = Unit.Naming.location(Loc);
    Unit.Module.Entries.push_back(std::move(Client.Result));
  }
}

} // namespace

void addClients(UnitLowering &Unit, const Definitions &Defined) {
  ClientFinder Finder(Unit);
  for (const CXXRecordDecl *Class : Defined.Classes)
    Finder.offerClass(Class);
  for (ClassTemplateDecl *Template : Defined.ClassTemplates)
    Finder.offerTemplate(Template);
  Finder.offerFunctions(Defined.Functions);
}

} // namespace wakeproof::lower
