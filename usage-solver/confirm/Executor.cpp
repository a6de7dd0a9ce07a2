#include "usage-solver/confirm/Executor.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/confirm/ThreadRun.h"

#include "llvm/Support/SaveAndRestore.h"

namespace wakeproof::sites {

using namespace ir;

Executor::Executor(const TypedProject &Typed)
    : Typed(Typed), Facts(Typed.Facts), Table(Facts.Table), Memory(Typed),
      Solver(Table) {
  for (const Function &F : Facts.Code.module().Functions)
    Allowance += budget::StepsPerInstruction * F.Code.size();
}

SearchResult Executor::search(llvm::function_ref<bool()> Scenario) {
  const auto Attempt = [&](Breadth How, size_t Steps) {
    Memory.clear();
    Fuel = Steps;
    Paths = How;
    const bool IsFound = Scenario();
    Spent += Steps - Fuel;
    if (IsFound)
      return SearchResult::Found;
    return Fuel == 0 ? SearchResult::OverBudget : SearchResult::NotFound;
  };
  // Candidates can outnumber a project's functions. Late ones get less, but
  // each still gets its own search.
  const size_t Overdraft = Spent / Allowance;
  HasDroppedPaths = Overdraft != 0;
  if (Overdraft != 0)
    return Attempt(
        Breadth::Narrow,
        std::max(budget::LeastSteps,
                 budget::ConfirmSteps >> std::min<size_t>(2 * Overdraft, 32)));
  const SearchResult Plain = Attempt(Breadth::Plain, budget::ConfirmSteps);
  if (Plain == SearchResult::OverBudget) {
    HasDroppedPaths = true;
    return Attempt(Breadth::Narrow, budget::ConfirmSteps);
  }
  if (Plain == SearchResult::NotFound && HasDroppedPaths &&
      Attempt(Breadth::Novel, budget::NoveltySteps) == SearchResult::Found)
    return SearchResult::Found;
  return Plain;
}

ThreadIndex Executor::addThread(World &W, FunctionId F) {
  constexpr unsigned ParametersPerThread = 256;
  const ThreadIndex T = W.Threads.size();
  const Function &Code = Facts.Code.function(F);
  SymbolicThread &Thread = W.Threads.emplace_back();
  Thread.Start = F;
  Thread.Stack.push_back({F, 0, false, std::vector<TermId>(Code.NumRegs)});
  for (Reg R = 0; R < Code.NumParams; ++R) {
    const TermId Unknown = Table.parameter(T * ParametersPerThread + R);
    Thread.Arguments.push_back(Unknown);
    Thread.Stack.back().Registers[R] = Unknown;
  }
  Memory.log(W, T, LogEntry::Start);
  return T;
}

bool Executor::run(World W, ThreadIndex T, const Plan &Steps) {
  const llvm::SaveAndRestore Nested(Depth, Depth + 1);
  if (Depth == 1)
    SharedVisits.clear();
  return ThreadRun(*this, T, Steps).run(std::move(W));
}

/// A whole program computes all its state, so a witness may choose only input,
/// and among the constants that a variable gets.
bool Executor::needsLostValue(TermId Condition) const {
  bool Needs = false;
  Table.rewrite(Condition, [&](TermId Part) {
    if (!isUnknown(Table, Part) || Table.kind(Part) == TermKind::Parameter)
      return Table.isNeverNull(Part) ? Part : NoTerm;
    const Symbol Variable = Facts.variableOf(Part);
    Needs |=
        Variable ? Facts.Stores[Variable].IsComputed : !Memory.isInput(Part);
    return Part;
  });
  return Needs;
}

bool Executor::isFeasible(const World &W, llvm::ArrayRef<TermId> More) {
  std::vector<TermId> Conditions(More);
  for (const LogIndex Index : Memory.history(W))
    if (const LogEntry &Entry = Memory.entry(Index);
        Entry.Kind == LogEntry::Condition || Entry.Kind == LogEntry::Domain)
      Conditions.push_back(Entry.Object);
  if (!Facts.Code.isLibrary() &&
      llvm::any_of(Conditions,
                   [&](TermId Condition) { return needsLostValue(Condition); }))
    return false;
  // Pointers that lead to different objects differ, and none is null.
  llvm::SmallVector<TermId> Pointers(W.Followed.begin(), W.Followed.end());
  llvm::sort(Pointers);
  llvm::append_range(Conditions, Pointers);
  Fuel -= std::min(Fuel, budget::SolverCallSteps);
  return Solver.isSatisfiable(Conditions);
}

void Executor::fallAsleep(World &W, ThreadIndex T, const Stop &Wait) {
  SymbolicThread &Thread = W.Threads[T];
  Thread.WaitSet = Wait.Object;
  Thread.IsNotified = false;
  Thread.Mutex = {};
  if (Wait.Mutex && Thread.holds(Wait.Mutex)) {
    Thread.Mutex = *Thread.find(Wait.Mutex);
    changeCount(Thread, {Wait.Mutex, -1});
  }
  Memory.log(W, T, LogEntry::Sleep, Wait.Object, Wait.Mutex);
}

bool Executor::wakeUp(World &W, ThreadIndex T) {
  SymbolicThread &Thread = W.Threads[T];
  if (Thread.Mutex.Lock) {
    for (const SymbolicThread &Other : W.Threads)
      if (&Other != &Thread && Other.holds(Thread.Mutex.Lock))
        return false;
    Thread.Mutex.Count = 1;
    changeCount(Thread, Thread.Mutex);
  }
  Memory.log(W, T, LogEntry::Wake, Thread.WaitSet, Thread.Mutex.Lock);
  Thread.WaitSet = NoTerm;
  CallFrame &Top = Thread.Stack.back();
  if (const Reg Result = Facts.Code.instr(Top.point()).Dst; Result != NoReg)
    Top.Registers[Result] = Table.integer(1);
  ++Top.At;
  return true;
}

bool Executor::isAt(const World &W, ThreadIndex T, CodePoint Point) {
  return llvm::any_of(W.Threads[T].Stack, [&](const CallFrame &Frame) {
    return Frame.point() == Point;
  });
}

const Origins &Executor::originsOf(Symbol Variable) {
  auto [It, IsNew] = KnownOrigins.try_emplace(Variable);
  if (IsNew)
    It->second = Facts.Flow.originsOfVariable(Variable, /*ToFactories=*/false);
  return It->second;
}

uint32_t Executor::distanceToReturn(CodePoint P) {
  auto [It, IsNew] = ReturnDistances.try_emplace(P.Function);
  const Body &Own = Facts.Code.body(P.Function);
  if (IsNew)
    It->second = distancesIn(Own, [&](Label At) {
      return Own.Code[At].Opcode == Op::Return ? 0 : Route::Far;
    });
  return It->second[P.At];
}

} // namespace wakeproof::sites
