#include "usage-solver/interpreter/Memory.h"

#include "usage-solver/Budgets.h"

#include "llvm/Support/MathExtras.h"

namespace wakeproof::step {

using namespace ir;

int64_t saturatingAdd(int64_t A, int64_t B) {
  int64_t Sum = 0;
  if (llvm::AddOverflow(A, B, Sum))
    return B < 0 ? INT64_MIN : INT64_MAX;
  return Sum;
}

Value Memory::operand(Operand Source) {
  switch (Source.Kind) {
  case Operand::Register:
    return T.current(T.Regs[T.Frames.back().FirstReg + Source.Value]);
  case Operand::Integer:
    return Value::integer(Source.Value);
  case Operand::Global:
    return global(Source.Value);
  case Operand::Function:
    return Value::of(Value::Function, Source.Value);
  case Operand::Class:
    return Value::of(Value::Class, Source.Value);
  case Operand::Literal:
    return {Value::Literal, false, Names.text(P.View->text(Source.Value)), 0};
  }
  llvm_unreachable("unknown operand");
}

Value Memory::allocate() {
  T.Objects.emplace_back().Origin = T.Frames.back().At;
  return {Value::Address, true, static_cast<uint32_t>(T.Objects.size() - 1), 0};
}

Value Memory::global(Symbol Name) {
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

Value Memory::at(Value Object, Key Part) {
  Object = untagged(Object);
  if (Object.Kind == Value::Address)
    Object.Data = Names.extend(Object.Data, Part);
  else if (Object.Kind == Value::Input && Part.Kind == Key::Bookkeeping &&
           Part.Which >= static_cast<int64_t>(Hidden::Low))
    Object = {Value::Address, Object.IsPrivate, Object.Root,
              Names.extend(0, Part)};
  else if (!settled(Object).isZero() && Object.Kind != Value::Lost &&
           Object.Kind != Value::Literal)
    return Tx.lost();
  return Object;
}

/// Returns a lost value for an address that still has a tag, since it names no
/// cell.
Value Memory::untagged(Value Address) const {
  return Address.Kind == Value::Address &&
                 Names.last(Address.Data).Kind == Key::Tag
             ? Tx.lost()
             : Address;
}

Change &Memory::change(CellId Cell) {
  assert((!Counters || !Counters->contains(Cell)) &&
         "a counter is in Edge::Counts only");
  const auto [It, IsNew] = ChangeIndex.try_emplace(Cell, Result.Changes.size());
  if (IsNew) {
    const FactId Now = Shared(Cell);
    Result.Changes.push_back({Cell, Now, Now});
  }
  return Result.Changes[It->second];
}

Value Memory::get(Value Address) {
  Address = T.current(Address);
  if (Address.IsPrivate)
    return T.current(T.Objects[Address.Root].get(Address.Data));
  const CellId Cell = Tx.cellOf(Address);
  if (const Value *Count = counter(Cell))
    return *Count;
  return Names.fact(change(Cell).After).Holds;
}

void Memory::set(Value Address, Value V) {
  Address = T.current(Address);
  if (Address.IsPrivate)
    return T.Objects[Address.Root].set(Address.Data, V);
  if (Value *Count = counter(Tx.cellOf(Address))) {
    *Count = V;
    return;
  }
  V = publish(V);
  assert(!V.IsPrivate && "no shared cell leads to a private object");
  Change &C = change(Tx.cellOf(Address));
  Result.MayDropRoots |= Names.fact(C.After).Holds.hasRoot();
  C.After = Names.fact(C.Cell, V);
}

Value *Memory::counter(CellId Cell) {
  if (!Counters || !Counters->contains(Cell))
    return nullptr;
  for (OpenCounter &Open : OpenCounters)
    if (Open.Cell == Cell)
      return &Open.Now;
  const Value Any = newInput({0, Count::Unlimited});
  return &OpenCounters.emplace_back(OpenCounter{Cell, Any, Any}).Now;
}

bool Memory::isCounterValue(Value Input) const {
  return Input.IsPrivate &&
         llvm::any_of(OpenCounters, [&](const OpenCounter &C) {
           return C.Before.Root == Input.Root;
         });
}

void Memory::recordCounts() {
  for (const OpenCounter &Open : OpenCounters) {
    const Range Before = rangeOf(Open.Before);
    const Value Now = settled(Open.Now);
    const bool IsShifted = Now.Kind == Value::Input && Now.IsPrivate &&
                           Now.Root == Open.Before.Root;
    const int64_t Delta = IsShifted ? Now.Data : Now.Data - Before.Low;
    if (Before.Low + Delta < 0 || (!IsShifted && (Now.Kind != Value::Integer ||
                                                  Before.Low != Before.High)))
      Tx.limit(Verdict::Bounded, "a counter is not changed by a constant");
    Result.Counts.push_back(
        {Open.Cell, Before.Low, Before.High, Result.Limit ? 0 : Delta});
  }
}

/// Gives the object of \p V, and all that it leads to, a name that every thread
/// can use: its site and the lowest serial number that is free.
Value Memory::publish(Value V) {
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
        Tx.cutOff(Verdict::Bounded,
                  "at most " + llvm::Twine(budget::SharedObjectsPerSite) +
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

bool Memory::requireAddress(Value Address) {
  if (Address.Kind == Value::Address)
    return true;
  if (settled(Address).isZero()) {
    Tx.limit(Verdict::Bounded,
             "runs that use a null pointer here are not followed");
    Tx.stop(Ending::Abort);
  } else {
    Tx.cutOff(Verdict::Unknown, "it is not known which object is used here");
  }
  return false;
}

Value Memory::newInput(Range Bounds) {
  if (Bounds.Low == Bounds.High)
    return Value::integer(Bounds.Low);
  Value Input = allocate();
  Input.Kind = Value::Input;
  set(Input, Hidden::Low, Bounds.Low);
  set(Input, Hidden::High, Bounds.High);
  return Input;
}

Range Memory::rangeOf(Value Input) {
  return {saturatingAdd(get(Input, Hidden::Low).Data, Input.Data),
          saturatingAdd(get(Input, Hidden::High).Data, Input.Data)};
}

Value Memory::settled(Value V) {
  if (V.Kind != Value::Input)
    return V;
  const Range R = rangeOf(V);
  return R.Low == R.High ? Value::integer(R.Low) : T.current(V);
}

bool Memory::isFolded(Value Address) const {
  return Mode.Folds && Address.IsPrivate &&
         llvm::any_of(T.Objects[Address.Root].Cells, [&](const auto &Cell) {
           return Names.last(Cell.first) == Key::hidden(Hidden::Repeats);
         });
}

void Memory::refuseFolded() {
  Tx.cutOff(Verdict::Bounded,
            "an array of run-time length is not just walked through");
}

Value Memory::groupObject(GroupId G) {
  return {Value::Address, false, Names.root({Root::Group, G}), 0};
}

Value Memory::pointInTime() {
  Value Time = allocate();
  Time.Kind = Value::Clock;
  // Where it was read must not tell two states apart.
  T.Objects.back().Origin = 0;
  return Time;
}

} // namespace wakeproof::step
