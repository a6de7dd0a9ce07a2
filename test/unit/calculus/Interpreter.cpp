#include "test/unit/calculus/Interpreter.h"

#include <cstdint>
#include <cstdlib>
#include <deque>
#include <string_view>
#include <unordered_map>

namespace wakeproof::calculus {
namespace {

constexpr int MaxThreads = 6;
constexpr int MaxObjects = 8;
constexpr int MaxLevels = 6;
constexpr int MaxNumber = 4;
constexpr size_t MaxStates = 4000;

struct Thread {
  bool IsAlive = false;
  /// It stands at the paper's wait(x, Levels).
  bool IsAsleep = false;
  int16_t At = 0;
  /// Unless it is asleep, acq(x) this many times comes before the term.
  int16_t Levels = 0;
  int16_t WaitedOn = 0;
  int16_t N = 0;
  std::array<int16_t, NumVariables> Objects{};
};

struct Lock {
  int16_t Owner = 0;
  int16_t Levels = 0;
};

/// A thread keeps its index for life.
struct State {
  std::array<Thread, MaxThreads> Threads;
  std::array<Lock, MaxObjects> Heap;
  int16_t NumThreads = 1;
  int16_t NumObjects = NumVariables;
};
static_assert(std::has_unique_object_representations_v<State>);

class Interpreter {
public:
  explicit Interpreter(const Program &P) : P(P) {}

  std::optional<Behaviour> run() {
    State Start;
    Start.Threads[0] = {.IsAlive = true,
                        .At = static_cast<int16_t>(P.Main),
                        .Objects = {0, 1, 2}};
    intern(Start);
    for (Current = 0; Current < States.size(); ++Current) {
      for (Mover = 0; Mover < States[Current].NumThreads; ++Mover)
        if (States[Current].Threads[Mover].IsAlive)
          reduce(States[Current]);
      if (IsTooLarge || States.size() > MaxStates)
        return std::nullopt;
    }
    for (int T = 0; T < MaxThreads; ++T)
      Result.GetsStuck |= getsStuck(T);
    return Result;
  }

private:
  size_t intern(const State &S) {
    const std::string_view Bytes(
        reinterpret_cast<const char *>(&States.emplace_back(S)), sizeof S);
    const auto [It, IsNew] = Index.try_emplace(Bytes, States.size() - 1);
    if (IsNew)
      Predecessors.emplace_back();
    else
      States.pop_back();
    return It->second;
  }

  void moveTo(const State &S) {
    const size_t Target = intern(S);
    Predecessors[Target].push_back(Current);
    CanMoveIn[Mover].push_back(Current);
  }

  /// R-ACQ-1 and R-ACQ-2.
  void acquire(State &S, int Object) {
    Lock &L = S.Heap[Object];
    if (L.Levels > 0 && L.Owner != Mover)
      return;
    L.Owner = Mover;
    IsTooLarge |= ++L.Levels > MaxLevels;
    moveTo(S);
  }

  /// R-NFY-1, R-NFY-2 and R-NFYALL.
  void notify(State &S, int Object, bool WakesAll) {
    bool HasSleeper = false;
    for (Thread &Sleeper : S.Threads) {
      if (!Sleeper.IsAsleep || Sleeper.WaitedOn != Object)
        continue;
      Result.Wakes = HasSleeper = true;
      Sleeper.IsAsleep = false;
      if (!WakesAll) {
        moveTo(S);
        Sleeper.IsAsleep = true;
      }
    }
    if (WakesAll || !HasSleeper)
      moveTo(S);
  }

  void useHeldObject(State &S, Term::Sort Action, int16_t Object) {
    Lock &L = S.Heap[Object];
    Thread &Self = S.Threads[Mover];
    if (L.Levels == 0 || L.Owner != Mover) {
      Result.Misuses = true;
    } else if (Action == Term::Rel) {
      if (--L.Levels == 0)
        L = {};
      moveTo(S);
    } else if (Action == Term::Wait) {
      Self.IsAsleep = true;
      Self.WaitedOn = Object;
      Self.Levels = L.Levels;
      L = {};
      moveTo(S);
    } else {
      notify(S, Object, Action == Term::NotifyAll);
    }
  }

  void call(Thread &Self, const Term &T) {
    const auto Objects = Self.Objects;
    for (int V = 0; V < NumVariables; ++V)
      Self.Objects[V] = Objects[T.Args[V]];
    if (T.Number == Term::Decrement)
      --Self.N;
    else if (T.Number != Term::Keep)
      Self.N = static_cast<int16_t>(T.Number);
    IsTooLarge |= std::abs(Self.N) > MaxNumber;
  }

  void reduce(State S) {
    Thread &Self = S.Threads[Mover];
    if (Self.IsAsleep)
      return;
    if (Self.Levels > 0) {
      const int Object = Self.WaitedOn;
      if (--Self.Levels == 0)
        Self.WaitedOn = 0;
      return acquire(S, Object);
    }
    const Term &T = P.Terms[Self.At];
    const int16_t Object = Self.Objects[T.Variable];
    const auto Else = static_cast<int16_t>(T.Other);
    Self.At = static_cast<int16_t>(T.Next);
    switch (T.Kind) {
    case Term::Acq:
      return acquire(S, Object);
    case Term::Rel:
    case Term::Wait:
    case Term::Notify:
    case Term::NotifyAll:
      return useHeldObject(S, T.Kind, Object);
    case Term::Done:
      for (const Lock &L : S.Heap)
        Result.Leaks |= L.Levels > 0 && L.Owner == Mover;
      Self = {};
      break;
    case Term::Idle:
    case Term::Yield:
      break;
    case Term::New:
      IsTooLarge |= S.NumObjects == MaxObjects;
      Self.Objects[T.Variable] = S.NumObjects++;
      break;
    case Term::Fork:
      IsTooLarge |= S.NumThreads == MaxThreads;
      if (IsTooLarge)
        return;
      S.Threads[S.NumThreads] = Self;
      S.Threads[S.NumThreads++].At = Else;
      break;
    case Term::IfFree:
      moveTo(S);
      Self.At = Else;
      break;
    case Term::IfConstant:
      Self.At = T.Number != 0 ? Self.At : Else;
      break;
    case Term::IfPositive:
      Self.At = Self.N > 0 ? Self.At : Else;
      break;
    case Term::IfSame:
      Self.At = Object == Self.Objects[T.Number] ? Self.At : Else;
      break;
    case Term::Call:
      call(Self, T);
      break;
    }
    moveTo(S);
  }

  bool getsStuck(int T) const {
    std::vector<bool> WillMove(States.size());
    for (std::vector<size_t> Work = CanMoveIn[T]; !Work.empty();) {
      const size_t S = Work.back();
      Work.pop_back();
      if (!WillMove[S])
        Work.insert(Work.end(), Predecessors[S].begin(), Predecessors[S].end());
      WillMove[S] = true;
    }
    for (size_t S = 0; S < States.size(); ++S)
      if (States[S].Threads[T].IsAlive && !WillMove[S])
        return true;
    return false;
  }

  const Program &P;
  std::deque<State> States;
  std::unordered_map<std::string_view, size_t> Index;
  std::vector<std::vector<size_t>> Predecessors;
  std::array<std::vector<size_t>, MaxThreads> CanMoveIn;
  size_t Current = 0;
  int16_t Mover = 0;
  bool IsTooLarge = false;
  Behaviour Result;
};

} // namespace

std::optional<Behaviour> interpret(const Program &P) {
  return Interpreter(P).run();
}

} // namespace wakeproof::calculus
