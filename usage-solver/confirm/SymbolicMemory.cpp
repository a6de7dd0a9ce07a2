#include "usage-solver/confirm/SymbolicMemory.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

using ir::BinaryOp;

bool isUnknown(const Terms &Table, TermId T) {
  const TermKind Kind = Table.kind(T);
  return Kind == TermKind::Parameter || Kind == TermKind::Unknown ||
         Kind == TermKind::Contents || Kind == TermKind::Reread;
}

SymbolicMemory::SymbolicMemory(const TypedProject &Typed)
    : Typed(Typed), Facts(Typed.Facts), Table(Facts.Table) {}

CodePoint SymbolicMemory::siteOf(const SymbolicThread &Thread) const {
  for (const CallFrame &Frame : llvm::reverse(Thread.Stack))
    if (Typed.sites().canHoldSite(Frame.Function) &&
        !Typed.sites().isEventMethod(Frame.Function))
      return Frame.point();
  for (const CallFrame &Frame : llvm::reverse(Thread.Stack))
    if (Typed.sites().canHoldSite(Frame.Function))
      return Frame.point();
  return Thread.Stack.empty() ? CodePoint() : Thread.Stack.front().point();
}

LogIndex SymbolicMemory::log(World &W, ThreadIndex T, LogEntry::Sort Kind,
                             TermId Object, TermId Value, unsigned Other) {
  Entries.push_back({Kind, T, W.Log, siteOf(W.Threads[T]), Object, Value, Other,
                     W.IsHypothetical});
  return W.Log = Entries.size() - 1;
}

std::vector<LogIndex> SymbolicMemory::history(const World &W) const {
  std::vector<LogIndex> Run;
  for (LogIndex At = W.Log; At != 0; At = Entries[At].Previous)
    Run.push_back(At);
  std::reverse(Run.begin(), Run.end());
  return Run;
}

llvm::StringRef SymbolicMemory::descriptionOf(TermId Unknown) const {
  const auto It = Descriptions.find(Unknown);
  return It == Descriptions.end() ? llvm::StringRef() : It->second;
}

TermId SymbolicMemory::resolve(const World &W, TermId Value) const {
  for (size_t Left = W.Aliases.size(); Left > 0; --Left) {
    const auto It = W.Aliases.find(Value);
    if (It == W.Aliases.end())
      break;
    Value = It->second;
  }
  return Value;
}

TermId SymbolicMemory::follow(World &W, TermId Pointer) const {
  if (const TermId Base = Table.objectOf(Pointer);
      isUnknown(Table, Base) && W.Followed.insert(Base).second)
    W.Guard.assume(Table, Base, true);
  return resolve(W, Table.settled(Pointer));
}

TermId SymbolicMemory::fresh(World &W, ThreadIndex T, TermKind Kind,
                             TermId Inner) const {
  const CodePoint Here = W.Threads[T].Stack.back().point();
  const unsigned Count = W.Executions[Here.key()]++;
  return Table.local(Kind, Here.At, int64_t(Here.Function) << 24 | Count,
                     Inner);
}

bool SymbolicMemory::limit(World &W, ThreadIndex T, TermId Value,
                           Interval Range) {
  const auto Require = [&](TermId Condition) {
    log(W, T, LogEntry::Domain, Condition);
  };
  if (Range.Low != INT64_MIN)
    Require(Table.binary(BinaryOp::Le, Table.integer(Range.Low), Value));
  if (Range.High != INT64_MAX)
    Require(Table.binary(BinaryOp::Le, Value, Table.integer(Range.High)));
  if (Range.SkipsZero)
    Require(Value);
  return W.Guard.restrict(Table, Value, Range);
}

void SymbolicMemory::limitToStoredValues(World &W, ThreadIndex T,
                                         TermId Address, TermId Value) {
  const ir::Symbol Name = Table.cellOf(Address);
  if (!Name || Name == Facts.Code.elementsField())
    return;
  const VariableFacts &Stored = Facts.Stores[Name];
  auto Values = Stored.Constants;
  if (Stored.InitialValues.empty())
    Values.push_back(0);
  const auto [Least, Greatest] = std::ranges::minmax(Values);
  if (Stored.isCounter()) {
    limit(W, T, Value, {std::min<int64_t>(Least, 0), budget::CounterValue});
    return;
  }
  // What the project never sets, its users do.
  const ir::Global *Global = Facts.Code.view().global(Name);
  const bool IsSetOutside =
      Stored.isStable() && (Global ? Global->IsVisible && Facts.Code.isLibrary()
                                   : Stored.Constants.empty());
  if (Stored.IsComputed || IsSetOutside ||
      (!Global && !Facts.Code.isVariableField(Name)))
    return;
  W.Guard.restrict(Table, Value,
                   {Least, Greatest, !llvm::is_contained(Values, 0)});
  TermId IsStored = Table.integer(0);
  for (const int64_t N : Values)
    IsStored =
        Table.binary(BinaryOp::Or, IsStored,
                     Table.binary(BinaryOp::Eq, Value, Table.integer(N)));
  log(W, T, LogEntry::Domain, IsStored);
}

