#include "usage-solver/proc/Lower.h"

#include "usage-solver/ir/Builder.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopedHashTable.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;
using namespace wakeproof::ir;

namespace wakeproof::proc {
namespace {

/// The variables that a process takes from around it, in order of first use,
/// and the definitions that its own thread calls.
class Uses {
public:
  explicit Uses(const Process &Commands) {
    visit(Commands, /*IsOwnThread=*/true);
  }

  SetVector<StringRef> Free;
  SetVector<StringRef> Callees;

private:
  void visit(const Process &Commands, bool IsOwnThread) {
    const ScopedHashTableScope<StringRef, bool> Locals(Bound);
    for (const Command &S : Commands) {
      if (S.Kind == Command::Call && IsOwnThread)
        Callees.insert(S.Name.Text);
      for (const Expr &Arg : S.Args)
        visit(Arg);
      if (S.Kind != Command::Call && !S.Name.Text.empty())
        Bound.insert(S.Name.Text, true);
      if (S.mayFail())
        Bound.insert(Outcome, true);
      visit(S.Body, IsOwnThread && !S.forks());
      visit(S.Else, IsOwnThread);
    }
  }

  void visit(const Expr &E) {
    if (E.Kind == Expr::Variable && !Bound.count(E.Token.Text))
      Free.insert(E.Token.Text);
    for (const Expr &Operand : E.Operands)
      visit(Operand);
  }

  ScopedHashTable<StringRef, bool> Bound;
};

class FunctionLowering {
public:
  /// Adds the function to M, after those that its forks start. \p Self is
  /// what the body calls its own thread, if anything.
  static void run(Module &M, Symbol Name, StringRef DisplayName, Location Loc,
                  ArrayRef<StringRef> Params, const Process &Body,
                  StringRef Self = "") {
    FunctionLowering L(M, Loc, Params.size());
    const Scope Parameters(L.Variables);
    for (const auto [Index, Param] : enumerate(Params))
      L.Variables.insert(Param, Operand::reg(Index));
    if (!Self.empty())
      L.Variables.insert(Self, L.B.compute(Op::Self));
    L.process(Body);
    Function F = L.B.finish();
    F.Name = Name;
    F.DisplayName = M.Symbols.intern(DisplayName);
    F.Loc = Loc;
    M.Functions.push_back(std::move(F));
  }

private:
  using Scope = ScopedHashTableScope<StringRef, Operand>;

  FunctionLowering(Module &M, Location Loc, size_t NumParams)
      : M(M), B(NumParams) {
    B.Loc = Loc;
  }

  void moveTo(Position Where) {
    B.Loc.Line = Where.Line;
    B.Loc.Column = Where.Column;
  }

  /// Leaves the last Return to the caller.
  void process(const Process &Commands) {
    const Scope Locals(Variables);
    for (const Command &S : Commands)
      step(S);
  }

  void step(const Command &S) {
    moveTo(S.Where);
    const Label Start = B.newLabel();
    B.place(Start);
    SmallVector<Operand, 4> Args;
    for (const Expr &Arg : S.Args)
      Args.push_back(value(Arg));
    switch (S.Kind) {
    case Command::Acquire:
      B.emit(Op::Acquire, Args, static_cast<uint8_t>(LockMode::Recursive));
      break;
    case Command::Release:
      B.emit(Op::Release, Args);
      break;
    case Command::Wait:
      B.emit(Op::Wait, {Args[0], Args[0]}, Calculus);
      break;
    case Command::Notify:
      notify(Op::Notify, Args[0]);
      break;
    case Command::NotifyAll:
      notify(Op::NotifyAll, Args[0]);
      break;
    case Command::Idle:
      B.emit(Op::Idle);
      break;
    case Command::Yield:
      B.emit(Op::Yield);
      break;
    case Command::Cooperate:
      if (Args.empty())
        B.emit(Op::Cooperate);
      else
        forInstants(Args[0], std::nullopt);
      break;
    case Command::Await:
    case Command::Join:
      if (S.mayFail())
        Variables.insert(Outcome, forInstants(Args[1], Args[0]));
      else
        B.emit(S.Kind == Command::Join ? Op::Join : Op::AwaitEvent, Args);
      break;
    case Command::Generate:
    case Command::Broadcast:
      B.emit(Op::Generate, Args, S.Kind == Command::Broadcast);
      break;
    case Command::Get:
      get(S, Args);
      break;
    case Command::Detach:
      B.emit(Op::Detach, Args);
      break;
    case Command::Suspend:
      demand(B.compute(Op::Suspend, Args), Args[0],
             MisuseKind::SuspendNotActive);
      break;
    case Command::Resume:
      demand(B.compute(Op::Resume, Args), Args[0],
             MisuseKind::ResumeNotSuspended);
      break;
    case Command::Terminate:
      B.emit(Op::Terminate, Args);
      break;
    case Command::Spin:
      spin(Start, Args[0]);
      break;
    case Command::Limit:
      B.emit(Op::LimitThreads, Args);
      break;
    case Command::Atomic:
      atomic(S);
      break;
    case Command::New:
      Variables.insert(S.Name.Text, B.compute(Op::Alloc, {}, 0,
                                              M.Symbols.intern(S.Name.Text)));
      break;
    case Command::Fork:
    case Command::TryFork:
      fork(S);
      break;
    case Command::If:
      conditional(S, Args[0]);
      break;
    case Command::Call:
      Args.insert(Args.begin(),
                  Operand::function(M.Symbols.intern(S.Name.Text)));
      B.emit(Op::Call, Args);
      break;
    }
  }

