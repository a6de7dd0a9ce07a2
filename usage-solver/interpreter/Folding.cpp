#include "usage-solver/interpreter/Folding.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/ir/Arithmetic.h"

#include <map>
#include <set>

namespace wakeproof::step {

using namespace ir;

namespace {

/// A private array, taken apart.
class Elements {
public:
  using Content = std::map<llvm::SmallVector<Key>, Value>;

  Elements(Catalog &Names, ThreadState &T, uint32_t Object, PathId Base)
      : Names(Names), T(T), Object(Object), Base(Names.keys(Base)) {
    for (const auto &[Path, V] : T.Objects[Object].Cells)
      if (const auto Part = split(Path))
        At[Part->first][Part->second] = V;
    forEachAddress([&](Value &V) {
      if (const auto Part = split(V.Data))
        Pointed.insert(Part->first);
    });
  }

  /// Moves the elements from \p First on by \p Distance, with their addresses.
  void shift(int64_t First, int64_t Distance) {
    auto Moved = [&](int64_t Index) {
      return Index < First ? Index : Index + Distance;
    };
    store();
    forEachAddress([&](Value &V) {
      if (const auto Part = split(V.Data))
        V.Data = join(Moved(Part->first), Part->second);
    });
    std::map<int64_t, Content> Shifted;
    for (const auto &[Path, V] : T.Objects[Object].Cells)
      if (const auto Part = split(Path))
        Shifted[Moved(Part->first)][Part->second] = V;
    At = std::move(Shifted);
    std::set<int64_t> Targets;
    for (const int64_t Index : Pointed)
      Targets.insert(Moved(Index));
    Pointed = std::move(Targets);
    store();
  }
  void store() {
    PrivateObject &Array = T.Objects[Object];
    Array.Cells.clear();
    for (const auto &[Index, Cells] : At)
      for (const auto &[Rest, V] : Cells)
        Array.set(join(Index, Rest), V);
  }

  /// The number of the counter of an element's repeats, or 0.
  int64_t counterOf(int64_t Index) {
    const auto It = At[Index].find(marker());
    return It == At[Index].end() ? 0 : It->second.Data;
  }
  Content plain(int64_t Index) {
    Content Cells = At[Index];
    Cells.erase(marker());
    return Cells;
  }
  static llvm::SmallVector<Key> marker() {
    return {Key::hidden(Hidden::Repeats)};
  }

  std::map<int64_t, Content> At;
  std::set<int64_t> Pointed;
  /// The object holds nothing but the array.
  bool IsWhole = true;

private:
  std::optional<std::pair<int64_t, llvm::SmallVector<Key>>> split(PathId Path) {
    const llvm::SmallVector<Key> Keys = Names.keys(Path);
    llvm::ArrayRef<Key> Rest = Keys;
    if (!Rest.take_front(Base.size()).equals(Base)) {
      IsWhole = false;
      return std::nullopt;
    }
    Rest = Rest.drop_front(Base.size());
    const bool HasIndex = !Rest.empty() && Rest.front().Kind == Key::Index;
    return {{HasIndex ? Rest.front().Which : 0,
             llvm::to_vector(Rest.drop_front(HasIndex))}};
  }
  PathId join(int64_t Index, llvm::ArrayRef<Key> Rest) {
    auto Extend = [&](PathId Path, llvm::ArrayRef<Key> Keys) {
      for (const Key Part : Keys)
        Path = Names.extend(Path, Part);
      return Path;
    };
    return Extend(Names.withIndex(Extend(0, Base), Index), Rest);
  }
  void forEachAddress(llvm::function_ref<void(Value &)> Visit) {
    forEachLiveValue(Names.Code, T, [&](Value &V) {
      if (V.Kind == Value::Address && V.IsPrivate && V.Root == Object)
        Visit(V);
    });
  }