TermId SymbolicMemory::initialValue(World &W, ThreadIndex T, TermId Address) {
  const ir::Symbol Name = Table.cellOf(Address);
  const TermId Object = Table.objectOf(Address);
  if ((Table.kind(Object) == TermKind::Object && !W.Opaque.contains(Object)) ||
      Facts.Code.isExceptionState(Table.cellOf(Object)))
    return Table.integer(0);
  // Each kind that is not the default lets the holder lock again.
  if (Facts.Graph.isLockKind(Name))
    return Table.integer(
        Typed.classes().mayHaveKind(W.Threads[T].Start, Table[Address].Left));
  const TermId Value = Table.contents(Address);
  if (!W.Aliases.contains(Value))
    limitToStoredValues(W, T, Address, Value);
  return Value;
}

TermId SymbolicMemory::load(World &W, ThreadIndex T, TermId Address) {
  auto It = W.Memory.find(Address);
  if (It == W.Memory.end()) {
    const TermId Initial = initialValue(W, T, Address);
    It = W.Memory.try_emplace(Address, Initial).first;
  }
  const TermId Value = resolve(W, It->second);
  if (Facts.variableOf(Address) || Table.kind(Address) == TermKind::Object)
    log(W, T, LogEntry::Read, Address, Value);
  return Value;
}

void SymbolicMemory::store(World &W, ThreadIndex T, TermId Address,
                           TermId Value) {
  W.Memory[Address] = Value;
  if (Facts.variableOf(Address) || Table.kind(Address) == TermKind::Object)
    log(W, T, LogEntry::Write, Address, Value);
}

const llvm::BitVector *SymbolicMemory::writersOf(TermId Address) {
  auto [It, IsNew] = Writers.try_emplace(Address);
  if (!IsNew || Table.kind(Table.objectOf(Address)) == TermKind::Object)
    return It->second;
  if (const ir::Symbol Variable = Facts.variableOf(Address);
      Variable && !Facts.Stores[Variable].isStable())
    It->second = &Facts.Stores.writing(Variable);
  return It->second;
}

void SymbolicMemory::havocIf(World &W, ThreadIndex T,
                             llvm::function_ref<bool(TermId)> Selects) {
  llvm::SmallVector<TermId> Cells;
  for (const TermId Address : llvm::make_first_range(W.Memory)) {
    if (!Selects(Address))
      continue;
    if (const ir::Symbol Name = Table.cellOf(Address);
        !Facts.Stores[Name].IsGuardState && !Facts.Graph.isLockKind(Name) &&
        !(Facts.Code.fieldFlags(Name) & ir::DynamicClass))
      Cells.push_back(Address);
  }
  llvm::sort(Cells);
  for (const TermId Address : Cells) {
    // A pointer that has been followed keeps its object, as in typing.
    TermId &Value = W.Memory[Address];
    if (W.Followed.contains(Value) || W.Aliases.contains(Value) ||
        Table.kind(Value) == TermKind::Function)
      continue;
    // What was null, and is not any more, cannot be the object that was there.
    const bool WasZero = W.Guard.rangeOf(Table, Value) == Interval::of(0);
    const TermId New =
        fresh(W, T, WasZero ? TermKind::Unknown : TermKind::Reread,
              Table.contents(Address));
    if (WasZero)
      describe(New, Facts.spell(Address));
    Value = New;
    limitToStoredValues(W, T, Address, New);
  }
}

void SymbolicMemory::havoc(World &W, ThreadIndex T, TermId Address) {
  const TermId Object = Table.objectOf(Address);
  if (Table.kind(Object) == TermKind::Object)
    W.Opaque.insert(Object);
  havocIf(W, T, [&](TermId Cell) {
    return Table.objectOf(Cell) == Object && Table.startsWith(Cell, Address);
  });
}

/// Two pointers that are found equal must lead to one object from now on. That
/// can be arranged only if memory has been reached through at most one.
bool SymbolicMemory::tie(World &W, TermId A, TermId B) const {
  const auto IsPointer = [&](TermId T) {
    return Table.isNeverNull(T) || W.Followed.contains(T);
  };
  const auto IsFree = [&](TermId T, TermId Other) {
    // What was there at the start cannot be an object that is made later.
    const bool IsOlder = Table.kind(T) != TermKind::Reread &&
                         Table.kind(T) != TermKind::Unknown &&
                         Table[T].Birth == 0 &&
                         Table.kind(Table.objectOf(Other)) == TermKind::Object;
    return isUnknown(Table, T) && !W.Followed.contains(T) && !IsOlder;
  };
  if (!IsFree(A, B))
    std::swap(A, B);
  if (!IsFree(A, B) || (!isUnknown(Table, B) && !Table.isNeverNull(B)))
    return !(IsPointer(A) && IsPointer(B)) ||
           Table.kind(A) == TermKind::Element ||
           Table.kind(B) == TermKind::Element;
  W.Aliases[A] = B;
  return true;
}

bool SymbolicMemory::assume(World &W, ThreadIndex T, TermId Condition,
                            bool Holds, ir::Label NotTaken) {
  if (!W.Guard.assume(Table, Condition, Holds))
    return false;
  if (!Holds)
    Condition = Table.isZero(Condition);
  log(W, T, LogEntry::Condition, Condition, NoTerm, NotTaken);
  const Term &Test = Table[Condition];
  return Test.Kind != TermKind::Binary ||
         static_cast<BinaryOp>(Test.Mode) != BinaryOp::Eq ||
         Table.integerOf(Test.Right) || tie(W, Test.Left, Test.Right);
}

} // namespace wakeproof::sites
