#include "usage-solver/typing/PathState.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

using ir::Label;
using ir::Reg;

TermId PathState::get(Reg R) const {
  const auto *It = llvm::partition_point(
      Registers, [&](const auto &Entry) { return Entry.first < R; });
  return It != Registers.end() && It->first == R ? It->second : NoTerm;
}

void PathState::set(Reg R, TermId Value) {
  auto *It = llvm::partition_point(
      Registers, [&](const auto &Entry) { return Entry.first < R; });
  if (It != Registers.end() && It->first == R)
    It->second = Value;
  else if (R != ir::NoReg)
    Registers.insert(It, {R, Value});
}

void PathState::dropDead(llvm::ArrayRef<Label> LastUse, Label At) {
  llvm::erase_if(Registers,
                 [&](const auto &Entry) { return LastUse[Entry.first] < At; });
}

bool PathState::selectsLock(TermId Address) const {
  const ir::Symbol Name = Facts->Table.cellOf(Address);
  return Name && (Facts->Stores[Name].IsGuardState ||
                  Facts->Graph.isLockAttribute(Name));
}

bool PathState::isPrivate(TermId Address) const {
  const ir::Symbol Name = Facts->Table.cellOf(Address);
  return selectsLock(Address) || (Name && Name != Facts->Code.elementsField() &&
                                  Facts->Stores[Name].isStable());
}

const Cell *PathState::findCell(TermId Address) const {
  const auto *It = llvm::find_if(
      Memory, [&](const Cell &C) { return C.Address == Address; });
  return It == Memory.end() ? nullptr : It;
}

TermId PathState::load(TermId Address, Label At, bool IsPolled) const {
  Terms &Table = Facts->Table;
  Address = Table.settled(Address);
  // A lock's kind is settled for its whole class, once all are typed.
  if (Facts->Graph.isLockKind(Table.cellOf(Address)))
    return Table.integer(0);
  const Cell *Known = findCell(Address);
  const bool IsSure = !IsPolled && (Known ? !Known->IsStale
                                          : !Interferes || isPrivate(Address));
  if (Known && IsSure)
    return Known->Value;
  if (Table[Address].Size > budget::TermSize)
    return Table.local(TermKind::Unknown, At, 0, Address);
  const TermId Value = Known && !Table.integerOf(Known->Value)
                           ? Table.settled(Known->Value)
                           : Table.contents(Address);
  return IsSure ? Value : Table.local(TermKind::Reread, At, Address, Value);
}

void PathState::store(TermId Address, TermId Value) {
  Terms &Table = Facts->Table;
  Address = Table.settled(Address);
  // Another path may lead to the same cell.
  if (!isPrivate(Address) &&
      (Table.kind(Table.objectOf(Address)) != TermKind::Object ||
       Table.kind(Address) == TermKind::Element))
    interfere();
  llvm::erase_if(Memory, [&](const Cell &C) { return C.Address == Address; });
  if (Memory.size() == budget::TypedCells) {
    interfere();
    auto *Oldest = llvm::find_if(
        Memory, [&](const Cell &C) { return !selectsLock(C.Address); });
    if (Memory.size() == budget::TypedCells)
      Memory.erase(Oldest == Memory.end() ? Memory.begin() : Oldest);
  }
  Memory.push_back({Address, Value});
}

void PathState::havoc(TermId Address) {
  Address = Facts->Table.settled(Address);
  llvm::erase_if(Memory, [&](const Cell &C) {
    return Facts->Table.startsWith(C.Address, Address);
  });
  interfere();
}

void PathState::interfere() {
  Interferes = true;
  for (Cell &C : Memory)
    C.IsStale = C.IsStale || !isPrivate(C.Address);
}

void PathState::noteRelease(TermId Lock, Label At, bool WasOwn) {
  for (Release &Known : Releases)
    if (Known.Lock == Lock) {
      Known.At = std::max(Known.At, At);
      Known.WasOwn |= WasOwn;
      return;
    }
  Releases.push_back({Lock, At, WasOwn});
}

bool PathState::differsFrom(const PathState &Other,
                            const llvm::BitVector &Selectors) const {
  if (!sameCounts(Locks, Other.Locks))
    return true;
  const Terms &Table = Facts->Table;
  const auto IsDefinite = [&](TermId Value) {
    if (const std::optional<int64_t> N = Table.integerOf(Value))
      return *N >= 0 && *N <= budget::SelectorValue;
    return Table.isNeverNull(Value) && Table.kind(Value) != TermKind::Element;
  };
  for (const auto &[R, Value] : Registers)
    if (R < Selectors.size() && Selectors[R])
      if (const TermId Theirs = Other.get(R);
          Theirs && Theirs != Value && IsDefinite(Value) && IsDefinite(Theirs))
        return true;
  return llvm::any_of(Memory, [&](const Cell &C) {
    const Cell *Theirs = Other.findCell(C.Address);
    return Theirs && Theirs->Value != C.Value && selectsLock(C.Address) &&
           IsDefinite(C.Value) && IsDefinite(Theirs->Value);
  });
}

TermId PathState::placeholder(Label At, Reg R) const {
  return Facts->Table.local(TermKind::Unknown, At, int64_t(R) + 1);
}

