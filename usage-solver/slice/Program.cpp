#include "usage-solver/slice/Program.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/ir/Text.h"
#include "usage-solver/slice/Exposure.h"
#include "usage-solver/slice/MissingFunctions.h"
#include "usage-solver/slice/Relevance.h"

#include "llvm/Support/FormatVariadic.h"

namespace wakeproof {

using namespace ir;

namespace {

llvm::SmallVector<Site, 2> successors(const Instr &I, Site At) {
  switch (I.Opcode) {
  case Op::Jump:
    return {I.Target};
  case Op::Branch:
    return {I.Target, I.Else};
  case Op::Return:
  case Op::Throw:
  case Op::Exit:
    return {};
  default:
    if (I.Else != NoLabel)
      return {At + 1, I.Else};
    return {At + 1};
  }
}

/// Dead registers are dropped from a thread's state, which merges many states.
void computeLiveness(llvm::MutableArrayRef<Statement> Code, const Routine &R) {
  for (Statement &S : Code)
    S.Live.resize(R.NumRegs);
  llvm::BitVector Live(R.NumRegs);
  for (bool Changed = true; std::exchange(Changed, false);)
    for (Site At = Code.size(); At-- > 0;) {
      Statement &S = Code[At];
      Live.reset();
      for (const Site Next : successors(S, R.First + At))
        Live |= Code[Next - R.First].Live;
      if (S.Dst != NoReg)
        Live.reset(S.Dst);
      for (const Operand Arg : S.Args)
        if (Arg.isReg())
          Live.set(Arg.Value);
      if (Live != S.Live) {
        S.Live = Live;
        Changed = true;
      }
    }
}

class Slicer {
public:
  Slicer(ModuleView &View, Symbol Root, bool KeepYields)
      : Graph(View, Root), Exposed(Graph), Flow(Graph),
        Relevant(Graph, Flow, KeepYields),
        Missing(findMissingFunctions(Graph, Flow)) {}

  Program run() {
    Result.View = &Graph.View;
    // Growing would copy each statement; pages that stay unused cost nothing.
    Result.Code.reserve(Graph.numPoints());
    routineFor(0);
    for (RoutineId Id = 0; Id < Order.size(); ++Id)
      emitRoutine(Id);
    if (Exposed.SynchronizingCallback)
      noteUnseen(*Exposed.SynchronizingCallback, "call back code that blocks");
    if (!Missing.empty())
      noteMissing();
    if (Relevant.dropsWrites())
      Result.Assumed = {Verdict::Bounded,
                        "in a program of this size, a write through a pointer "
                        "to characters is taken to change only characters"};
    if (Result.Unseen)
      Result.CallUnseenCode = Exposed.callersOfUnseenCode();
    return std::move(Result);
  }

private:
  RoutineId routineFor(InstanceId Id) {
    if (!Relevant.keepsAnyOf(Id))
      return NoRoutine;
    const auto [It, IsNew] = Routines.try_emplace(Id, Order.size());
    if (IsNew)
      Order.push_back(Id);
    return It->second;
  }

  void noteUnseen(const Exposure::Leak &How, llvm::StringRef Effect) {
    if (Result.Unseen)
      return;
    const llvm::StringRef Name = Graph.View.text(How.Through);
    Result.Unseen = {
        Verdict::Unknown,
        llvm::formatv("'{0}' has no definition here and may {1}; add the "
                      "file that defines it, or a model",
                      Name, Effect),
        Graph.userPlace(How.At)};
    std::vector<MissingFunction> Others = Missing;
    llvm::erase_if(Others,
                   [&](const MissingFunction &F) { return F.Name == Name; });
    if (!Others.empty())
      Result.Unseen->Reason += "; also missing: " + listNames(Others);
  }

