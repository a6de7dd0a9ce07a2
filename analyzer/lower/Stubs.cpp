#include "analyzer/lower/Stubs.h"

#include "analyzer/lower/FunctionLowering.h"
#include "analyzer/lower/ResultRanges.h"
#include "analyzer/models/Mirror.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/TargetInfo.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

// clang-format off
/// C functions that can block on, wake or abandon threads.
constexpr llvm::StringLiteral Blocking[] = {
    "pthread_cancel", "pthread_exit", "thrd_exit", "pthread_tryjoin_np",
    "pthread_timedjoin_np", "pthread_clockjoin_np", "semop", "semtimedop",
    "sem_wait", "swapcontext", "setcontext", "setjmp", "_setjmp", "sigsetjmp",
    "__sigsetjmp", "longjmp", "_longjmp", "siglongjmp", "flockfile", "vfork"};
/// Those that have no model.
constexpr llvm::StringLiteral CancellationPoints[] = {
    "accept", "accept4", "close", "connect", "fsync", "mq_receive", "mq_send",
    "msgrcv", "msgsnd", "open", "poll", "ppoll", "pread", "pselect", "pwrite",
    "read", "readv", "recv", "recvfrom", "recvmsg", "select", "send", "sendmsg",
    "sendto", "sigtimedwait", "wait", "waitpid", "write", "writev", "fgets",
    "fread", "getline", "scanf", "fscanf", "printf", "fprintf", "puts", "fputs",
    "fflush", "fwrite"};
constexpr llvm::StringLiteral Computing[] = {
    "strcpy", "strncpy", "stpcpy", "strcat", "strncat", "strdup", "strndup",
    "strtok", "strtok_r", "sprintf", "snprintf", "vsprintf", "vsnprintf",
    "memcpy", "memmove", "memset", "qsort", "bsearch", "tolower", "toupper",
    "isalnum", "isalpha", "isdigit", "isspace", "isupper", "islower",
    "isprint", "ispunct", "isxdigit", "memchr", "strrchr", "strspn", "strcspn",
    "strpbrk", "strsep", "strnlen", "strcasecmp", "strncasecmp"};
constexpr llvm::StringLiteral NeverNull[] = {
    "mmap", "mmap64", "mremap", "shmat", "sbrk", "iconv_open", "strerror",
    "strsignal", "gai_strerror", "inet_ntoa"};
constexpr llvm::StringLiteral SetErrnoWithNull[] = {
    "fopen", "fdopen", "freopen", "opendir", "popen", "realpath", "getcwd",
    "tmpfile"};
// clang-format on

StringRef plainName(const FunctionDecl *Function) {
  StringRef Name = identifierOf(Function);
  Name.consume_front("__builtin_");
  return Name;
}

bool isStream(QualType Type) {
  const CXXRecordDecl *Class = Type.getNonReferenceType()->getAsCXXRecordDecl();
  if (!Class || !Class->hasDefinition() || !Class->isInStdNamespace())
    return false;
  const StringRef Name = identifierOf(Class);
  return Name == "ios_base" || Name == "basic_streambuf" ||
         llvm::any_of(Class->bases(), [](const CXXBaseSpecifier &Base) {
           return isStream(Base.getType());
         });
}

/// Whether a library function's results come from outside the program, and are
/// not computed from its arguments.
bool yieldsInput(const FunctionDecl *Function) {
  const StringRef Name = plainName(Function);
  if (Function->isExternC() || Function->getBuiltinID() != 0)
    return Name.starts_with("__errno") ||
           !(Function->hasAttr<PureAttr>() || Function->hasAttr<ConstAttr>() ||
             Function->getReturnType()->isFloatingType() ||
             llvm::is_contained(Computing, Name));
  const std::string Qualified = Function->getQualifiedNameAsString();
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  return (Method && isStream(typeOf(Method->getParent()))) ||
         llvm::any_of(
             Function->parameters(),
             [](const ParmVarDecl *P) { return isStream(P->getType()); }) ||
         (StringRef(Qualified).contains("filesystem::") &&
          !StringRef(Qualified).contains("path::") &&
          !Function->isOverloadedOperator()) ||
         StringRef(Qualified).contains("directory_iterator::") ||
         StringRef(Qualified).contains("random_device::");
}

