#include "analyzer/lower/Failures.h"

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

struct Failure {
  int64_t Result = 0;
  /// What errno is set to. With 0, a result of -1 may set it to any error.
  int64_t Error = 0;
};

constexpr int64_t TryAgain = 11;
constexpr int64_t NoMemory = 12;
constexpr int64_t C11ThreadError = 2;

// clang-format off
constexpr llvm::StringLiteral FailWithNull[] = {
    "malloc", "calloc", "realloc", "reallocarray", "aligned_alloc", "memalign",
    "valloc", "strdup", "strndup"};
constexpr llvm::StringLiteral FailWithNoMemory[] = {
    "posix_memalign", "pthread_attr_init", "pthread_barrier_init",
    "pthread_cond_init", "pthread_condattr_init", "pthread_mutex_init",
    "pthread_mutexattr_init", "pthread_rwlock_init", "pthread_rwlockattr_init",
    "pthread_setspecific", "pthread_spin_init"};
/// Neither a model, an address nor an input of the type size_t is -1 otherwise.
constexpr llvm::StringLiteral FailWithMinusOne[] = {
    "mmap", "mmap64", "mremap", "shmat", "sbrk", "iconv_open", "iconv",
    "mbstowcs", "wcstombs", "mbrtowc", "mbrlen", "wcrtomb", "mbsrtowcs",
    "wcsrtombs", "mbsnrtowcs", "wcsnrtombs", "mbrtoc16", "mbrtoc32", "c16rtomb",
    "c32rtomb", "sem_init", "fork", "pipe", "timer_create"};
constexpr llvm::StringLiteral FailWithC11Error[] = {
    "thrd_create", "mtx_init", "cnd_init", "tss_create"};
// clang-format on

std::optional<Failure> failureOf(const Stmt *S, UnitLowering &Unit) {
  if (const auto *New = dyn_cast<CXXNewExpr>(S))
    return New->shouldNullCheckAllocation() ? std::optional(Failure{})
                                            : std::nullopt;
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  if (!Callee)
    return std::nullopt;
  if (Callee->isReplaceableGlobalAllocationFunction() &&
      Callee->getReturnType()->isPointerType() &&
      Callee->getType()->castAs<FunctionProtoType>()->isNothrow())
    return Failure{};
  if (!Callee->isExternC() || !Unit.isCLibraryFunction(Callee))
    return std::nullopt;
  StringRef Name = identifierOf(Callee);
  Name.consume_front("__builtin_");
  if (llvm::is_contained(FailWithNull, Name))
    return Failure{0, NoMemory};
  if (llvm::is_contained(FailWithNoMemory, Name))
    return Failure{NoMemory};
  if (llvm::is_contained(FailWithMinusOne, Name))
    return Failure{-1};
  if (llvm::is_contained(FailWithC11Error, Name))
    return Failure{C11ThreadError};
  if (Name == "pthread_create" || Name == "pthread_key_create")
    return Failure{TryAgain};
  return std::nullopt;
}

bool isWrapper(const FunctionDecl *Function, UnitLowering &Unit);

/// Where the callee is not known, any that returns an address may be a wrapper.
bool mayCallWrapper(const CallExpr *Call, UnitLowering &Unit) {
  if (const FunctionDecl *Callee = Call->getDirectCallee())
    return isWrapper(Callee, Unit);
  const QualType Target = Call->getCallee()->getType()->getPointeeType();
  const auto *Type =
      Target.isNull() ? nullptr : Target->getAs<FunctionProtoType>();
  return Type && !Type->isVariadic() && Call->getType()->isVoidPointerType();
}

void collectFallible(const Stmt *S, UnitLowering &Unit,
                     llvm::SmallVectorImpl<const Expr *> &Found) {
  if (!S || isa<LambdaExpr>(S))
    return;
  const auto *Call = dyn_cast<CallExpr>(S);
  if (failureOf(S, Unit) || (Call && mayCallWrapper(Call, Unit)))
    Found.push_back(cast<Expr>(S));
  for (const Stmt *Child : S->children())
    collectFallible(Child, Unit, Found);
}

