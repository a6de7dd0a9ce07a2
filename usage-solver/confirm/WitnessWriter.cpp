#include "usage-solver/confirm/WitnessWriter.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

using ir::BinaryOp;

WitnessWriter::WitnessWriter(const Executor &Machine, const World &End,
                             Fault Kind, llvm::ArrayRef<TermId> Data)
    : Machine(Machine), Code(Machine.Facts.Code), Table(Machine.Table),
      End(End), Data(Data), Held(End.Threads.size()) {
  Result.Kind = Kind;
  for (const SymbolicThread &Thread : End.Threads) {
    const std::string Name = Code.name(Thread.Start).str();
    std::string Unique = Name;
    for (unsigned Number = 2; llvm::is_contained(Result.Threads, Unique);)
      Unique = Name + " #" + std::to_string(Number++);
    Result.Threads.push_back(Unique);
  }
  for (const LogIndex Index : Machine.Memory.history(End)) {
    if (!Machine.Memory.entry(Index).IsHypothetical)
      addStep(Index);
    addAssumption(Machine.Memory.entry(Index));
  }
  if (Result.Assumes.size() > budget::ShownAssumptions)
    Result.Assumes.erase(Result.Assumes.begin(),
                         Result.Assumes.end() - budget::ShownAssumptions);
  for (const TermId Cell : Data)
    if (const std::string Name = expression(Table.contents(Cell));
        !Name.empty() && !llvm::is_contained(Result.Data, Name))
      Result.Data.push_back(Name);
}

SourcePlace WitnessWriter::placeOf(CodePoint P) const {
  return P && !Code.isModel(P.Function) ? Code.place(P) : SourcePlace();
}

std::string WitnessWriter::rootName(TermId Root) const {
  if (Table.kind(Root) != TermKind::Parameter)
    return Machine.Memory.descriptionOf(Root).str();
  for (const SymbolicThread &Thread : End.Threads)
    for (const auto [Index, Argument] : llvm::enumerate(Thread.Arguments))
      if (Argument == Root)
        return Code.parameterName(Thread.Start, Index).str();
  return "";
}

static std::string joinPath(const std::string &Root, const std::string &Rest) {
  return Root + (Root.empty() || Rest.empty() ? "" : ".") + Rest;
}

std::string WitnessWriter::nameOf(TermId Path) const {
  const std::string Name =
      joinPath(rootName(Table.rootOf(Path)), Machine.Typed.nameOf(Path));
  return Name.empty() ? "an object" : Name;
}

std::string WitnessWriter::expression(TermId Value) const {
  const Term &Whole = Table[Value];
  switch (Whole.Kind) {
  case TermKind::Integer:
    return std::to_string(Whole.Value);
  case TermKind::Wrap:
    return expression(Whole.Left);
  case TermKind::Binary: {
    static constexpr llvm::StringLiteral Signs[] = {
        "+", "-", "*", "/", "/", "%", "%", "&", "|", "^", "<<", ">>", ">>"};
    const std::string A = expression(Whole.Left), B = expression(Whole.Right);
    if (A.empty() || B.empty() || Table.isCondition(Value))
      return "";
    if (Whole.Mode == 0 && B.front() == '-')
      return A + " - " + B.substr(1);
    const auto Operand = [](const std::string &Text) {
      return llvm::StringRef(Text).contains(' ') ? "(" + Text + ")" : Text;
    };
    return Operand(A) + " " + Signs[Whole.Mode].str() + " " + Operand(B);
  }
  default: {
    const std::string Path =
        joinPath(rootName(Table.rootOf(Value)), Machine.Facts.spell(Value));
    return Table.isNeverNull(Value) && !Path.empty() ? "&" + Path : Path;
  }
  }
}

std::string WitnessWriter::valueText(TermId Value) const {
  const Interval Range = End.Guard.rangeOf(Table, Value);
  if (Range.Low == Range.High)
    return std::to_string(Range.Low);
  return Table.isNeverNull(Value) ? "set" : "";
}