/// Whether a library function's write to such an object could matter.
bool isWritable(QualType Type) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  return !Type.isConstQualified() && !Type->isIncompleteType() &&
         !Type->isFunctionType() && !isStream(Type) &&
         !(Record && (Record->getName().contains("FILE") ||
                      Record->getName() == "__va_list_tag"));
}

/// The overloads that report a failure by an exception.
bool throwsFilesystemError(const FunctionDecl *Function) {
  const auto *Type = Function->getType()->getAs<FunctionProtoType>();
  const std::string Name = plainQualifiedName(Function);
  if (!StringRef(Name).starts_with("std::") ||
      !StringRef(Name).contains("filesystem::") || !Type ||
      isUnresolvedExceptionSpec(Type->getExceptionSpecType()) ||
      Type->isNothrow() || Function->isOverloadedOperator())
    return false;
  if (isa<CXXMethodDecl>(Function) &&
      !(isa<CXXConstructorDecl>(Function) && Function->getNumParams() != 0 &&
        StringRef(Name).ends_with("directory_iterator")))
    return false;
  return llvm::none_of(Function->parameters(), [](const ParmVarDecl *Param) {
    const CXXRecordDecl *Class = Param->getType()->getPointeeCXXRecordDecl();
    return Class && Param->getType()->isReferenceType() &&
           (identifierOf(Class) == "error_code" ||
            identifierOf(Class).ends_with("directory_iterator"));
  });
}

/// Whether a C struct has a function for the library to call.
bool holdsCallback(QualType Type) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  return Type->isFunctionPointerType() ||
         (Record && Record->getDefinition() &&
          !Record->getName().contains("FILE") &&
          llvm::any_of(Record->getDefinition()->fields(),
                       [](const FieldDecl *Field) {
                         return holdsCallback(Field->getType());
                       }));
}

bool canCarryAddress(QualType Type) {
  return !Type->isArithmeticType() && !Type->isEnumeralType();
}

bool isAnnotatedLock(const CXXRecordDecl *Class) {
  return Class->hasAttr<CapabilityAttr>() ||
         Class->hasAttr<ScopedLockableAttr>();
}

} // namespace

void StubLowering::lowerStub() {
  const StringRef Name = plainName(F.Frame.Current);
  const bool IsBenign = Unit.Origin.isLibrary(F.Frame.Current);
  const ModelGap Gap = Unit.Models.gapOf(F.Frame.Current);
  if (Gap == ModelGap::Synchronization ||
      (IsBenign && F.Frame.Current->isExternC() &&
       llvm::is_contained(Blocking, Name))) {
    F.unsupported("'" + Unit.Naming.displayName(F.Frame.Current) + "'");
  } else if (IsBenign && Name == "syscall" &&
             F.Frame.Current->getNumParams() == 1) {
    // The number of futex on x86-64, on 32-bit x86 and Arm, and elsewhere.
    for (const int64_t Futex : {202, 240, 98})
      Code.when(Code.binary(BinaryOp::Eq, F.Frame.parameter(0), integer(Futex)),
                [&] { F.unsupported("the futex system call"); });
    // The number of gettid on the same three.
    const llvm::Triple &Target = Context.getTargetInfo().getTriple();
    const int64_t GetTid = Target.getArch() == llvm::Triple::x86_64 ? 186
                           : Target.isArch32Bit()                   ? 224
                                                                    : 178;
    Code.when(
        Code.binary(BinaryOp::Eq, F.Frame.parameter(0), integer(GetTid)), [&] {
          Code.emit(Op::Return, F.Calls.callRuntime("__wakeproof_gettid", {}));
        });
    returnUnknown(/*IsInput=*/true, IsBenign);
  } else if (IsBenign && Name.starts_with("__throw_")) {
    F.Exceptions.raise(
        F.Exceptions.makeStandard(("std::" + Name.substr(8)).str()));
  } else if (IsBenign) {
    if (F.Frame.Current->isExternC())
      lowerPosixEffects(Name);
    else if (throwsFilesystemError(F.Frame.Current))
      F.Failures.throwOnInput("std::filesystem::filesystem_error",
                              Unit.Naming.displayName(F.Frame.Current) + "()");
    lowerBenignStub(Gap == ModelGap::None && yieldsInput(F.Frame.Current));
  } else if (!lowerLockAttributes() && !lowerQObject()) {
    lowerUnseenStub();
  }
}