  void demand(Operand Condition, Operand Object, MisuseKind Otherwise) {
    const Label Holds = B.newLabel(), Fails = B.newLabel();
    B.branch(Condition, Holds, Fails);
    B.place(Fails);
    B.emit(Op::Misuse, Object, static_cast<uint8_t>(Otherwise));
    B.place(Holds);
  }

  void notify(Op Opcode, Operand Object) {
    demand(B.compute(Op::Holds, Object), Object, MisuseKind::NotifyWithoutLock);
    B.emit(Opcode, Object);
  }

  /// Lets \p Count instants pass, unless \p Awaited comes first. Gives whether
  /// it did.
  Operand forInstants(Operand Count, std::optional<Operand> Awaited) {
    const Operand Zero = Operand::integer(0);
    const Reg Left = B.newReg(), Came = B.newReg();
    const Label Head = B.newLabel(), Wait = B.newLabel(), Done = B.newLabel();
    B.copy(Left, Count);
    B.copy(Came, Zero);
    B.place(Head);
    B.branch(B.binary(BinaryOp::Lt, Zero, Operand::reg(Left)), Wait, Done);
    B.place(Wait);
    if (Awaited) {
      const Label Absent = B.newLabel();
      B.emit(Op::AwaitEvent, *Awaited, Timed).Dst = Came;
      B.branch(Operand::reg(Came), Done, Absent);
      B.place(Absent);
    } else {
      B.emit(Op::Cooperate);
    }
    B.copy(Left,
           B.binary(BinaryOp::Sub, Operand::reg(Left), Operand::integer(1)));
    B.jump(Head, JumpKind::LoopWithExit);
    B.place(Done);
    return Operand::reg(Came);
  }

  void get(const Command &S, ArrayRef<Operand> Args) {
    const Operand Came = B.compute(Op::AwaitEvent, Args, Timed);
    Variables.insert(Outcome, Came);
    // After a failure it is the next instant, whose values are not meant.
    Variables.insert(S.Name.Text, B.binary(BinaryOp::Mul, Came,
                                           B.compute(Op::EventValue, Args)));
  }

  void spin(Label Head, Operand Condition) {
    const Label Again = B.newLabel(), Done = B.newLabel();
    B.branch(Condition, Done, Again);
    B.place(Again);
    B.emit(Op::Yield);
    B.jump(Head, JumpKind::LoopWithExit);
    B.place(Done);
  }

  void atomic(const Command &S) {
    const SaveAndRestore Outer(EndOfBlock, B.newLabel());
    B.emit(Op::AtomicBlock, {}, 1);
    process(S.Body);
    B.place(EndOfBlock);
    moveTo(S.Where);
    B.emit(Op::AtomicBlock);
  }

  void conditional(const Command &S, Operand Condition) {
    const Label Then = B.newLabel(), Else = B.newLabel();
    B.branch(Condition, Then, Else);
    B.place(Then);
    process(S.Body);
    if (EndOfBlock == NoLabel)
      B.emit(Op::Return);
    else
      B.jump(EndOfBlock);
    B.place(Else);
    moveTo(S.Where);
    process(S.Else);
  }

