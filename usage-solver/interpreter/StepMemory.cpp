#include "usage-solver/Budgets.h"
#include "usage-solver/interpreter/Step.h"

namespace wakeproof {

using namespace ir;

namespace {
enum HavocKind : uint8_t {
  Clean,
  /// Each cell that has not been written since is of this kind.
  UnsetIsLost,
  UnsetIsInput,
  /// The object was shared, so what was written before is still in its cells.
  AllLost,
};
} // namespace

Value Step::allocate() {
  T.Objects.emplace_back().Origin = T.Frames.back().At;
  return {Value::Address, true, static_cast<uint32_t>(T.Objects.size() - 1), 0};
}

Value Step::global(Symbol Name) {
  const Global *G = P.View->global(Name);
  if (!G || !G->IsThreadLocal)
    return {Value::Address, false, Names.root({Root::Global, Name}), 0};
  auto *It = llvm::lower_bound(T.ThreadLocals, std::pair(Name, Value()),
                               llvm::less_first());
  if (It == T.ThreadLocals.end() || It->first != Name) {
    It = T.ThreadLocals.insert(It, {Name, allocate()});
    // Where it is first used must not tell two states apart.
    T.Objects.back().Origin = 0;
  }
  return T.current(It->second);
}

Value Step::at(Value Object, Key Part) {
  Object = untagged(Object);
  if (Object.Kind == Value::Address)
    Object.Data = Names.extend(Object.Data, Part);
  else if (Object.Kind == Value::Input && Part.Kind == Key::Bookkeeping &&
           Part.Which >= static_cast<int64_t>(Hidden::Low))
    Object = {Value::Address, Object.IsPrivate, Object.Root,
              Names.extend(0, Part)};
  else if (!settled(Object).isZero() && Object.Kind != Value::Lost &&
           Object.Kind != Value::Literal)
    return lost();
  return Object;
}

/// An address that still has a tag leads into the middle of something.
Value Step::untagged(Value Address) const {
  return Address.Kind == Value::Address &&
                 Names.last(Address.Data).Kind == Key::Tag
             ? lost()
             : Address;
}

Value Step::offset(Value Base, Value Distance) {
  if (Base.Kind != Value::Address && Base.Kind != Value::Literal)
    return Base.isZero() || Base.Kind == Value::Lost ? Base : lost();
  Distance = sample(Distance);
  if (Distance.Kind != Value::Integer)
    return Distance.Kind == Value::Lost ? Distance : lost();
  if (Base.Kind == Value::Literal) {
    Base.Data += Distance.Data;
    return Base;
  }
  if (isFolded(Base))
    return stepWithinFolded(Base, Distance.Data);
  const auto [Array, Index] = Names.splitIndex(Base.Data);
  Base.Data = Names.withIndex(Array, Index + Distance.Data);
  return Base;
}

CellId Step::cellOf(Value Address) {
  Address = T.current(Address);
  if (Address.IsPrivate)
    Address.Root = Names.root(
        {Root::Allocated, T.Objects[Address.Root].Origin, Root::Unshared});
  return Names.cell(Address.Root, Address.Data);
}

Change &Step::change(CellId Cell) {
  const auto [It, IsNew] = ChangeIndex.try_emplace(Cell, Result.Changes.size());
  if (IsNew) {
    const FactId Now = Memory(Cell);
    Result.Changes.push_back({Cell, Now, Now});
  }
  return Result.Changes[It->second];
}

Value Step::get(Value Address) {
  Address = T.current(Address);
  if (Address.IsPrivate)
    return T.current(T.Objects[Address.Root].get(Address.Data));
  const CellId Cell = cellOf(Address);
  if (const Value *Count = counter(Cell))
    return *Count;
  return Names.fact(change(Cell).After).Holds;
}

Value *Step::counter(CellId Cell) {
  if (!Counters || !Counters->contains(Cell))
    return nullptr;
  for (OpenCounter &Open : OpenCounters)
    if (Open.Cell == Cell)
      return &Open.Now;
  const Value Any = newInput({0, Count::Unlimited});
  return &OpenCounters.emplace_back(OpenCounter{Cell, Any, Any}).Now;
}

void Step::recordCounts() {
  for (const OpenCounter &Open : OpenCounters) {
    const Range Before = rangeOf(Open.Before);
    const Value Now = settled(Open.Now);
    const bool IsShifted = Now.Kind == Value::Input && Now.IsPrivate &&
                           Now.Root == Open.Before.Root;
    const int64_t Delta = IsShifted ? Now.Data : Now.Data - Before.Low;
    if (Before.Low + Delta < 0 || (!IsShifted && (Now.Kind != Value::Integer ||
                                                  Before.Low != Before.High)))
      limit(Verdict::Bounded, "a counter is not changed by a constant");
    Result.Counts.push_back(
        {Open.Cell, Before.Low, Before.High, Result.Limit ? 0 : Delta});
  }
}

void Step::set(Value Address, Value V) {
  Address = T.current(Address);
  if (Address.IsPrivate)
    return T.Objects[Address.Root].set(Address.Data, V);
  if (Value *Count = counter(cellOf(Address))) {
    *Count = V;
    return;
  }
  V = publish(V);
  Change &C = change(cellOf(Address));
  Result.MayDropRoots |= Names.fact(C.After).Holds.hasRoot();
  C.After = Names.fact(C.Cell, V);
}

/// Gives the object of \p V, and all that it leads to, a name that every thread
/// can use: its site and the lowest serial number that is free.
Value Step::publish(Value V) {
  llvm::SmallVector<uint32_t> Pending;
  auto Name = [&](Value Reference) {
    if (!T.current(Reference).IsPrivate)
      return;
    if (isFolded(Reference))
      refuseFolded();
    PrivateObject &Object = T.Objects[Reference.Root];
    for (uint32_t Serial = 0;; ++Serial) {
      Object.Published = Names.root({Root::Allocated, Object.Origin, Serial});
      const Value Alive =
          at({Value::Address, false, Object.Published, 0}, Hidden::Alive);
      if (Serial == budget::SharedObjectsPerSite)
        cutOff(Verdict::Bounded, "at most " +
                                     llvm::Twine(budget::SharedObjectsPerSite) +
                                     " objects of one kind are shared");
      if (Serial == budget::SharedObjectsPerSite || get(Alive).isZero()) {
        set(Alive, Value::integer(1));
        break;
      }
    }
    Pending.push_back(Reference.Root);
    Result.MayDropRoots = true;
  };
  for (Name(V); !Pending.empty();) {
    const PrivateObject &Object = T.Objects[Pending.pop_back_val()];
    for (const auto &[Path, Content] : Object.Cells) {
      Name(Content);
      set({Value::Address, false, Object.Published, Path}, T.current(Content));
    }
  }
  return T.current(V);
}

bool Step::isRacy(Value Address) {
  return !T.current(Address).IsPrivate &&
         (Context.Mode.Unreduced ||
          Context.Learnt.Racy.contains(Names.cell(cellOf(Address)).Family));
}

/// An operation that may block starts a step, so that a blocked thread stands
/// right at it.
bool Step::mayBlock() {
  Stopped |= Statements != 0 && !InSection;
  return !Stopped;
}

bool Step::mayRace() {
  if (InSection)
    return true;
  if (isJoining())
    return false;
  if (Committed) {
    Stopped = true;
    return false;
  }
  Committed = true;
  Result.IsIndependent = false;
  return true;
}

bool Step::mayAccess(Value Address, bool IsWrite) {
  if (T.current(Address).IsPrivate || InSection)
    return true;
  if (Context.KeepsObjectsApart && T.Held.empty() && Statements != 0 &&
      !(Result.Changes.empty() && Result.Acts.empty())) {
    Stopped = true;
    return false;
  }
  if (isRacy(Address))
    return mayRace();
  Access A{cellOf(Address), IsWrite, {}, T.Children};
  for (const HeldLock &H : T.Held)
    if (!T.current(H.Lock).IsPrivate)
      A.Locks.emplace_back(cellOf(H.Lock), H.IsShared);
  const auto [Last, IsNew] = LastAccess.try_emplace(A.Cell * 2 + IsWrite);
  if (IsNew || Result.Accesses[Last->second] != A) {
    Last->second = Result.Accesses.size();
    Result.Accesses.push_back(std::move(A));
  }
  return true;
}

bool Step::requireAddress(Value Address) {
  if (Address.Kind == Value::Address)
    return true;
  if (settled(Address).isZero()) {
    limit(Verdict::Bounded,
          "runs that use a null pointer here are not followed");
    stop(Ending::Abort);
  } else {
    cutOff(Verdict::Unknown, "it is not known which object is used here");
  }
  return false;
}

void Step::load(const Statement &S) {
  const Value Address = untagged(arg(0));
  if (Address.Kind == Value::Literal) {
    const llvm::StringRef Text = Names.texts()[Address.Root];
    if (static_cast<uint64_t>(Address.Data) > Text.size())
      return next(lost());
    return next(
        Value::integer(static_cast<signed char>(Text.data()[Address.Data])));
  }
  if (Address.Kind != Value::Address && !settled(Address).isZero())
    return next(Address.Kind == Value::Lost ? Address : lost());
  const bool IsQuiet = S.Mode & Quiet;
  if (!requireAddress(Address) || (!IsQuiet && !mayAccess(Address, false)))
    return;
  Value V = get(Address);
  if (S.MayBeHavocked)
    V = readHavocked(Address, V);
  if (V.Kind == Value::StoredZero)
    V = Value();
  // Unseen code seldom redirects a pointer, and the verdict is unknown anyway.
  if (S.IsExposed && !V.isReference())
    V = lost();
  SectionPolls |= InSection && (S.Mode & Polled);
  if (Event *E = Address.IsPrivate || IsQuiet
                     ? nullptr
                     : trace(Action::Read, cellOf(Address)))
    E->Seen = V;
  next(V);
}

void Step::store(const Statement &S) {
  const Value Address = untagged(arg(0));
  if (Address.Kind != Value::Address && !settled(Address).isZero()) {
    limit(Verdict::Unknown, "it is not known which object is written here");
    Result.IsBlind = true;
    return next();
  }
  const bool IsQuiet = S.Mode & Quiet;
  if (!requireAddress(Address) || (!IsQuiet && !mayAccess(Address, true)))
    return;
  const Value V = arg(1);
  if (Trace && P.View->text(S.Name) == "throw")
    trace(Action::Throw);
  if (!Address.IsPrivate && !IsQuiet) {
    const bool WasZero = get(Address).isZero();
    Result.WritesData |= get(Address) != V;
    // The pattern of a spin lock: an exchange sets a flag, a store clears it.
    if (V.Kind == Value::Integer && WasZero != V.isZero() &&
        (WasZero ? InSection && SectionPolls : InSection || (S.Mode & Polled)))
      notePermit(Address, WasZero);
    if (Event *E = trace(Action::Write, cellOf(Address)))
      E->Seen = V;
  }
  set(Address,
      S.MayBeHavocked && V.isZero() ? Value::of(Value::StoredZero, 0) : V);
  next();
}

void Step::havoc(const Statement &S) {
  Value Object = arg(0);
  if (Object.Kind != Value::Address)
    return next();
  Object.Data = Names.splitIndex(Object.Data).first;
  const Value Mark = at(Object, Hidden::Havoc);
  if (!mayAccess(Mark, true))
    return;
  HavocKind Kind = AllLost;
  if (Object.IsPrivate) {
    Kind = S.Mode & WithInput ? UnsetIsInput : UnsetIsLost;
    llvm::erase_if(T.Objects[Object.Root].Cells, [&](const auto &Cell) {
      return Names.isWithin(Cell.first, Object.Data) &&
             Names.last(Cell.first).Kind != Key::Bookkeeping &&
             Cell.second.Kind != Value::Class;
    });
  }
  set(Mark, Value::integer(Kind));
  next();
}

Value Step::readHavocked(Value Address, Value Stored) {
  if (Stored.Kind == Value::Class)
    return Stored;
  for (Value Outer = Address;; Outer.Data = Names.parent(Outer.Data)) {
    const auto Kind = static_cast<HavocKind>(get(Outer, Hidden::Havoc).Data);
    if (Kind == AllLost || (Kind == UnsetIsLost && Stored.isZero()))
      return lost();
    if (Kind == UnsetIsInput && Stored.isZero()) {
      Stored = anyNumber({INT64_MIN, INT64_MAX});
      if (Stored.isZero())
        Stored = Value::of(Value::StoredZero, 0);
      set(Address, Stored);
    }
    if (Outer.Data == 0)
      return T.current(Stored);
  }
}

} // namespace wakeproof