void StubLowering::lowerPosixEffects(StringRef Name) {
  const auto Parameters = [&] {
    Operands Args;
    for (unsigned Index = 0; Index < F.Frame.Current->getNumParams(); ++Index)
      Args.push_back(F.Frame.parameter(Index));
    return Args;
  };
  const auto IsOneOf = [&](std::initializer_list<StringRef> Names) {
    return F.Frame.Current->getNumParams() != 0 &&
           llvm::is_contained(Names, Name);
  };
  if (llvm::is_contained(CancellationPoints, Name))
    F.Calls.invokeRuntime("__wakeproof__cancellation_point", {});
  if (IsOneOf({"err", "errx", "verr", "verrx"}))
    F.Calls.callRuntime("__wakeproof_exit", F.Frame.parameter(0));
  if (IsOneOf({"error", "error_at_line"}))
    Code.when(F.Frame.parameter(0), [&] {
      F.Calls.callRuntime("__wakeproof_exit", F.Frame.parameter(0));
    });
  if (IsOneOf({"getopt", "getopt_long", "getopt_long_only"}))
    for (const StringRef Result : {"optind", "optopt", "optarg"})
      for (const NamedDecl *D : findGlobal(Unit.S, Result))
        if (const auto *Variable = dyn_cast<VarDecl>(D))
          F.Memory.store(Unit.global(Variable), libraryValue(Variable));
  if (IsOneOf({"getopt"}))
    Code.emit(Op::Return, F.Calls.callRuntime("__wakeproof__next_option",
                                              F.Frame.parameter(2)));
  if (IsOneOf({"pipe"}) && Unit.Features.has(Feature::Pipes))
    Code.emit(Op::Return,
              F.Calls.callRuntime("__wakeproof__open_pipe", Parameters()));
  if (IsOneOf({"read", "write", "close"}) && Unit.Features.has(Feature::Pipes))
    Code.when(
        Code.compute(Op::Copy, F.Frame.parameter(0), ir::OnlyReference), [&] {
          Code.emit(Op::Return, F.Calls.callRuntime(
                                    ("__wakeproof__" + Name + "_pipe").str(),
                                    Parameters()));
        });
}

bool StubLowering::lowerQObject() {
  const auto *Method = dyn_cast<CXXMethodDecl>(F.Frame.Current);
  if (!Method || identifierOf(Method->getParent()) != "QObject")
    return false;
  if (isa<CXXDestructorDecl>(Method))
    return true;
  if (!isa<CXXConstructorDecl>(Method) || Method->getNumParams() != 1)
    return false;
  F.Memory.storeClass(F.Frame.This, typeOf(Method->getParent()));
  Code.when(F.Frame.parameter(0),
            [&] { F.limit("a QObject's parent is taken not to destroy it"); });
  return true;
}

