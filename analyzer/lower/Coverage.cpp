#include "analyzer/lower/Coverage.h"

#include "analyzer/lower/ClientsOwnership.h"
#include "analyzer/lower/ClientsTemplates.h"
#include "analyzer/lower/SynchronizationScan.h"

#include "clang/AST/CXXInheritance.h"
#include "clang/AST/DeclFriend.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// Visits the user's declarations in the order of the source.
class CoverageWalk {
public:
  explicit CoverageWalk(UnitLowering &Unit)
      : Unit(Unit), Scan(Unit), Owners(Unit), Lock(standardMutex(Unit)) {}

  void visitMembers(const DeclContext *Scope);

private:
  void visit(Decl *D);
  void visitFunction(const FunctionDecl *Function);
  void visitFunctionTemplate(FunctionTemplateDecl *Template);
  void visitClass(const CXXRecordDecl *Class);
  void visitClassTemplate(ClassTemplateDecl *Template);
  void visitPlaceholderInstance(ClassTemplateDecl *Template);
  /// Visits the lambdas and the classes that are defined inside \p Code.
  void visitLocalDefinitions(const Stmt *Code);

  bool maySynchronize(const FunctionDecl *Function);
  bool isWorthInstantiating(const FunctionDecl *Function);
  bool hasMemberWorthInstantiating(const CXXRecordDecl *Pattern);
  bool needsSlots(const CXXRecordDecl *Class);

  UnitLowering &Unit;
  SynchronizationScan Scan;
  Ownership Owners;
  llvm::DenseSet<const Decl *> Visited;
  /// The placeholder for a lock: std::mutex, or else the user's first lock.
  QualType Lock;
};

/// Whether the class has a public lock() and unlock(), and is no guard.
bool isLockable(const CXXRecordDecl *Class) {
  const auto Has = [&](StringRef Name) {
    return llvm::any_of(Class->methods(), [&](const CXXMethodDecl *Method) {
      return identifierOf(Method).equals_insensitive(Name) &&
             Method->getNumParams() == 0 && Method->getAccess() == AS_public;
    });
  };
  return Has("lock") && Has("unlock") && Class->hasDefaultConstructor() &&
         !Class->isAbstract();
}

bool CoverageWalk::maySynchronize(const FunctionDecl *Function) {
  // Ownership also knows a loop on an atomic.
  return Scan.classify(Function) != Synchronizes::Never ||
         Owners.reachesSynchronization(Function);
}

/// Nearly every template makes a call with an unknown target. That counts only
/// in a class that has something to synchronize with.
bool CoverageWalk::isWorthInstantiating(const FunctionDecl *Function) {
  const Synchronizes Level = Scan.classify(Function);
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  return Level == Synchronizes::Visibly ||
         (Level == Synchronizes::Possibly && Method &&
          Owners.ownsSynchronization(Method->getParent())) ||
         Owners.reachesSynchronization(Function);
}

bool CoverageWalk::hasMemberWorthInstantiating(const CXXRecordDecl *Pattern) {
  return llvm::any_of(Pattern->decls(), [&](const Decl *D) {
    if (const auto *Friend = dyn_cast<FriendDecl>(D);
        Friend && Friend->getFriendDecl())
      D = Friend->getFriendDecl();
    else if (const auto *Template = dyn_cast<ClassTemplateDecl>(D))
      D = Template->getTemplatedDecl();
    if (const auto *Nested = dyn_cast<CXXRecordDecl>(D))
      return !Nested->isImplicit() && Nested->hasDefinition() &&
             hasMemberWorthInstantiating(Nested->getDefinition());
    const FunctionDecl *Function = D->getAsFunction();
    return Function && Function->isDefined() && !Function->isDefaulted() &&
           isWorthInstantiating(Function);
  });
}

bool CoverageWalk::needsSlots(const CXXRecordDecl *Class) {
  const CXXMethodDecl *Key = Unit.Context.getCurrentKeyFunction(Class);
  // In a project, the file that defines the key function fills the slots.
  const bool IsFilledElsewhere =
      Key && !Key->isDefined() && Unit.Options.KeepExternal;
  if (!IsFilledElsewhere &&
      ((Key && Key->isDefined()) || Owners.ownsSynchronization(Class)))
    return true;
  const bool IsInstance = Class->getTemplateInstantiationPattern();
  const auto Matters = [&](const CXXMethodDecl *Method) {
    if (Method->isPureVirtual() || !Method->isVirtual())
      return false;
    if (IsInstance && !Method->isDefined())
      return isWorthInstantiating(Method);
    return (Method->isDefined() || !IsFilledElsewhere) &&
           maySynchronize(Method);
  };
  CXXFinalOverriderMap Overriders;
  Class->getFinalOverriders(Overriders);
  return llvm::any_of(Overriders, [&](const auto &Slot) {
    return Matters(Slot.second.begin()->second.front().Method);
  });
}