  void noteMissing() {
    // Where nothing that we see synchronizes, nothing has been checked.
    const bool ChecksAnything = llvm::any_of(
        Result.Code, [](const Statement &S) { return synchronizes(S.Opcode); });
    Result.Missing = {ChecksAnything ? Verdict::Bounded : Verdict::Unknown,
                      listNames(Missing) +
                          (Missing.size() == 1
                               ? " has no definition here and may block; add "
                                 "the file that defines it, or a model"
                               : " have no definition here and may block; add "
                                 "the files that define them, or models"),
                      Missing.front().Place};
  }

  /// What stands at \p P in the slice, with the labels and registers of its
  /// body. Nothing, where control just passes through.
  std::optional<Instr> residue(Point P) {
    Instr I = Graph.instr(P);
    const FlowGraph &Paths = Flow.of(P.Instance);
    auto Become = [&](Op Opcode, uint8_t Mode = 0, Label Target = NoLabel) {
      return Instr{Opcode, Mode, NoReg, 0, Target, NoLabel, I.Loc, {}};
    };
    if (Relevant.keeps(P) && I.Opcode == Op::Load && Relevant.losesBytesAt(P))
      return Instr{Op::Lost, 0, I.Dst, 0, NoLabel, NoLabel, I.Loc, {}};
    if (Relevant.meetsNoLimit(P))
      I.Args.truncate(1);
    if (Relevant.keeps(P) || I.Opcode == Op::Exit || I.Opcode == Op::Throw)
      return I;
    if (!Paths.Reachable.test(P.At) || (Paths.Doomed.test(P.At) && isFatal(P)))
      return Become(Op::Exit, static_cast<uint8_t>(ExitKind::Abort));
    if (I.Opcode == Op::Jump)
      return I;
    if (I.Opcode == Op::Store && (I.Mode & StartsThrow))
      return Become(Op::Idle, Throws);
    if (I.Opcode == Op::Return)
      return Become(Op::Return);
    const Label Meet = Paths.Meets[P.At];
    if (Meet == P.At + 1 || (Meet == NoLabel && I.Opcode != Op::Branch))
      return std::nullopt;
    if (Meet == NoLabel)
      return Become(Op::Exit, static_cast<uint8_t>(ExitKind::Abort));
    if (Meet == Paths.Meets.size() - 1)
      return Become(Flow.returns(P.Instance) ? Op::Return : Op::Throw);
    const JumpKind Kind =
        Meet > P.At ? JumpKind::Forward : JumpKind::LoopWithExit;
    return Become(Op::Jump, static_cast<uint8_t>(Kind), Meet);
  }

  /// Whether nothing that matters happens from \p P on, before an abort.
  bool isFatal(Point P) {
    const FlowGraph &Paths = Flow.of(P.Instance);
    for (int At = P.At; At >= 0; At = Paths.Doomed.find_next(At))
      if (!Paths.Doomed.test(At) ||
          Relevant.keeps({P.Instance, static_cast<Label>(At)}))
        return false;
    return true;
  }

  void annotate(Statement &S, Point P) {
    if (S.Opcode == Op::Branch) {
      for (const Label Side : {S.Target, S.Else})
        if (isFatal({P.Instance, Side}))
          S.Fatal = Side;
    } else if (S.Opcode == Op::Jump) {
      S.CanBreakOut =
          S.mode<JumpKind>() == JumpKind::EndlessLoop && Flow.canBreakOut(P);
    } else if (S.Opcode == Op::Field ||
               (S.Opcode == Op::Copy && (S.Mode & ToEnclosing))) {
      S.Name = Graph.commonFieldName(P);
    } else if (S.Opcode == Op::Call || S.Opcode == Op::Fork) {
      annotateCall(S, P);
    } else if (S.Opcode == Op::Text && S.mode<TextOp>() == TextOp::FromChars) {
      const AliasClass Class = Graph.classOf(P, 0);
      S.Cells = Class;
      S.MayBeHavocked = Relevant.mayBeHavocked(Class);
      S.IsExposed = Exposed.leakOf(Class) || Relevant.losesBytesAt(P);
    } else if (S.Opcode == Op::Load || S.Opcode == Op::Store ||
               (synchronizes(S.Opcode) && !S.Args.empty())) {
      const AliasClass Class = Graph.classOf(P, 0);
      S.Cells = Class;
      S.MayBeHavocked = Relevant.mayBeHavocked(Class);
      const Exposure::Leak *How = Exposed.leakOf(Class);
      S.IsExposed = How != nullptr;
      if (How && S.Opcode != Op::Store)
        noteUnseen(*How, S.Opcode == Op::Load ? "change data that threads test"
                                              : "lock or notify");
    }
  }

