/// \file
/// Lowers the calls that models are made of (models/include/intrinsics.h).

#include "analyzer/lower/FunctionLowering.h"
#include "analyzer/lower/SynchronizationScan.h"
#include "analyzer/models/Mirror.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

constexpr std::pair<llvm::StringLiteral, Op> Instructions[] = {
    {"or_limit", Op::Copy},
    {"text", Op::Text},
    {"input", Op::Input},
    {"input_of", Op::Input},
    {"choose", Op::Choose},
    {"choose_among", Op::Choose},
    {"lost", Op::Lost},
    {"alloc", Op::Alloc},
    {"load", Op::Load},
    {"store", Op::Store},
    {"havoc", Op::Havoc},
    {"expose", Op::Expose},
    {"exit", Op::Exit},
    {"unsupported", Op::Unsupported},
    {"misuse", Op::Misuse},
    {"acquire", Op::Acquire},
    {"try_acquire", Op::TryAcquire},
    {"release", Op::Release},
    {"holds", Op::Holds},
    {"wait", Op::Wait},
    {"enqueue", Op::Enqueue},
    {"notify", Op::Notify},
    {"notify_all", Op::NotifyAll},
    {"destroy_wait", Op::DestroyWait},
    {"once_begin", Op::OnceBegin},
    {"once_end", Op::OnceEnd},
    {"atomic_begin", Op::AtomicBegin},
    {"atomic_end", Op::AtomicEnd},
    {"block", Op::Block},
    {"permit", Op::Permit},
    {"fork", Op::Fork},
    {"join", Op::Join},
    {"detach", Op::Detach},
    {"self", Op::Self},
    {"yield", Op::Yield},
    {"idle", Op::Idle},
    {"cooperate", Op::Cooperate},
    {"await_event", Op::AwaitEvent},
    {"generate", Op::Generate},
    {"event_value", Op::EventValue},
    {"suspend", Op::Suspend},
    {"resume", Op::Resume},
    {"terminate", Op::Terminate},
    {"is_alive", Op::IsAlive},
    {"limit_threads", Op::LimitThreads},
    {"atomic_block", Op::AtomicBlock},
};

/// Appends the fields that lead to the one called \p Name, at any depth.
bool findMemberPath(const RecordDecl *Record, StringRef Name,
                    llvm::SmallVectorImpl<const FieldDecl *> &Path) {
  if (!Record || !Record->getDefinition())
    return false;
  for (const FieldDecl *Field : Record->getDefinition()->fields()) {
    Path.push_back(Field);
    if (identifierOf(Field) == Name ||
        findMemberPath(Field->getType()->getAsRecordDecl(), Name, Path))
      return true;
    Path.pop_back();
  }
  return false;
}

/// Whether the program wrote a constructor that synchronizes when an object of
/// the type is copied or moved.
bool movingSynchronizes(QualType Type, UnitLowering &Unit) {
  const CXXRecordDecl *Class =
      Type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl();
  if (!Class || !Class->hasDefinition() || Unit.Models.modelOf(typeOf(Class)))
    return false;
  const auto IsCulprit = [&](const CXXConstructorDecl *Constructor) {
    return Constructor->isCopyOrMoveConstructor() &&
           Constructor->isUserProvided() && !Unit.Origin.isLibrary(Class) &&
           Unit.scan().classify(Constructor) == Synchronizes::Visibly;
  };
  const auto InPart = [&](const auto &Part) {
    return movingSynchronizes(Part.getType(), Unit);
  };
  return llvm::any_of(Class->ctors(), IsCulprit) ||
         llvm::any_of(Class->bases(), InPart) ||
         llvm::any_of(llvm::make_pointee_range(Class->fields()), InPart);
}

} // namespace