  void fork(const Command &S) {
    Uses Child(S.Body);
    // No definition can have this name.
    const std::string Name =
        formatv("fork at {0}:{1}", S.Where.Line, S.Where.Column);
    const Symbol Outlined = M.Symbols.intern(Name);
    const bool KnowsItself = Child.Free.remove(S.Name.Text);
    StringRef Shown = S.Name.Text;
    if (Shown.empty())
      Shown = Child.Callees.size() == 1 ? Child.Callees[0] : StringRef(Name);
    run(M, Outlined, Shown, B.Loc, Child.Free.getArrayRef(), S.Body,
        KnowsItself ? S.Name.Text : "");
    SmallVector<Operand, 4> Args{Operand::function(Outlined)};
    for (const StringRef Variable : Child.Free)
      Args.push_back(Variables.lookup(Variable));
    if (S.Name.Text.empty() && !S.mayFail()) {
      B.emit(Op::Fork, Args);
      return;
    }
    const Operand Handle = B.compute(Op::Fork, Args, S.mayFail() ? MayFail : 0);
    if (!S.Name.Text.empty())
      Variables.insert(S.Name.Text, Handle);
    if (S.mayFail())
      Variables.insert(Outcome, Handle);
  }

  Operand value(const Expr &E) {
    const Operand Zero = Operand::integer(0);
    // Expressions have no effects, so `&&` and `||` need not stop early.
    const Operand Left = E.Operands.empty() ? Zero : value(E.Operands[0]);
    const Operand Right = E.Operands.size() < 2 ? Zero : value(E.Operands[1]);
    switch (E.Kind) {
    case Expr::Integer:
      return Operand::integer(E.Value);
    case Expr::Variable:
      return Variables.lookup(E.Token.Text);
    case Expr::Choice:
      return B.compute(Op::Choose, Operand::integer(2));
    case Expr::Self:
      return B.compute(Op::Self);
    case Expr::Alive:
      return B.compute(Op::IsAlive, Left);
    case Expr::Not:
      return B.binary(BinaryOp::Eq, Left, Zero);
    case Expr::Negate:
      return B.binary(BinaryOp::Sub, Zero, Left);
    case Expr::Or:
    case Expr::And: {
      const Operand LeftHolds = B.binary(BinaryOp::Ne, Left, Zero);
      return B.binary(E.Kind == Expr::Or ? BinaryOp::Or : BinaryOp::And,
                      LeftHolds, B.binary(BinaryOp::Ne, Right, Zero));
    }
    case Expr::Equal:
      return B.binary(BinaryOp::Eq, Left, Right);
    case Expr::NotEqual:
      return B.binary(BinaryOp::Ne, Left, Right);
    case Expr::Less:
      return B.binary(BinaryOp::Lt, Left, Right);
    case Expr::LessOrEqual:
      return B.binary(BinaryOp::Le, Left, Right);
    case Expr::Greater:
      return B.binary(BinaryOp::Lt, Right, Left);
    case Expr::GreaterOrEqual:
      return B.binary(BinaryOp::Le, Right, Left);
    case Expr::Add:
      return B.binary(BinaryOp::Add, Left, Right);
    case Expr::Subtract:
      return B.binary(BinaryOp::Sub, Left, Right);
    case Expr::Multiply:
      return B.binary(BinaryOp::Mul, Left, Right);
    case Expr::Divide:
      return B.binary(BinaryOp::Div, Left, Right);
    case Expr::Remainder:
      return B.binary(BinaryOp::Rem, Left, Right);
    }
    llvm_unreachable("unknown kind of expression");
  }

  Module &M;
  Builder B;
  /// Of the innermost atomic block.
  Label EndOfBlock = NoLabel;
  ScopedHashTable<StringRef, Operand> Variables;
};

} // namespace

Module lower(const Program &P, StringRef File) {
  Module M;
  const Symbol FileName = M.Symbols.intern(File);
  const auto Define = [&](const Definition &D) {
    SmallVector<StringRef> Params;
    for (const Identifier &Param : D.Params)
      Params.push_back(Param.Text);
    FunctionLowering::run(M, M.Symbols.intern(D.Name.Text), D.Name.Text,
                          {FileName, D.Name.Where.Line, D.Name.Where.Column},
                          Params, D.Body);
  };
  for_each(P.Definitions, Define);
  Define(P.Main);

  Entry &Main = M.Entries.emplace_back();
  Main.Kind = Entry::Process;
  Main.Name = Main.Start = M.Functions.back().Name;
  Main.Loc = M.Functions.back().Loc;
  return M;
}

} // namespace wakeproof::proc