  /// Whether \p Value is a copy of constants, of which none is 0.
  bool isNonzero(InstanceId Id, Operand Value, unsigned Depth) const {
    if (!Value.isReg())
      return Value.Value != 0;
    if (Depth == 2 * budget::ConstantCopies)
      return false;
    const Instance &Owner = Graph.Instances[Id];
    const Body &Function = *Owner.Function;
    auto PassesNonzero = [&](Point Call) {
      const auto Args = llvm::ArrayRef(Graph.instr(Call).Args).drop_front();
      return std::cmp_less(Value.Value, Args.size()) &&
             isNonzero(Call.Instance, Args[Value.Value], Depth + 1);
    };
    auto WritesNonzero = [&](Label At) {
      const Instr &I = Function.Code[At];
      return I.Opcode == Op::Copy &&
             (Function.Source.Code[At].Opcode == Op::Alloc ||
              isNonzero(Id, I.Args[0], Depth + 1));
    };
    return (Value.Value >= Function.Source.NumParams ||
            llvm::all_of(Owner.Callers, PassesNonzero)) &&
           llvm::all_of(Function.definitions(Value.Value), WritesNonzero);
  }

  void annotateCall(Statement &S, Point P) {
    const llvm::ArrayRef<InstanceId> Callees = Graph.targets(P);
    S.Exits =
        Callees.size() == 1 &&
        Graph.Instances[Callees[0]].Function->isLibrary() &&
        (Flow.callTraits(P) & (ControlFlow::Exits | ControlFlow::Returns)) ==
            ControlFlow::Exits &&
        !Graph.Instances[P.Instance].Function->isLibrary();
    // Each library function that does nothing but exit takes the status first.
    S.ExitsWithFailure =
        S.Exits && S.Args.size() > 1 && isNonzero(P.Instance, S.Args[1], 0);
    for (const InstanceId Callee : Callees)
      S.Targets.emplace_back(Graph.Instances[Callee].Function->Source.Name,
                             routineFor(Callee));
    for (auto [Param, Arg] : llvm::enumerate(llvm::drop_begin(S.Args)))
      if (llvm::none_of(Callees, [&, Param = Param](InstanceId Callee) {
            return Param < Graph.Instances[Callee].Function->Source.NumParams &&
                   Relevant.needs(Callee, Param);
          }))
        Arg = Operand::integer(0);
    if (!(Flow.callTraits(P) & ControlFlow::Throws))
      S.Else = NoLabel;
  }

  /// Appends the residues that control can reach, in the order of the body.
  /// Returns the site of each label: that of the next residue.
  std::vector<Site> appendResidues(InstanceId Id) {
    const size_t Size = Graph.Instances[Id].Function->Code.size();
    std::vector<Statement *> Kept(Size);
    Unordered.clear();
    Unordered.reserve(Size);
    llvm::BitVector Seen(Size);
    for (llvm::SmallVector<Label> Pending = {0}; !Pending.empty();) {
      const Point P{Id, Pending.pop_back_val()};
      if (Seen.test(P.At))
        continue;
      Seen.set(P.At);
      std::optional<Instr> I = residue(P);
      if (!I) {
        Pending.push_back(P.At + 1);
        continue;
      }
      Statement &S = Unordered.emplace_back(Statement{std::move(*I)});
      Kept[P.At] = &S;
      annotate(S, P);
      Pending.append(successors(S, P.At));
    }
    std::vector<Site> Sites(Size);
    for (auto [At, S] : llvm::enumerate(Kept)) {
      Sites[At] = Result.Code.size();
      if (S)
        Result.Code.push_back(std::move(*S));
    }
    return Sites;
  }