bool PathState::merge(const PathState &Other, Label At, bool Widens) {
  assert(sameCounts(Locks, Other.Locks));
  Terms &Table = Facts->Table;
  const Constraints Before = Guard;
  Guard.join(Table, Other.Guard, Widens);
  bool HasChanged = false;
  const auto Unite = [&](TermId &Mine, TermId Theirs, TermId Fresh) {
    const Interval Old = Before.rangeOf(Table, Mine);
    const Interval Both = Old.join(Other.Guard.rangeOf(Table, Theirs));
    // Two reads of one pointer still name one path.
    if (Table.settled(Mine) == Table.settled(Theirs))
      Fresh = Table.local(TermKind::Reread, At, Fresh, Table.settled(Mine));
    Guard.set(Fresh, Widens ? widen(Old, Both) : Both);
    HasChanged |= std::exchange(Mine, Fresh) != Fresh;
  };

  for (auto &[R, Value] : Registers)
    if (const TermId Theirs = Other.get(R); Theirs && Theirs != Value)
      Unite(Value, Theirs, placeholder(At, R));
  for (const auto &[R, Value] : Other.Registers)
    if (!get(R)) {
      set(R, Value);
      HasChanged = true;
    }

  // A cell that only one side wrote holds what it held before on the other.
  const auto IsOfOwnObject = [&](const Cell &C) {
    return Table.kind(Table.objectOf(C.Address)) == TermKind::Object;
  };
  for (const Cell &C : Other.Memory)
    if (!findCell(C.Address) && Memory.size() < budget::TypedCells &&
        (!IsOfOwnObject(C) || selectsLock(C.Address))) {
      Memory.push_back({C.Address,
                        IsOfOwnObject(C) ? C.Value : Table.contents(C.Address),
                        Interferes && !isPrivate(C.Address)});
      HasChanged = true;
    }
  for (Cell &C : Memory) {
    const Cell *Theirs = Other.findCell(C.Address);
    if (!Theirs && IsOfOwnObject(C) && selectsLock(C.Address))
      continue;
    const TermId Value = Theirs ? Theirs->Value : Table.contents(C.Address);
    if (Value != C.Value)
      Unite(C.Value, Value, Table.local(TermKind::Unknown, At, -2, C.Address));
    if (Theirs ? Theirs->IsStale : Other.Interferes && !isPrivate(C.Address))
      HasChanged |= !std::exchange(C.IsStale, true);
  }

  for (const Release &Theirs : Other.Releases)
    noteRelease(Theirs.Lock, Theirs.At, Theirs.WasOwn);
  if (Other.Interferes)
    HasChanged |= !std::exchange(Interferes, true);
  return HasChanged || Guard != Before;
}

void PathState::startRound(Label Head) {
  Terms &Table = Facts->Table;
  const auto IsOld = [&](TermId T) { return Table[T].Birth > Head; };
  llvm::SmallVector<std::pair<TermId, TermId>, 4> Renamed;
  llvm::SmallVector<Constraints::Entry, 4> Ranges;
  for (auto &[R, Value] : Registers) {
    if (!IsOld(Value))
      continue;
    const TermId Path = Table.settled(Value);
    TermId Fresh = placeholder(Head, R);
    if (IsOld(Path))
      Renamed.emplace_back(Path, Fresh);
    else
      Fresh = Table.local(TermKind::Reread, Head, Fresh, Path);
    Ranges.emplace_back(Fresh, Guard.rangeOf(Table, Value));
    Value = Fresh;
  }
  Guard.forget(IsOld);
  for (const auto &[Fresh, Range] : Ranges)
    Guard.set(Fresh, Range);

  const auto Rename = [&](TermId Path) {
    return Table.rewrite(Path, [&](TermId Part) {
      if (!IsOld(Part))
        return Part;
      for (const auto &[Old, Fresh] : Renamed)
        if (Old == Part)
          return Fresh;
      return Table.kind(Part) < TermKind::Field ||
                     Table.kind(Part) > TermKind::Contents
                 ? Table.lost()
                 : NoTerm;
    });
  };
  // One hold stands for all that the rounds so far have taken at one place.
  const Holds Before = std::exchange(Locks, {});
  for (Hold H : Before) {
    H.Lock = Rename(H.Lock);
    if (Table[H.Lock].IsLost || llvm::count_if(Before, [&](const Hold &Other) {
                                  return Other.Chain == H.Chain;
                                }) > 1)
      H.Lock = Table.withoutObject(H.Lock);
    addHold(Locks, H);
  }
  for (Hold &H : Locks)
    if (Table[H.Lock].IsLost)
      H.Count = H.Count < 0 ? -1 : 1;
  llvm::erase_if(Releases, [&](const Release &R) { return IsOld(R.Lock); });
  llvm::erase_if(Memory, [&](const Cell &C) { return IsOld(C.Address); });
  for (Cell &C : Memory)
    if (IsOld(C.Value))
      C.Value = Table.local(TermKind::Unknown, Head, -2, C.Address);
}

Hold *findHold(const Terms &Table, Holds &Locks, TermId Lock) {
  for (Hold &H : Locks)
    if (H.Lock == Lock)
      return H.Count > 0 ? &H : nullptr;
  for (Hold &H : llvm::reverse(Locks))
    if (H.Count > 0 && Table.mayAliasThroughPointer(H.Lock, Lock))
      return &H;
  return nullptr;
}

void addHold(Holds &Locks, const Hold &Change) {
  auto *Known = llvm::find_if(
      Locks, [&](const Hold &H) { return H.Lock == Change.Lock; });
  if (Known == Locks.end())
    return Locks.push_back(Change);
  Known->Count = std::clamp(Known->Count + Change.Count, -budget::LockLevels,
                            budget::LockLevels);
  if (Known->Count == 0)
    Locks.erase(Known);
}

} // namespace wakeproof::sites