  Catalog &Names;
  ThreadState &T;
  uint32_t Object;
  llvm::SmallVector<Key> Base;
};

/// Whether the code of a loop only counts \p Index up and compares it with
/// \p Bound, so that nothing but their difference matters.
bool onlyComparesWith(const Program &P, Site Head, Site Latch, Reg Index,
                      Reg Bound) {
  const llvm::ArrayRef<Statement> Loop =
      llvm::ArrayRef(P.Code).slice(Head, Latch - Head);
  auto Carries = [](const Statement &S) {
    return S.Opcode == Op::Copy || S.Opcode == Op::Wrap ||
           (S.Opcode == Op::Binary && S.mode<BinaryOp>() == BinaryOp::Add &&
            !S.Args[1].isReg());
  };
  llvm::DenseMap<int64_t, Reg> Origins = {{Index, Index}, {Bound, Bound}};
  auto OriginOf = [&](Operand Arg) {
    const auto It = Arg.isReg() ? Origins.find(Arg.Value) : Origins.end();
    return It == Origins.end() ? NoReg : It->second;
  };
  for (const Statement &S : Loop) {
    const Reg From = Carries(S) ? OriginOf(S.Args[0]) : NoReg;
    if (From != NoReg && S.Dst != NoReg)
      Origins.try_emplace(S.Dst, From);
  }
  auto LeavesWithThem = [&](Site To) {
    return To != NoSite && (To < Head || To > Latch) &&
           llvm::any_of(llvm::make_first_range(Origins),
                        [&](int64_t R) { return P.Code[To].Live.test(R); });
  };
  return llvm::all_of(Loop, [&](const Statement &S) {
    const Reg Written = S.Dst == NoReg ? NoReg : OriginOf(Operand::reg(S.Dst));
    if (Carries(S))
      return S.Dst == NoReg || Written == OriginOf(S.Args[0]);
    if (Written != NoReg || LeavesWithThem(S.Target) || LeavesWithThem(S.Else))
      return false;
    if (S.Opcode == Op::Binary && isComparison(S.mode<BinaryOp>()))
      return (OriginOf(S.Args[0]) == NoReg) == (OriginOf(S.Args[1]) == NoReg);
    return llvm::all_of(S.Args,
                        [&](Operand Arg) { return OriginOf(Arg) == NoReg; });
  });
}

} // namespace

Value Folding::repeatCounter(int64_t Counter) {
  return Mem.at(Mem.groupObject(T.Group), Key{Key::Index, Counter});
}

Value Folding::stepWithinFolded(Value Base, int64_t Distance) {
  const auto [Array, From] = Names.splitIndex(Base.Data);
  int64_t To = From + Distance;
  Base.Data = Names.withIndex(Array, To);
  if (std::abs(Distance) > 1)
    Mem.refuseFolded();
  const Value Counter = Mem.get(Base, Hidden::Repeats);
  if (Tx.isStopped() || Counter.isZero())
    return Base;
  if (!Val.testPositive(repeatCounter(Counter.Data))) {
    Mem.set(Base, Hidden::Repeats, 0);
    return Base;
  }
  Val.add(repeatCounter(Counter.Data), -1);
  Elements Parts(Names, T, Base.Root, Array);
  const int64_t Run = To;
  To += Distance < 0;
  Parts.shift(To, 1);
  Parts.At[To] = Parts.plain(Distance < 0 ? Run : Run + 1);
  Parts.store();
  Base.Data = Names.withIndex(Array, To);
  return Base;
}

void Folding::foldArray(uint32_t Object, PathId Array,
                        llvm::DenseSet<int64_t> &Counters) {
  Elements Parts(Names, T, Object, Array);
  for (int64_t Index = 1; Parts.IsWhole && Index < *Parts.Pointed.rbegin();) {
    const int64_t Own = Parts.counterOf(Index);
    const int64_t Next = Parts.counterOf(Index + 1);
    if (Parts.Pointed.contains(Index) || Parts.Pointed.contains(Index + 1) ||
        (Own && Next) || Parts.plain(Index) != Parts.plain(Index + 1)) {
      ++Index;
      continue;
    }
    int64_t Counter = Own + Next;
    if (Counter == 0) {
      for (Counter = 1; !Counters.insert(Counter).second;)
        ++Counter;
      // An array may have died with repeats left.
      if (Val.testPositive(repeatCounter(Counter)))
        Mem.refuseFolded();
    }
    Val.add(repeatCounter(Counter), 1);
    Parts.At[Index][Elements::marker()] = Value::integer(Counter);
    Parts.At.erase(Index + 1);
    Parts.shift(Index + 2, -1);
  }
}

/// `for (i = 0; i < n; ++i)` becomes a count-down of n.
void Folding::foldLoopIndex() {
  const Frame &Top = T.Frames.back();
  const Site Latch = Result.Outermost.Latch;
  if (Latch == NoSite || P.Code[Latch].Target != Top.At)
    return;
  for (const Reg Index : Tx.statement().Live.set_bits())
    for (const Reg Bound : Tx.statement().Live.set_bits()) {
      Value &I = T.Regs[Top.FirstReg + Index];
      Value &N = T.Regs[Top.FirstReg + Bound];
      if (I.Kind == Value::Integer && I.Data > 0 && N.Kind == Value::Input &&
          Mem.rangeOf(N).Low >= I.Data &&
          onlyComparesWith(P, Top.At, Latch, Index, Bound))
        N.Data -= std::exchange(I.Data, 0);
    }
}

/// Moves the offset of each input into its range, so that all rounds of a
/// count-down have the same state.
void Folding::foldInputs() {
  llvm::MapVector<uint32_t, llvm::SmallVector<Value *, 1>> Uses;
  forEachLiveValue(P, T, [&](Value &V) {
    if (V.Kind == Value::Input && V.IsPrivate)
      Uses[V.Root].push_back(&V);
  });
  for (const auto &List : llvm::make_second_range(Uses)) {
    const Value Input = *List.front();
    const Range R = Mem.rangeOf(Input);
    if (Input.Data == 0 || !Mem.get(Input, Hidden::Parent).isZero() ||
        !Mem.get(Input, Hidden::FirstDerived).isZero() ||
        llvm::any_of(List,
                     [&](const Value *V) { return V->Data != Input.Data; }))
      continue;
    for (Value *V : List)
      V->Data = 0;
    Mem.set(Input, Hidden::Low, R.Low);
    Mem.set(Input, Hidden::High,
            R.High < budget::FoldedInputBound ? R.High
            : R.High <= INT32_MAX             ? INT32_MAX
                                              : INT64_MAX);
  }
}

void Folding::fold() {
  assert(Mode.Folds && T.Group == FirstThread);
  foldLoopIndex();
  foldInputs();
  llvm::MapVector<uint32_t, PathId> Arrays;
  llvm::DenseSet<int64_t> Counters;
  forEachLiveValue(P, T, [&](Value &V) {
    if (V.Kind != Value::Address || !V.IsPrivate)
      return;
    for (const auto &[Path, Content] : T.Objects[V.Root].Cells)
      if (Names.last(Path) == Key::hidden(Hidden::Repeats))
        Counters.insert(Content.Data);
    // The outermost index is the one that counts.
    for (PathId Path = V.Data; Path != 0; Path = Names.parent(Path))
      if (Names.last(Path).Kind == Key::Index)
        Arrays[V.Root] = Names.parent(Path);
  });
  for (const auto &[Object, Array] : Arrays)
    foldArray(Object, Array, Counters);
}

} // namespace wakeproof::step