bool isWrapper(const FunctionDecl *Function, UnitLowering &Unit) {
  const QualType Result = Function->getReturnType();
  if (Function->isVariadic() || !Function->hasPrototype() ||
      (!Result->isPointerType() && !Result->isIntegerType()) ||
      Unit.Origin.isLibrary(Function))
    return false;
  const FunctionDecl *Definition = nullptr;
  if (!Function->getBody(Definition))
    return Result->isPointerType() && !Unit.Origin.isInSystemHeader(Function);
  if (const auto [Known, IsNew] = Unit.Wrappers.try_emplace(Definition, false);
      !IsNew)
    return Known->second;
  llvm::SmallVector<const Expr *> Fallible;
  collectFallible(Definition->getBody(), Unit, Fallible);
  if (Fallible.empty())
    return false;
  const ResultUses Uses(Definition);
  return Unit.Wrappers[Definition] = llvm::any_of(Fallible, [&](const Expr *E) {
           return Uses.useOf(E) == ResultUse::Returned;
         });
}

} // namespace

void FailureLowering::declareParams() {
  if (!isWrapper(F.Frame.Current, Unit))
    return;
  F.Frame.ExtraParams = 2;
  Code.newReg();
  CallerTests = Operand::reg(Code.newReg());
}

Operand FailureLowering::isTested(const Expr *E) {
  const FunctionDecl *Current = F.Frame.Current;
  if (!Current || !Current->doesThisDeclarationHaveABody() ||
      !Current->getBody() || Unit.Origin.isLibrary(Current))
    return integer(0);
  if (!Uses)
    Uses.emplace(Current);
  const ResultUse Use = Uses->useOf(E);
  return Use == ResultUse::Returned ? CallerTests
                                    : integer(Use == ResultUse::Tested);
}

Operand FailureLowering::flagFor(const CallExpr *E) {
  return mayCallWrapper(E, Unit) ? isTested(E) : integer(0);
}

void FailureLowering::passFlag(Operand Flag, Operands &Args,
                               size_t NumDeclared) {
  if (Flag == integer(0))
    return;
  Args.resize(NumDeclared + 1, integer(0));
  Args.push_back(Flag);
}

Operand FailureLowering::fails(const Twine &Source) {
  return Code.compute(Op::Input, {integer(0), integer(1)},
                      modeOf(ir::InputKind::Number),
                      Unit.intern("the failure of " + Source));
}

Operand FailureLowering::attempt(const Expr *E, Attempt Succeed) {
  const std::optional<Failure> How = failureOf(E, Unit);
  const Operand Tested = How ? isTested(E) : integer(0);
  if (Tested == integer(0))
    return Succeed();
  const auto *Call = dyn_cast<CallExpr>(E);
  const std::string Source =
      Call ? Unit.Naming.displayName(Call->getDirectCallee()) + "()" : "new";
  const ir::Reg Result = Code.newReg();
  const Label End = Code.newLabel();
  Code.when(Tested, [&] {
    Code.when(fails(Source), [&] {
      if (How->Error != 0)
        F.Calls.callRuntime("__wakeproof__fail", integer(How->Error));
      else if (How->Result < 0)
        F.Calls.callRuntime("__wakeproof__fail_somehow", {});
      Code.copy(Result, integer(How->Result));
      Code.jump(End);
    });
  });
  F.Cleanups.conditionally([&] { Code.copy(Result, Succeed()); });
  Code.place(End);
  return Operand::reg(Result);
}

void FailureLowering::throwOnInput(StringRef Name, const Twine &Source) {
  Code.when(F.Exceptions.mayBeCaught(), [&] {
    Code.when(fails(Source),
              [&] { F.Exceptions.raise(F.Exceptions.makeStandard(Name)); });
  });
}

void FailureLowering::throwIfCaught(StringRef Name, const Twine &Source) {
  const CXXTryStmt *Try = F.Cleanups.innermostTry();
  if (!Try || !F.Frame.Current || Unit.Origin.isLibrary(F.Frame.Current))
    return;
  for (unsigned Index = 0; Index < Try->getNumHandlers(); ++Index) {
    const QualType Caught = Try->getHandler(Index)->getCaughtType();
    const CXXRecordDecl *Class =
        Caught.isNull() ? nullptr
                        : Caught.getNonReferenceType()->getAsCXXRecordDecl();
    if (Class && Class->isInStdNamespace() &&
        Name == ("std::" + identifierOf(Class)).str())
      return Code.when(fails(Source), [&] {
        F.Exceptions.raise(F.Exceptions.makeStandard(Name));
      });
  }
}

} // namespace wakeproof::lower