  void emitRoutine(RoutineId Id) {
    const InstanceId From = Order[Id];
    const Function &Source = Graph.Instances[From].Function->Source;
    Routine R{&Source, static_cast<Site>(Result.Code.size()), Source.NumParams};
    const std::vector<Site> Sites = appendResidues(From);
    const auto Code = llvm::MutableArrayRef(Result.Code).drop_front(R.First);

    llvm::DenseMap<Reg, Reg> Regs;
    auto Renumber = [&](Reg Old) {
      if (Old < Source.NumParams)
        return Old;
      const auto [It, IsNew] = Regs.try_emplace(Old, R.NumRegs);
      R.NumRegs += IsNew;
      return It->second;
    };
    for (Statement &S : Code) {
      S.Routine = Id;
      for (Label *L : {&S.Target, &S.Else, &S.Fatal})
        if (*L != NoLabel)
          *L = Sites[*L];
      if (S.Dst != NoReg)
        S.Dst = Relevant.needs(From, S.Dst) ? Renumber(S.Dst) : NoReg;
      for (Operand &Arg : S.Args)
        if (Arg.isReg())
          Arg.Value = Renumber(Arg.Value);
    }
    computeLiveness(Code, R);
    Result.Routines.push_back(R);
  }

  CallGraph Graph;
  Exposure Exposed;
  ControlFlow Flow;
  Relevance Relevant;
  const std::vector<MissingFunction> Missing;
  llvm::DenseMap<InstanceId, RoutineId> Routines;
  std::vector<InstanceId> Order;
  /// Room for one routine's statements.
  std::vector<Statement> Unordered;
  Program Result;
};

} // namespace

[[maybe_unused]] static bool keepsJumpsInRoutines(const Program &P) {
  return llvm::all_of(P.Code, [&](const Statement &S) {
    auto IsOwn = [&](Site To) {
      return To < P.Code.size() && P.Code[To].Routine == S.Routine;
    };
    return S.Opcode == Op::Branch ? IsOwn(S.Target) && IsOwn(S.Else)
                                  : S.Opcode != Op::Jump || IsOwn(S.Target);
  });
}

Program slice(ModuleView &View, Symbol Root, bool KeepYields) {
  Program Result = Slicer(View, Root, KeepYields).run();
  for (const Statement &S : Result.Code)
    if (S.Opcode == Op::Field)
      Result.FieldKinds[S.Name] = S.Mode & ~Outward;
  assert(!Result.Routines.empty() && keepsJumpsInRoutines(Result));
  return Result;
}

void print(const Program &P, llvm::raw_ostream &OS) {
  for (auto [At, S] : llvm::enumerate(P.Code)) {
    const Routine &R = P.Routines[S.Routine];
    if (R.First == At)
      OS << "routine " << S.Routine << " "
         << P.View->text(R.Source->DisplayName) << "\n";
    OS << "  " << At << ": ";
    Instr Shown = S;
    // A made-up function has no name in the module; its routine says enough.
    for (Operand &Arg : Shown.Args)
      if (Arg.Kind == Operand::Function && P.View->text(Arg.Value).empty())
        Arg.Value = 0;
    ir::print(Shown, P.View->module().Symbols, OS);
    for (const RoutineId Callee : llvm::make_second_range(S.Targets))
      if (Callee != NoRoutine)
        OS << " -> routine " << Callee;
    OS << "\n";
  }
}

} // namespace wakeproof
