#include "usage-solver/confirm/CallChoice.h"

#include "usage-solver/Budgets.h"

#include "llvm/Support/xxhash.h"

namespace wakeproof::sites {

using namespace ir;

CallChoice::CallChoice(Executor &Machine, ThreadIndex T, const Plan &Steps,
                       const World &Before, llvm::ArrayRef<TermId> Values)
    : Machine(Machine), Facts(Machine.Facts), Table(Machine.Table), T(T),
      Steps(Steps), Before(Before),
      Call(Before.Threads[T].Stack.back().point()), Pointer(Values.front()),
      Args(Values.drop_front()) {
  if (Table.kind(Pointer) == TermKind::Function) {
    if (const FunctionId Named = Facts.Code.idOf(Table[Pointer].Value);
        Named != NoFunction)
      Targets.push_back({Named});
  } else if (const VirtualCall *Virtual = Facts.Virtuals.of(
                 Facts.Code.body(Call.Function), Facts.Code.instr(Call))) {
    findVirtualTargets(*Virtual);
  } else {
    findPointerTargets();
  }
}

void CallChoice::findVirtualTargets(const VirtualCall &Virtual) {
  const Instr &Lookup = *Project::definition(Facts.Code.body(Call.Function),
                                             Facts.Code.instr(Call).Args[0]);
  const Operand Read = Lookup.Args[0];
  const TermId Class =
      Read.isReg()
          ? Machine.Memory.resolve(
                Before, Before.Threads[T].Stack.back().Registers[Read.Value])
          : Table.constant(Read);
  IsVirtual = true;
  if (Table.kind(Class) != TermKind::Class)
    Unknown = Class;
  for (const auto &[Name, Function] : Virtual.ByClass)
    if (Unknown)
      Targets.push_back({Function, Table.constant(Operand::classNamed(Name))});
    else if (Name == Table[Class].Value)
      Targets.push_back({Function});
  MayLeave = Virtual.Targets.empty();
}

void CallChoice::findPointerTargets() {
  Unknown = Pointer;
  // A model's pointer is resolved at the call into the model.
  const auto &Stack = Before.Threads[T].Stack;
  const auto Caller =
      llvm::find_if(llvm::reverse(Stack), [&](const CallFrame &Frame) {
        return !Facts.Code.isModel(Frame.Function);
      });
  const IndirectCall *Known = Caller == Stack.rend()
                                  ? nullptr
                                  : Facts.Flow.indirectCall(Caller->point());
  if (!Known)
    return;
  MayLeave = Known->MayLeave;
  const TermId Read = Table.settled(Pointer);
  const Symbol Field = Table.kind(Read) == TermKind::Contents
                           ? Table.cellOf(Table[Read].Left)
                           : 0;
  const bool IsTagged = llvm::any_of(
      Known->Targets, [&](Callable C) { return Field && C.Field == Field; });
  for (const Callable Candidate : Known->Targets)
    if (Candidate.Field == (IsTagged ? Field : 0))
      Targets.push_back({Candidate.Function,
                         Table.constant(Operand::function(
                             Facts.Code.function(Candidate.Function).Name))});
}

static llvm::StringRef ownerOf(const Project &Code, FunctionId Method) {
  return Code.name(Method).rsplit("::").first;
}

bool CallChoice::isGuess() const {
  return Unknown && (Targets.size() > 1 || MayLeave);
}

bool CallChoice::isPlausible(const Target &Callee) const {
  // What a call that was stepped over has written is not followed.
  if (Table.kind(Table.rootOf(Unknown)) == TermKind::Object ||
      Machine.Memory.isComputed(Table.rootOf(Unknown)) ||
      (isGuess() && Before.Threads[T].Guesses == budget::GuessedTargets))
    return false;
  if (!IsVirtual || Table.kind(Unknown) != TermKind::Contents)
    return true;
  // The scenario's caller may pass any object.
  const TermId Receiver = Table[Table[Unknown].Left].Left;
  const Symbol Variable = Facts.variableOf(Receiver);
  if (!Variable)
    return Table.kind(Table.rootOf(Receiver)) == TermKind::Parameter;
  const Origins &From = Machine.originsOf(Variable);
  return llvm::is_contained(From.Classes, Table[Callee.Assumes].Value) ||
         llvm::any_of(From.Receivers, [&](FunctionId Method) {
           return ownerOf(Facts.Code, Method) ==
                  ownerOf(Facts.Code, Callee.Function);
         });
}

bool CallChoice::changesLocks(FunctionId F) const {
  const FunctionType *Type = Machine.Typed.types()[F];
  return Type && (!Type->Summary.isBalanced() || !Type->Imbalances.empty());
}

bool CallChoice::isWorthEntering(FunctionId F) const {
  if (Facts.Code.hasFlag(F, Stub) && !Facts.Graph.has(F, Synchronizes))
    return !Facts.Graph.has(F, Returns);
  // A getter may take a lock of its own, which makes it large.
  const Function &Callee = Facts.Code.function(F);
  const bool IsGetter = Facts.Code.isUsers(F) && Callee.NumParams <= 1 &&
                        Callee.Code.size() <= budget::SmallFunction / 2 &&
                        Facts.Graph.has(F, Acquires) &&
                        llvm::any_of(Callee.Code, [](const Instr &I) {
                          return I.Opcode == Op::Return && !I.Args.empty();
                        });
  return changesLocks(F) || Facts.Graph.isSmall(F) || IsGetter ||
         Machine.Typed.sites().isEventMethod(F) ||
         (!Machine.Typed.sites().canHoldSite(F) &&
          Facts.Graph.has(F, Blocks | Notifies)) ||
         (Steps.Enters && Steps.Enters(Before, F, Args));
}

uint32_t CallChoice::depthOf(FunctionId F) const {
  if (!Steps.Toward)
    return Route::Far;
  uint32_t Depth = Steps.Toward->depthOf(F);
  if (!Facts.Code.isModel(F) || !Facts.Graph.has(F, Defers))
    return Depth;
  // Whether a model leads anywhere depends on what its caller gave it.
  for (const CallFrame &Frame : llvm::reverse(Before.Threads[T].Stack))
    if (!Facts.Code.isModel(Frame.Function)) {
      if (Unknown && Depth == Route::Far &&
          !llvm::is_contained(Facts.Models.of(F).CalledFields, 0))
        return Depth;
      for (const FunctionId Other : Facts.Graph.targets(Frame.point()))
        Depth = std::min(Depth, Steps.Toward->depthOf(Other));
      break;
    }
  return Depth;
}

llvm::SmallVector<CallOption, 2> CallChoice::options() const {
  const auto &Stack = Before.Threads[T].Stack;
  const bool IsInGoal =
      Steps.Toward && llvm::any_of(Stack, [&](const CallFrame &Frame) {
        return Steps.Toward->isGoal(Frame.point());
      });
  llvm::SmallVector<std::pair<uint32_t, CallOption>, 2> Ranked;
  bool MustEnter = false;
  for (const Target &Callee : Targets) {
    const FunctionId F = Callee.Function;
    if (Stack.size() >= budget::ConfirmFrames ||
        llvm::count_if(Stack,
                       [&](const CallFrame &Frame) {
                         return Frame.Function == F;
                       }) >= budget::ConfirmRecursion ||
        llvm::any_of(Ranked, [&](const auto &Known) {
          return Known.second.Enters == F;
        }))
      continue;
    const uint32_t Depth = depthOf(F);
    const bool IsNeeded =
        (IsInGoal && Facts.Graph.has(F, Synchronizes)) ||
        (Unknown ? changesLocks(F) ||
                       (Steps.Enters && Steps.Enters(Before, F, Args))
                 : isWorthEntering(F));
    if ((Depth == Route::Far && !IsNeeded) ||
        (Unknown && !changesLocks(F) && !isPlausible(Callee)))
      continue;
    MustEnter |= Unknown ? Machine.Typed.types()[F] &&
                               !Machine.Typed.types()[F]->Summary.isBalanced()
                         : IsNeeded;
    Ranked.push_back({Depth, {F, !IsNeeded, Callee.Assumes}});
  }
  llvm::stable_sort(Ranked, llvm::less_first());
  llvm::SmallVector<CallOption, 2> Options(llvm::make_second_range(Ranked));
  if (Options.size() > budget::ConfirmTargets) {
    Options.truncate(budget::ConfirmTargets);
    Machine.HasDroppedPaths = true;
  }
  MustEnter |= Steps.InsistsOnEntering &&
               llvm::any_of(Targets, [&](const Target &Callee) {
                 return Steps.Enters(Before, Callee.Function, Args);
               });
  if (Steps.InsistsOnEntering && MustEnter)
    llvm::erase_if(Options, [&](const CallOption &Option) {
      return Facts.Code.hasFlag(Option.Enters, Foreign);
    });
  MustEnter |= Steps.Avoids && Targets.size() == 1 &&
               (*Steps.Avoids)[Targets.front().Function];
  if (!MustEnter)
    Options.emplace_back();
  return Options;
}

bool CallChoice::take(World &W, const CallOption &Option) const {
  if (Option.Enters == NoFunction)
    return stepOver(W);
  if (Option.Assumes) {
    if (W.Guard.rangeOf(Table, Unknown) == Interval::of(0))
      return false;
    W.Aliases[Unknown] = Option.Assumes;
    W.Threads[T].Guesses += isGuess() && !changesLocks(Option.Enters);
    Machine.Memory.log(W, T, LogEntry::Alias, Unknown,
                       Table.constant(Operand::function(
                           Facts.Code.function(Option.Enters).Name)));
  }
  const Function &Callee = Facts.Code.function(Option.Enters);
  CallFrame Frame{Option.Enters, 0, Option.IsCommitted,
                  std::vector<TermId>(Callee.NumRegs), /*IsNew=*/true};
  llvm::copy(Args.take_front(Callee.NumParams), Frame.Registers.begin());
  W.Threads[T].Stack.push_back(std::move(Frame));
  return true;
}

Interval CallChoice::resultsOf(FunctionId F) const {
  std::optional<Interval> All;
  const auto Add = [&](Interval More) { All = All ? All->join(More) : More; };
  if (const FunctionType *Type = Machine.Typed.types()[F]) {
    for (const Outcome &End : Type->Summary.Outcomes)
      if (!End.Throws)
        Add(End.Result ? End.Guard.rangeOf(Table, End.Result) : Interval());
    return All.value_or(Interval());
  }
  const Body &Own = Facts.Code.body(F);
  for (const Instr &I : Own.Code) {
    if (I.Opcode != Op::Return || I.Args.empty())
      continue;
    const Operand Value = Project::resolve(Own, I.Args[0]);
    const Instr *Made = Project::definition(Own, Value);
    if (Value.Kind == Operand::Integer)
      Add(Interval::of(Value.Value));
    else if (Made && Made->Opcode == Op::Input && Made->Args.size() == 2 &&
             !Made->Args[0].isReg() && !Made->Args[1].isReg())
      Add({Made->Args[0].Value, Made->Args[1].Value});
    else
      return {};
  }
  return All.value_or(Interval());
}

bool CallChoice::stepOver(World &W) const {
  uint16_t Traits = Targets.empty() || MayLeave ? Returns : 0;
  uint32_t Written = Targets.empty() ? ~0U : 0;
  for (const Target &Callee : Targets) {
    Traits |= Facts.Graph.traits(Callee.Function);
    Written |= Facts.Graph.writtenParameters(Callee.Function);
  }
  if (!(Traits & Returns) ||
      (Unknown && !IsVirtual &&
       W.Guard.rangeOf(Table, Unknown) == Interval::of(0)))
    return false;
  SymbolicMemory &Memory = Machine.Memory;
  if (MayLeave)
    Memory.log(W, T, LogEntry::Callback);
  if (Traits & Writes)
    Memory.havocIf(W, T, [&](TermId Cell) {
      const llvm::BitVector *Writers = Memory.writersOf(Cell);
      return Writers && llvm::any_of(Targets, [&](const Target &Callee) {
               return (*Writers)[Callee.Function];
             });
    });
  // The fields of other objects are covered above, each by its own writers.
  for (const auto [Index, Arg] : llvm::enumerate(Args))
    if ((Written & parameterBit(Index)) &&
        (Table.kind(Table.objectOf(Arg)) == TermKind::Object ||
         (Table.isNeverNull(Arg) && Targets.size() == 1 &&
          Facts.Code.isModel(Targets.front().Function))))
      Memory.havoc(W, T, Arg);

  // A question that is asked twice gets one answer, but a loop may go on.
  const unsigned Round = W.Executions[Call.key()]++;
  const bool IsQuestion =
      !(Traits & Writes) || Unknown ||
      (Targets.size() == 1 && Facts.Code.hasFlag(Targets[0].Function, Foreign));
  llvm::SmallVector<uint64_t, 8> Key = {Round, IsQuestion ? 0 : Call.key()};
  llvm::append_range(Key, Args);
  const uint64_t Hash = llvm::xxh3_64bits(llvm::ArrayRef(
      reinterpret_cast<const uint8_t *>(Key.data()), Key.size_in_bytes()));
  TermId Result = Table.local(TermKind::Unknown, 0,
                              static_cast<int64_t>(Hash >> 1), Pointer);
  if (Targets.size() == 1 && !MayLeave) {
    const FunctionId F = Targets.front().Function;
    Memory.describe(Result, (Facts.Code.name(F) + "()").str());
    if (!IsQuestion && !Facts.Code.isModel(F))
      Memory.markComputed(Result);
    if (Facts.Code.hasFlag(F, Stub) &&
        llvm::none_of(Facts.Code.function(F).Code,
                      [](const Instr &I) { return I.Opcode == Op::Lost; }))
      Memory.markInput(Result);
    const Interval Range = resultsOf(F);
    if (Range.Low == Range.High)
      Result = Table.integer(Range.Low);
    else if (!Memory.limit(W, T, Result, Range))
      return false;
  }
  CallFrame &Frame = W.Threads[T].Stack.back();
  if (const Reg Dst = Facts.Code.instr(Call).Dst; Dst != NoReg)
    Frame.Registers[Dst] = Result;
  ++Frame.At;
  return true;
}

} // namespace wakeproof::sites