void CoverageWalk::visitMembers(const DeclContext *Scope) {
  // Instantiating a member can declare others.
  for (Decl *D : llvm::to_vector(Scope->decls()))
    visit(D);
}

void CoverageWalk::visit(Decl *D) {
  if (D->isInvalidDecl() || D->isImplicit())
    return;
  if (isa<LinkageSpecDecl, ExportDecl>(D))
    return visitMembers(cast<DeclContext>(D));
  if (Unit.Origin.isInSystemHeader(D) && !Unit.Origin.isUser(D))
    return;
  if (const auto *Namespace = dyn_cast<NamespaceDecl>(D))
    return visitMembers(Namespace);
  if (const auto *Friend = dyn_cast<FriendDecl>(D)) {
    if (NamedDecl *Named = Friend->getFriendDecl();
        Named && Named->getAsFunction())
      visit(Named);
    return;
  }
  // A member of a template that is defined out of line is visited as a member
  // of each instance.
  if (!Unit.Origin.isUser(D) || D->getDeclContext()->isDependentContext())
    return;
  if (auto *Template = dyn_cast<ClassTemplateDecl>(D))
    return visitClassTemplate(Template);
  if (auto *Template = dyn_cast<FunctionTemplateDecl>(D))
    return visitFunctionTemplate(Template);
  if (D->isTemplated())
    return;
  if (const auto *Function = dyn_cast<FunctionDecl>(D))
    return visitFunction(Function);
  if (const auto *Variable = dyn_cast<VarDecl>(D))
    return visitLocalDefinitions(Variable->getInit());
  if (const auto *Field = dyn_cast<FieldDecl>(D))
    return visitLocalDefinitions(Field->getInClassInitializer());
  if (const auto *Class = dyn_cast<CXXRecordDecl>(D)) {
    if (const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(D);
        Instance && !Instance->isExplicitSpecialization())
      return;
    // A member class of an instance is instantiated on its first use.
    if (const CXXRecordDecl *Member = Class->getInstantiatedFromMemberClass();
        Member && !Class->hasDefinition() && Member->hasDefinition() &&
        hasMemberWorthInstantiating(Member->getDefinition()))
      tryCompleteType(Unit, typeOf(Class));
    if (Class->hasDefinition())
      visitClass(Class->getDefinition());
  }
}

void CoverageWalk::visitFunction(const FunctionDecl *Function) {
  if (Function->isDeleted() || Function->isDefaulted() ||
      Function->isConsteval() || isa<CXXDeductionGuideDecl>(Function) ||
      !Visited.insert(Function->getCanonicalDecl()).second)
    return;
  if (!Function->hasBody() &&
      !(Function->isImplicitlyInstantiable() &&
        isWorthInstantiating(Function) && tryInstantiate(Unit, Function)))
    return;
  const FunctionDecl *Definition = nullptr;
  const Stmt *Body = Function->getBody(Definition);
  if (!Body || Definition->isInvalidDecl() || !Unit.Origin.isUser(Definition))
    return;
  const bool IsExported = Definition->isExternallyVisible() &&
                          !Definition->isInlined() &&
                          !Definition->isTemplateInstantiation();
  if (IsExported || maySynchronize(Definition))
    Unit.function(Definition);
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Definition))
    for (const CXXCtorInitializer *Init : Constructor->inits())
      visitLocalDefinitions(Init->getInit());
  visitLocalDefinitions(Body);
}

void CoverageWalk::visitFunctionTemplate(FunctionTemplateDecl *Template) {
  if (!Visited.insert(Template->getCanonicalDecl()).second ||
      isa<CXXDeductionGuideDecl>(Template->getTemplatedDecl()))
    return;
  // Overload resolution leaves behind instances that nothing calls.
  llvm::SmallVector<const FunctionDecl *, MaxInstances> Instances;
  for (const FunctionDecl *Instance : Template->specializations())
    if (Instances.size() < MaxInstances && Instance->hasBody() &&
        Instance->isTemplateInstantiation() && !Instance->isInvalidDecl())
      Instances.push_back(Instance);
  if (Instances.empty()) {
    const FunctionTemplateDecl *Written = Template;
    while (Written->getInstantiatedFromMemberTemplate() &&
           !Written->isMemberSpecialization())
      Written = Written->getInstantiatedFromMemberTemplate();
    const FunctionDecl *Pattern = Written->getTemplatedDecl();
    if (Pattern->hasBody() && isWorthInstantiating(Pattern))
      if (const FunctionDecl *Instance =
              instantiateFunction(Unit, Template, Lock))
        Instances.push_back(Instance);
  }
  for (const FunctionDecl *Instance : Instances)
    visitFunction(Instance);
}