bool StubLowering::lowerLockAttributes() {
  constexpr llvm::StringLiteral GuardedLock = "scoped_lockable::lock.";
  const auto *Method = dyn_cast<CXXMethodDecl>(F.Frame.Current);
  const bool IsGuard =
      Method && Method->getParent()->hasAttr<ScopedLockableAttr>();
  const bool HasObject = Method && Method->isInstance();
  const FunctionDecl *Annotated = F.Frame.Current->getMostRecentDecl();
  if (!Annotated->hasAttr<AcquireCapabilityAttr>() &&
      !Annotated->hasAttr<ReleaseCapabilityAttr>() &&
      !Annotated->hasAttr<TryAcquireCapabilityAttr>())
    return Method && isAnnotatedLock(Method->getParent()) &&
           (isa<CXXConstructorDecl, CXXDestructorDecl>(Method) ||
            Annotated->hasAttr<AssertCapabilityAttr>());

  // An attribute names the parameters of the declaration that it stands on.
  F.Locals.bindParameters();
  for (const FunctionDecl *Other : F.Frame.Current->redecls())
    for (const auto [Theirs, Ours] :
         llvm::zip(Other->parameters(), F.Frame.Current->parameters()))
      F.Locals.bind(Theirs, *F.Locals.addressOf(Ours));
  const auto Locks = [&](const auto *Attribute) {
    Operands Result;
    for (const Expr *Arg : Attribute->args())
      Result.push_back(F.Addresses.objectOf(Arg));
    if (Result.empty() && HasObject)
      Result.push_back(IsGuard ? F.Memory.load(F.Memory.hiddenField(
                                     F.Frame.This, GuardedLock))
                               : F.Frame.This);
    return Result;
  };
  const auto ModeOf = [](const auto *Attribute) {
    return modeOf(Attribute->isShared() ? ir::LockMode::Shared
                                        : ir::LockMode::Plain);
  };

  for (const auto *Release : Annotated->specific_attrs<ReleaseCapabilityAttr>())
    for (const Operand Lock : Locks(Release)) {
      // A guard may have been unlocked before it dies.
      const Operand IsHeld = IsGuard && isa<CXXDestructorDecl>(Method)
                                 ? Code.compute(Op::Holds, Lock)
                                 : integer(1);
      Code.when(IsHeld, [&] { Code.emit(Op::Release, Lock); });
    }
  for (const auto *Acquire : Annotated->specific_attrs<AcquireCapabilityAttr>())
    for (const Operand Lock : Locks(Acquire)) {
      if (IsGuard && isa<CXXConstructorDecl>(Method))
        F.Memory.store(F.Memory.hiddenField(F.Frame.This, GuardedLock), Lock);
      Code.emit(Op::Acquire, Lock, ModeOf(Acquire));
    }
  for (const auto *Try : Annotated->specific_attrs<TryAcquireCapabilityAttr>())
    for (const Operand Lock : Locks(Try)) {
      const Operand Success = F.Scalars.value(Try->getSuccessValue());
      Code.when(Code.compute(Op::TryAcquire, Lock, ModeOf(Try)),
                [&] { Code.emit(Op::Return, Success); });
      Code.emit(Op::Return, Code.binary(BinaryOp::Eq, Success, integer(0)));
    }
  if (!F.Frame.Current->getReturnType()->isVoidType())
    Code.emit(Op::Return,
              integer(F.Frame.Current->getReturnType()->isBooleanType()));
  return true;
}

void StubLowering::overwrite(Operand Address, QualType Type, bool IsInput,
                             StringRef Source) {
  if (isStream(Type) && !Type.isConstQualified() && Unit.Models.modelOf(Type))
    F.Calls.callRuntime("__wakeproof__disturb_stream", Address);
  if (!isWritable(Type))
    return;
  if (Type->isIntegralOrEnumerationType() && !Type->isCharType()) {
    F.Memory.store(Address, IsInput ? F.Scalars.input(Type, Source)
                                    : F.lost("what '" + Source + "' wrote"));
  } else if (Type->getAsCXXRecordDecl() && !Unit.Models.modelOf(Type) &&
             !Type->getAsCXXRecordDecl()->isCLike()) {
    // It may be the base of an object whose other parts are unharmed.
    for (const FieldDecl *Field : Unit.Types.allFields(Type))
      F.Memory.havoc(F.Memory.field(Address, Field), IsInput);
  } else {
    F.Memory.havoc(Address, IsInput, Type);
    // An input in memory has no type, and could be too wide or negative.
    if (IsInput && !Unit.Models.modelOf(Type) && !Type->isUnionType())
      for (const FieldDecl *Field : Unit.Types.allFields(Type))
        if (Field->getType()->isIntegralOrEnumerationType() &&
            !Field->isBitField())
          F.Memory.store(F.Memory.field(Address, Field),
                         F.Scalars.input(Field->getType(), Source));
  }
}

