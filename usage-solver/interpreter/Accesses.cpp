#include "usage-solver/interpreter/Accesses.h"

#include "usage-solver/interpreter/ThreadControl.h"

namespace wakeproof::step {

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

/// Goes into the field that \p S names, or out of it. A list's head is no field
/// of an element, but list macros pretend so: that object ends in a field with
/// no name, and all it can do is to lead back.
static std::optional<Value> member(Catalog &Names, Value Address,
                                   const Statement &S) {
  const Key Field{Key::Field, S.Name};
  const Key Pretended{Key::Field, 0};
  const PathId Path = Address.Data;
  if (Path != 0 && Names.last(Path) == Pretended) {
    if ((S.Mode & Outward) || Names.last(Names.parent(Path)) != Field)
      return std::nullopt;
    Address.Data = Names.parent(Names.parent(Path));
  } else if (!(S.Mode & Outward)) {
    Address.Data = Names.extend(Path, Field);
  } else if (Path != 0 && Names.last(Path) == Field) {
    Address.Data = Names.parent(Path);
  } else {
    Address.Data = Names.extend(Names.extend(Path, Field), Pretended);
  }
  return Address;
}

Value Accesses::copy(const Statement &S) {
  auto IsLimit = [&](Operand Arg) {
    const Value V = Mem.operand(Arg);
    return V.Kind == Value::Integer && V.Data >= LeastLimit;
  };
  if (S.Args.size() > 1 && llvm::all_of(llvm::drop_begin(S.Args), IsLimit))
    return Mem.arg(1);
  Value V = Mem.arg(0);
  if ((S.Mode & OnlyReference) && V.Kind != Value::Address &&
      V.Kind != Value::Function)
    return {};
  if ((S.Mode & ToEnclosing) && V.Kind == Value::Address && V.Data != 0 &&
      Names.last(V.Data) == Key{Key::Field, S.Name})
    V.Data = Names.parent(V.Data);
  return V;
}

Value Accesses::field(const Statement &S) {
  if (const Value Object = Mem.untagged(Mem.arg(0));
      Object.Kind == Value::Address)
    return member(Names, Object, S).value_or(Tx.lost());
  return Mem.at(Mem.arg(0), {Key::Field, S.Name});
}

Value Accesses::offset(Value Base, Value Distance) {
  if (Base.Kind != Value::Address && Base.Kind != Value::Literal)
    return Base.isZero() || Base.Kind == Value::Lost ? Base : Tx.lost();
  Distance = In.sample(Distance);
  if (Distance.Kind != Value::Integer)
    return Distance.Kind == Value::Lost ? Distance : Tx.lost();
  if (Base.Kind == Value::Literal) {
    Base.Data += Distance.Data;
    return Base;
  }
  if (Mem.isFolded(Base))
    return Fold.stepWithinFolded(Base, Distance.Data);
  const auto [Array, Index] = Names.splitIndex(Base.Data);
  Base.Data = Names.withIndex(Array, Index + Distance.Data);
  return Base;
}

void Accesses::load(const Statement &S) {
  const Value Address = Mem.untagged(Mem.arg(0));
  if (Address.Kind == Value::Literal) {
    const llvm::StringRef Text = Names.texts()[Address.Root];
    if (static_cast<uint64_t>(Address.Data) > Text.size())
      return Tx.next(Tx.lost());
    return Tx.next(
        Value::integer(static_cast<signed char>(Text.data()[Address.Data])));
  }
  if (Address.Kind != Value::Address && !Mem.settled(Address).isZero())
    return Tx.next(Address.Kind == Value::Lost ? Address : Tx.lost());
  const bool IsQuiet = S.Mode & Quiet;
  if (!Mem.requireAddress(Address) ||
      (!IsQuiet && !Tx.claimAccess(Address, false)))
    return;
  Value V = read(S, Address);
  // Unseen code seldom redirects a pointer, and the verdict is unknown anyway.
  if (S.IsExposed && !V.isReference())
    V = Tx.lost();
  if (S.Mode & Polled)
    Tx.notePoll();
  Result.Polls |= !Address.IsPrivate && !IsQuiet && !V.isReference() &&
                  ((S.Mode & Polled) || !T.Held.empty());
  if (Event *E = Address.IsPrivate || IsQuiet
                     ? nullptr
                     : Tx.trace(Action::Read, Tx.cellOf(Address)))
    E->Seen = V;
  Tx.next(V);
}

void Accesses::store(const Statement &S) {
  const Value Address = Mem.untagged(Mem.arg(0));
  if (Address.Kind != Value::Address && !Mem.settled(Address).isZero()) {
    Clobber.storeAnywhere(S);
    return Tx.next();
  }
  const bool IsQuiet = S.Mode & Quiet;
  if (!Mem.requireAddress(Address) ||
      (!IsQuiet && !Tx.claimAccess(Address, true)))
    return;
  const Value V = Mem.arg(1);
  if (S.Mode & StartsThrow)
    Tx.trace(Action::Throw);
  if (!Address.IsPrivate && !IsQuiet) {
    const bool WasZero = Mem.get(Address).isZero();
    Result.WritesData |= Mem.get(Address) != V;
    // The pattern of a spin lock: an exchange sets a flag, a store clears it.
    if (V.Kind == Value::Integer && WasZero != V.isZero() &&
        (WasZero ? Tx.inPollingSection() : Tx.inSection() || (S.Mode & Polled)))
      Sync.notePermit(Address, WasZero);
    if (Event *E = Tx.trace(Action::Write, Tx.cellOf(Address)))
      E->Seen = V;
  }
  if (Mode.TracksPermits && IsQuiet && !Address.IsPrivate &&
      Mem.get(Address) != V)
    Result.Configures.emplace_back(Tx.clientCall(), Tx.cellOf(Address));
  if (Mode.TracksPermits && V.Kind == Value::Handle &&
      losesThread(Mem.get(Address), V))
    Result.LosesThread = Tx.clientCall();
  if (Tx.inSection())
    UndoLog.emplace_back(Address, Mem.get(Address));
  Mem.set(Address,
          S.MayBeHavocked && V.isZero() ? Value::of(Value::StoredZero, 0) : V);
  Tx.next();
}

/// Whether the handle \p New, of a thread that this step has forked, replaces
/// the handle \p Old of one that has yet to be joined.
bool Accesses::losesThread(Value Old, Value New) {
  if (Old.Kind != Value::Handle || Result.Acts.empty() ||
      Result.Acts.back().Kind != Act::Fork)
    return false;
  if (Names.group(Old.Data).KnownBy != Identity::Named)
    return Mem.flag(Old.Data, Hidden::Unjoined) > (Old == New ? 1 : 0);
  const int64_t Now = Mem.flag(Old.Data, Hidden::Status);
  return Old != New && (Now == Running || Now == Ended);
}

void Accesses::undoStores() {
  for (const auto &[Address, Old] : llvm::reverse(UndoLog))
    Mem.set(Address, Old);
}

void Accesses::havoc(const Statement &S) {
  Value Object = Mem.arg(0);
  if (Object.Kind != Value::Address)
    return Tx.next();
  Object.Data = Names.splitIndex(Object.Data).first;
  const Value Mark = Mem.at(Object, Hidden::Havoc);
  if (!Tx.claimAccess(Mark, true))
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
  Mem.set(Mark, Value::integer(Kind));
  Tx.next();
}

Value Accesses::read(const Statement &S, Value Address) {
  Value V = Mem.get(Address);
  if (S.MayBeHavocked)
    V = readHavocked(Address, V);
  return Clobber.read(S, V.Kind == Value::StoredZero ? Value() : V);
}

Value Accesses::readHavocked(Value Address, Value Stored) {
  if (Stored.Kind == Value::Class)
    return Stored;
  for (Value Outer = Address;; Outer.Data = Names.parent(Outer.Data)) {
    const auto Kind =
        static_cast<HavocKind>(Mem.get(Outer, Hidden::Havoc).Data);
    if (Kind == AllLost || (Kind == UnsetIsLost && Stored.isZero()))
      return Tx.lost();
    if (Kind == UnsetIsInput && Stored.isZero()) {
      Stored = Mem.newInput({INT64_MIN, INT64_MAX});
      if (Stored.isZero())
        Stored = Value::of(Value::StoredZero, 0);
      Mem.set(Address, Stored);
    }
    if (Outer.Data == 0)
      return T.current(Stored);
  }
}

} // namespace wakeproof::step