void CoverageWalk::visitClass(const CXXRecordDecl *Class) {
  if (Class->isInvalidDecl() || Class->isLambda() ||
      !Visited.insert(Class->getCanonicalDecl()).second)
    return;
  if (Lock.isNull() && isLockable(Class))
    Lock = typeOf(Class);
  visitMembers(Class);
  if (Class->isPolymorphic() && needsSlots(Class))
    Unit.classWithSlots(Class);
}

void CoverageWalk::visitClassTemplate(ClassTemplateDecl *Template) {
  if (!Visited.insert(Template->getCanonicalDecl()).second)
    return;
  llvm::SmallVector<const CXXRecordDecl *> Instances;
  for (const auto *Instance : Template->specializations())
    if (Instance->hasDefinition() && !Instance->isExplicitSpecialization() &&
        !Instance->isInvalidDecl())
      Instances.push_back(Instance->getDefinition());
  // An instance with a real lock says more than one with a lock that does
  // nothing.
  if (Instances.size() > MaxInstances)
    std::stable_partition(Instances.begin(), Instances.end(),
                          [&](const CXXRecordDecl *Instance) {
                            return Owners.ownsSynchronization(Instance);
                          });
  if (Instances.empty())
    return visitPlaceholderInstance(Template);
  // Each partial specialization has code of its own.
  llvm::SmallDenseMap<const CXXRecordDecl *, unsigned> Counts;
  for (const CXXRecordDecl *Instance : Instances)
    if (++Counts[Instance->getTemplateInstantiationPattern()] <= MaxInstances)
      visitClass(Instance);
}

void CoverageWalk::visitPlaceholderInstance(ClassTemplateDecl *Template) {
  const ClassTemplateDecl *Written = Template;
  while (Written->getInstantiatedFromMemberTemplate() &&
         !Written->isMemberSpecialization())
    Written = Written->getInstantiatedFromMemberTemplate();
  const CXXRecordDecl *Pattern = Written->getTemplatedDecl()->getDefinition();
  if (!Pattern || !hasMemberWorthInstantiating(Pattern))
    return;
  // Only the definition is sure to name the parameters.
  if (Written == Template)
    Template = Pattern->getDescribedClassTemplate();
  const CXXRecordDecl *Instance = instantiateClass(Unit, Template);
  if (Instance) {
    visitClass(Instance);
    if (llvm::none_of(Instance->methods(), [](const CXXMethodDecl *Method) {
          return Method->isInvalidDecl();
        }))
      return;
  }
  // A parameter may be meant for a lock though its name does not say so.
  if (!Lock.isNull() && (Instance = instantiateClass(Unit, Template, Lock)))
    visitClass(Instance);
}

void CoverageWalk::visitLocalDefinitions(const Stmt *Code) {
  llvm::SmallVector<const Stmt *, 32> Work = {Code};
  while (!Work.empty()) {
    const Stmt *S = Work.pop_back_val();
    if (!S)
      continue;
    if (const auto *Lambda = dyn_cast<LambdaExpr>(S)) {
      llvm::append_range(Work, Lambda->capture_inits());
      if (Lambda->getLambdaClass()->isDependentContext())
        continue;
      if (FunctionTemplateDecl *Generic = Lambda->getDependentCallOperator())
        visitFunctionTemplate(Generic);
      else
        visitFunction(Lambda->getCallOperator());
      continue;
    }
    llvm::append_range(Work, S->children());
    if (const auto *Declaration = dyn_cast<DeclStmt>(S))
      for (Decl *D : Declaration->decls())
        if (isa<CXXRecordDecl>(D))
          visit(D);
  }
}

} // namespace

void lowerUnreferencedCode(UnitLowering &Unit) {
  Unit.drain();
  const size_t NumReferenced = Unit.Module.Functions.size();
  CoverageWalk(Unit).visitMembers(Unit.Context.getTranslationUnitDecl());
  Unit.drain();
  for (ir::Function &F : llvm::drop_begin(Unit.Module.Functions, NumReferenced))
    F.Flags |= ir::Unreferenced;
}

} // namespace wakeproof::lower