bool holdsLibraryInput(const VarDecl *Variable) {
  const QualType Type = Variable->getType();
  return Type->isIntegerType() ||
         (Type->isPointerType() && Type->getPointeeType()->isCharType());
}

Operand StubLowering::libraryValue(const VarDecl *Variable) {
  const StringRef Name = Variable->getName();
  if (Name == "optind")
    return Code.compute(Op::Input, {integer(1), integer(INT32_MAX)},
                        modeOf(ir::InputKind::Number), Unit.intern(Name));
  if (Variable->getType()->isIntegerType())
    return F.Scalars.input(Variable->getType(), Name);
  return Code.compute(Op::Text,
                      Code.compute(Op::Input, {}, modeOf(ir::InputKind::Text),
                                   Unit.intern(Name)),
                      modeOf(ir::TextOp::ToChars));
}

std::optional<Operand> StubLowering::readStandardStream(const Expr *E) {
  const auto *Named = dyn_cast<DeclRefExpr>(E->IgnoreParens());
  const auto *Variable = Named ? dyn_cast<VarDecl>(Named->getDecl()) : nullptr;
  if (!Variable || !Variable->isExternC() || Unit.definitionOf(Variable) ||
      !Unit.Origin.isLibrary(Variable) || holdsLibraryInput(Variable))
    return std::nullopt;
  const QualType Type = Variable->getType();
  if (!Type->isPointerType() || isWritable(Type->getPointeeType()))
    return std::nullopt;
  const StringRef Name = Variable->getName();
  return Unit.hiddenGlobal(Name + ".stream", Name, Variable->getLocation(),
                           /*IsThreadLocal=*/false);
}

std::optional<Operand> StubLowering::countOfScanned(const CallExpr *E) {
  const FunctionDecl *Callee = E->getDirectCallee();
  const StringRef Name = plainName(Callee);
  if (!Name.ends_with("scanf") || !Callee->isVariadic() ||
      !Callee->isExternC() || !Unit.Origin.isLibrary(Callee))
    return std::nullopt;
  return Code.compute(
      Op::Input,
      {integer(-1), integer(E->getNumArgs() - Callee->getNumParams())},
      modeOf(ir::InputKind::Number), Unit.intern(Name));
}

void StubLowering::overwriteArguments(const CallExpr *E,
                                      ArrayRef<Operand> Args) {
  const FunctionDecl *Callee = E->getDirectCallee();
  if (!Callee->isExternC() || !Unit.Origin.isLibrary(Callee) ||
      Unit.Models.redirect(Callee) || Unit.definitionOf(Callee))
    return;
  const StringRef Name = plainName(Callee);
  if (Name == "pipe" && Args.size() == 1 && Unit.Features.has(Feature::Pipes))
    return;
  const auto *Format = Callee->getAttr<FormatAttr>();
  const bool OnlyPrints =
      Name.contains("printf") || Name.starts_with("exec") ||
      (Format && Format->getType()->getName().contains("printf"));
  const bool ParsesLiteral =
      Name == "sscanf" && !Args.empty() &&
      isa<StringLiteral>(E->getArg(0)->IgnoreParenImpCasts());
  const bool IsInput = yieldsInput(Callee) && !ParsesLiteral;
  for (const auto [Index, Arg] : llvm::enumerate(E->arguments())) {
    const bool IsVariadic = Index >= Callee->getNumParams();
    const QualType Declared = Arg->getType()->getPointeeType();
    if (Declared.isNull() || Declared.isConstQualified() ||
        (IsVariadic && OnlyPrints) || Args[Index].Kind == Operand::Literal)
      continue;
    const Operand Address = Args[Index];
    if (Arg->IgnoreParenCasts()->getType()->isArrayType()) {
      if (isWritable(Declared) || Declared->isVoidType())
        F.Memory.havoc(Address, IsInput, Arg->IgnoreParenCasts()->getType());
      continue;
    }
    if (!IsVariadic && !Declared->isVoidType())
      continue;
    const QualType Actual =
        Arg->IgnoreParenCasts()->getType()->getPointeeType();
    Code.when(Address, [&] {
      if (Actual.isNull() || Actual->isVoidType())
        F.Memory.havoc(Address, IsInput);
      else
        overwrite(Address, Actual, IsInput, Name);
    });
  }
}