void WitnessWriter::addAssumption(const LogEntry &Entry) {
  Assumption New{.Place = placeOf(Entry.Where)};
  if (Entry.Kind == LogEntry::Alias) {
    New.Subject = expression(Entry.Object);
    New.Relation = Assumption::Calls;
    const FunctionId Target = Code.idOf(Table[Entry.Value].Value);
    New.Other = Code.isModel(Target) ? "" : Code.name(Target).str();
  } else if (Entry.Kind == LogEntry::Condition) {
    const auto IsEquality = [&](TermId T) {
      return Table.isCondition(T) && Table[T].Mode == uint8_t(BinaryOp::Eq);
    };
    TermId Test = Entry.Object;
    bool Holds = true;
    if (IsEquality(Test) && Table.integerOf(Table[Test].Right) == 0) {
      Test = Table[Test].Left;
      Holds = false;
    }
    TermId A = Test, B = Table.integer(0);
    New.Relation = Holds ? Assumption::Unequal : Assumption::Equal;
    if (Table.isCondition(Test)) {
      A = Table[Test].Left;
      B = Table[Test].Right;
      if (IsEquality(Test)) {
        New.Relation = Holds ? Assumption::Equal : Assumption::Unequal;
      } else if (Table.integerOf(A)) {
        std::swap(A, B);
        New.Relation = Holds ? Assumption::Above : Assumption::AtMost;
      } else {
        New.Relation = Holds ? Assumption::Below : Assumption::AtLeast;
      }
    }
    // That a pointer which is followed is not null goes without saying.
    if (End.Followed.contains(A) && Table.integerOf(B))
      return;
    New.Subject = expression(A);
    New.Other = expression(B);
  }
  // An input of the models is described in words, and is no state.
  if (!New.Subject.empty() &&
      !llvm::StringRef(New.Subject).starts_with("the ") && !New.Other.empty() &&
      New.Subject != New.Other &&
      llvm::none_of(Result.Assumes, [&](const Assumption &Known) {
        return Known.Subject == New.Subject && Known.Other == New.Other;
      }))
    Result.Assumes.push_back(std::move(New));
}

void WitnessWriter::addStep(LogIndex Index) {
  const LogEntry &Entry = Machine.Memory.entry(Index);
  std::vector<std::string> &Locks = Held[Entry.Thread];
  ScheduleStep Step{
      .Thread = Entry.Thread, .Held = Locks, .Place = placeOf(Entry.Where)};
  const auto Drop = [&](TermId Lock) {
    if (const auto It = llvm::find(Locks, nameOf(Lock)); It != Locks.end())
      Locks.erase(It);
  };
  switch (Entry.Kind) {
  case LogEntry::Read:
  case LogEntry::Write:
    if (!llvm::is_contained(Data, Entry.Object))
      return;
    Step.Kind = Entry.Kind == LogEntry::Read ? Action::Read : Action::Write;
    Step.Object = expression(Table.contents(Entry.Object));
    Step.Value = valueText(Entry.Value);
    break;
  case LogEntry::Lock:
  case LogEntry::LockShared:
    Step.Kind =
        Entry.Kind == LogEntry::Lock ? Action::Lock : Action::LockShared;
    Locks.push_back(nameOf(Entry.Object));
    break;
  case LogEntry::TryLockFails:
    Step.Kind = Action::TryLockFails;
    break;
  case LogEntry::Unlock:
    Step.Kind = Action::Unlock;
    Drop(Entry.Object);
    break;
  case LogEntry::Sleep:
    Step.Kind = Action::Sleep;
    if (Entry.Value)
      Drop(Entry.Value);
    break;
  case LogEntry::Wake:
    if (Entry.Value)
      Locks.push_back(nameOf(Entry.Value));
    return;
  case LogEntry::TimeOut:
    Step.Kind = Action::TimeOut;
    break;
  case LogEntry::Notify:
  case LogEntry::NotifyAll:
    Step.Kind =
        Entry.Kind == LogEntry::Notify ? Action::Notify : Action::NotifyAll;
    for (unsigned Thread = 0; Thread < End.Threads.size(); ++Thread)
      if (Entry.Other >> Thread & 1)
        Step.Others.push_back(Thread);
    break;
  case LogEntry::Throw:
    Step.Kind = Action::Throw;
    break;
  case LogEntry::End:
    Step.Kind = Action::End;
    break;
  default:
    return;
  }
  if (Entry.Object && Step.Object.empty())
    Step.Object = nameOf(Entry.Object);
  Steps[Index] = Result.Schedule.size();
  Result.Schedule.push_back(std::move(Step));
}

void WitnessWriter::setKeyStep(LogIndex Index) {
  if (const auto It = Steps.find(Index); It != Steps.end())
    Result.KeyStep = It->second;
}

StuckThread &WitnessWriter::addStuck(ThreadIndex T, Obstacle At,
                                     TermId Object) {
  StuckThread Stuck{
      .Thread = T, .At = At, .Object = nameOf(Object), .Held = Held[T]};
  if (const TermId Mutex = End.Threads[T].Mutex.Lock;
      Mutex && At == Obstacle::Sleep)
    Stuck.Mutex = nameOf(Mutex);
  for (const CallFrame &Frame : llvm::reverse(End.Threads[T].Stack)) {
    if (Code.isModel(Frame.Function))
      continue;
    if (Stuck.Place.Line != 0) {
      Stuck.Callers.push_back(Code.place(Frame.point()));
      Stuck.CallerFunctions.emplace_back(Code.name(Frame.Function));
      continue;
    }
    Stuck.Place = Code.place(Frame.point());
    Stuck.Function = Code.name(Frame.Function);
  }
  return Result.Stuck.emplace_back(std::move(Stuck));
}

} // namespace wakeproof::sites