std::optional<Operand> BuiltinLowering::answerQuery(StringRef Name,
                                                    const CallExpr *E) {
  if (Name == "may_be_caught")
    return F.Exceptions.mayBeCaught();
  if (Name == "moving_synchronizes")
    return integer(movingSynchronizes(
        E->getArg(0)->IgnoreParenImpCasts()->getType()->getPointeeType(),
        Unit));
  if (Name == "has") {
    const auto Which = F.Scalars.fold(E->getArg(0));
    if (!Which)
      return F.unsupported("a model whose feature is no constant");
    const auto What = static_cast<Feature>(Which->Value);
    const bool Has = Unit.Features.has(What);
    F.ServesFeature |= Has && What != Feature::LibCxx;
    return integer(Has);
  }
  if (Name != "member")
    return std::nullopt;
  const auto [Struct, Member] =
      cast<StringLiteral>(E->getArg(0)->IgnoreParenImpCasts())
          ->getString()
          .split('.');
  llvm::SmallVector<const FieldDecl *> Path;
  if (llvm::none_of(findGlobal(Unit.S, Struct), [&](const NamedDecl *D) {
        return findMemberPath(dyn_cast<RecordDecl>(D), Member, Path);
      }))
    return F.unsupported("this library's 'struct " + Struct + "'");
  Operand Address = F.Scalars.value(E->getArg(1));
  for (const FieldDecl *Field : Path)
    Address = F.Memory.field(Address, Field);
  return Address;
}

Operand BuiltinLowering::lowerIntrinsic(StringRef Name, const CallExpr *E) {
  if (const auto Answer = answerQuery(Name, E))
    return *Answer;
  const FunctionDecl *Function = E->getDirectCallee();
  uint8_t Mode = 0;
  Symbol Text = 0;
  Operands Args;
  for (const auto [Index, Arg] : llvm::enumerate(E->arguments())) {
    const StringRef Role = Index < Function->getNumParams()
                               ? Function->getParamDecl(Index)->getName()
                               : "";
    if (Role == "mode") {
      const auto Constant = F.Scalars.fold(Arg);
      if (!Constant)
        return F.unsupported("a model whose mode is no constant");
      Mode = Constant->Value;
    } else if (Role == "name") {
      const Operand Literal = F.Scalars.value(Arg);
      if (Literal.Kind != Operand::Literal)
        return F.unsupported("a model whose name is no string literal");
      Text = Literal.Value;
    } else {
      Args.push_back(F.Scalars.value(Arg));
    }
  }

  if (Name == "equal")
    return F.Memory.compareObjects(
        Args[0], Args[1],
        E->getArg(0)->IgnoreParenImpCasts()->getType()->getPointeeType());
  if (Name == "reference")
    return Code.compute(Op::Copy, Args, ir::OnlyReference);
  if (Name == "current_exception")
    return F.Exceptions.loadHandled();
  if (Name == "uncaught_exceptions")
    return F.Exceptions.loadUncaughtCount();
  if (Name == "make_exception")
    return F.Exceptions.makeStandard(Unit.Module.Symbols[Text].str());
  if (Name == "rethrow") {
    F.Exceptions.raise(Args.front());
    return integer(0);
  }
  if (Name == "attempt") {
    const ir::Reg Returned = Code.newReg();
    Code.copy(Returned, integer(0));
    F.Exceptions.catchAll(
        [&] {
          F.Memory.store(
              Args[2],
              Code.call(Args[0], Args[1], F.Cleanups.getOrCreateLandingPad()));
          Code.copy(Returned, integer(1));
        },
        /*IsHandler=*/false);
    return Operand::reg(Returned);
  }
  const auto *Found = llvm::find_if(
      Instructions, [&](const auto &Row) { return Row.first == Name; });
  if (Found == std::end(Instructions))
    return F.unsupported("the unknown intrinsic '" + Name + "'");
  if (!E->getType()->isVoidType())
    return Code.compute(Found->second, Args, Mode, Text);
  Code.emit(Found->second, Args, Mode, Text);
  return integer(0);
}

} // namespace wakeproof::lower