void StubLowering::lowerBenignStub(bool IsInput) {
  const std::string Name = Unit.Naming.displayName(F.Frame.Current);
  const auto *Method = dyn_cast<CXXMethodDecl>(F.Frame.Current);
  if (isa<CXXDestructorDecl>(F.Frame.Current))
    return;
  if (IsInput && F.Frame.Current->isExternC())
    F.Calls.callRuntime("__wakeproof_forget_errno", {});
  const QualType Result = F.Frame.Current->getReturnType();
  const auto IsReturned = [&](QualType Type) {
    return Result->isLValueReferenceType() &&
           (Context.hasSameUnqualifiedType(Result->getPointeeType(), Type) ||
            (isStream(Result) && isStream(Type)));
  };
  std::optional<Operand> Returned;
  bool UsesStream = false;
  if (Method && Method->isInstance()) {
    const QualType Class = Method->getFunctionObjectParameterType();
    overwrite(F.Frame.This, Class, IsInput, Name);
    if (isa<CXXConstructorDecl>(Method))
      F.Memory.storeClass(F.Frame.This, Class);
    if (IsReturned(Class))
      Returned = F.Frame.This;
    UsesStream = isStream(Class);
  }

  const bool TakesCallback =
      !UsesStream &&
      llvm::any_of(F.Frame.Current->parameters(), [](const auto *Param) {
        return Param->getType()->isFunctionPointerType();
      });
  for (const auto [Index, Param] :
       llvm::enumerate(F.Frame.Current->parameters())) {
    const QualType Type = Param->getType();
    const QualType Pointee = Type->getPointeeType();
    const Operand Address = F.Frame.parameter(Index);
    if (F.Frame.Current->isExternC() && !Type->isFunctionPointerType() &&
        !plainName(F.Frame.Current).starts_with("glob") &&
        holdsCallback(Pointee.isNull() ? Type : Pointee))
      Code.emit(Op::Expose, Address, 0, Unit.intern(Name));
    if (Pointee.isNull() || Type->isMemberPointerType())
      continue;
    if (TakesCallback && (Pointee->isFunctionType() || Pointee->isVoidType()))
      Code.emit(Op::Expose, Address, 0, Unit.intern(Name));
    else if (isWritable(Pointee) || isStream(Pointee))
      Code.when(Address, [&] { overwrite(Address, Pointee, IsInput, Name); });
    if (!Returned && Index == 0 && !Method && Type->isReferenceType() &&
        IsReturned(Pointee))
      Returned = Address;
  }
  if (Returned)
    Code.emit(Op::Return, *Returned);
  else
    returnUnknown(IsInput, /*IsBenign=*/true);
}

void StubLowering::lowerUnseenStub() {
  // Nothing has taken a register yet, so these follow the declared parameters.
  F.Frame.ExtraParams =
      F.Frame.Current->isVariadic() || !F.Frame.Current->hasPrototype()
          ? VariadicParams
          : !F.Frame.Current->isExternC();
  Operands Extra;
  while (Extra.size() < F.Frame.ExtraParams)
    Extra.push_back(Operand::reg(Code.newReg()));

  const Symbol Name = Unit.intern(Unit.Naming.displayName(F.Frame.Current));
  const auto *Method = dyn_cast<CXXMethodDecl>(F.Frame.Current);
  if (isa<CXXConstructorDecl>(F.Frame.Current)) {
    const QualType Class = typeOf(Method->getParent());
    overwrite(F.Frame.This, Class, /*IsInput=*/true,
              Unit.Naming.displayName(F.Frame.Current));
    F.Memory.storeClass(F.Frame.This, Class);
  }
  if (Method && Method->isImplicitObjectMemberFunction())
    Code.emit(Op::Expose, F.Frame.This, 0, Name);
  for (const auto [Index, Param] :
       llvm::enumerate(F.Frame.Current->parameters()))
    if (canCarryAddress(Param->getType()) || Unit.Features.has(Feature::Pipes))
      Code.emit(Op::Expose, F.Frame.parameter(Index), 0, Name);
  if (F.Frame.ExtraParams == 1)
    F.Exceptions.raiseIfExpected(Extra.front());
  else
    for (const Operand Arg : Extra)
      Code.emit(Op::Expose, Arg, 0, Name);
  returnUnknown(/*IsInput=*/true, /*IsBenign=*/false);
}

Operand StubLowering::possibleResult() {
  const FunctionDecl *Function = F.Frame.Current;
  const std::string Name = Unit.Naming.displayName(Function);
  const auto Range = resultRangeOf(plainName(Function));
  if (!Range)
    return F.Scalars.input(Function->getReturnType(), Name);
  Operand High = integer(Range->High);
  if (Range->Limit && *Range->Limit < Function->getNumParams()) {
    High = Operand::reg(Code.newReg());
    Code.copy(High.Value, integer(Range->High));
    const Operand Limit = F.Frame.parameter(*Range->Limit);
    const Operand Source =
        Code.compute(Op::Text, Limit, modeOf(ir::TextOp::Source));
    Code.when(Code.binary(BinaryOp::Eq, Source, integer(0)),
              [&] { Code.copy(High.Value, Limit); });
  }
  const Operand Result =
      Code.compute(Op::Input, {integer(Range->Low), High},
                   modeOf(ir::InputKind::Number), Unit.intern(Name));
  if (Range->Low < 0)
    F.Calls.callRuntime("__wakeproof__note_result", Result);
  return Result;
}

void StubLowering::returnUnknown(bool IsInput, bool IsBenign) {
  const std::string Name = Unit.Naming.displayName(F.Frame.Current);
  const QualType Type = F.Frame.Current->getReturnType();
  if (F.Frame.Current->isNoReturn())
    return F.abort();
  if (Type->isVoidType())
    return;
  if (isAggregate(Type)) {
    F.Memory.havoc(F.Frame.ResultAddress, IsInput);
    return F.Memory.storeClass(F.Frame.ResultAddress, Type);
  }
  if (IsInput && Type->isIntegralOrEnumerationType())
    return Code.emit(Op::Return, IsBenign && F.Frame.Current->isExternC()
                                     ? possibleResult()
                                     : F.Scalars.input(Type, Name));
  const bool LeadsToObject =
      Type->isReferenceType() ||
      (Type->isPointerType() && IsInput && !Type->isFunctionPointerType());
  if (!LeadsToObject)
    return Code.emit(Op::Return, F.lost("the result of '" + Name + "'"));

  if (IsBenign && Type->isPointerType() && F.Frame.Current->isExternC() &&
      !llvm::is_contained(NeverNull, plainName(F.Frame.Current)) &&
      !F.Frame.Current->hasAttr<ReturnsNonNullAttr>() &&
      !F.Frame.Current->hasAttr<ConstAttr>())
    Code.when(Code.compute(Op::Choose, integer(2)), [&] {
      if (llvm::is_contained(SetErrnoWithNull, plainName(F.Frame.Current)))
        F.Calls.callRuntime("__wakeproof__fail_somehow", {});
      Code.emit(Op::Return, integer(0));
    });
  const Operand Object = F.Memory.allocate(Name + "()");
  F.Memory.havoc(Object, IsInput);
  if (!IsBenign)
    Code.emit(Op::Expose, Object, 0, Unit.intern(Name));
  Code.emit(Op::Return, Type->getPointeeType()->isCharType()
                            ? F.Memory.elements(Object)
                            : Object);
}

} // namespace wakeproof::lower
