#include "test/unit/calculus/Usage.h"

#include <algorithm>
#include <set>

namespace wakeproof::calculus {
namespace {

constexpr size_t MaxTypes = 300;
constexpr size_t MaxComponents = 5;

/// The prefix or sum that a parallel component starts with, and its parts.
struct Component {
  Usage::Sort Kind;
  int Left;
  int Right;

  auto operator<=>(const Component &) const = default;
};

/// Modulo congruence: components are unfolded and sorted, and none is 0.
/// U-ACQ-2 and U-REL-2 do not bear on reliability, so the counter is 0 or 1.
struct Type {
  bool IsLocked = false;
  std::multiset<Component> Parts;

  bool has(Usage::Sort Kind) const {
    return std::ranges::any_of(
        Parts, [&](const Component &C) { return C.Kind == Kind; });
  }
  Type without(const Component &C) const {
    Type Rest = *this;
    Rest.Parts.erase(Rest.Parts.find(C));
    return Rest;
  }
  auto operator<=>(const Type &) const = default;
};

class Reduction {
public:
  explicit Reduction(const Usage &U) : U(U) {}

  std::optional<bool> isReliable() {
    bool Holds = true;
    const auto IsUnlocked = [](const Type &T) { return !T.IsLocked; };
    const auto Notifies = [](const Type &T) {
      return T.has(Usage::Notify) || T.has(Usage::NotifyAll);
    };
    reaches(with({}, U.Root), [&](const Type &T) {
      for (const Component &C : T.Parts) {
        if (Holds && C.Kind == Usage::Acq)
          Holds = reaches(T.without(C), IsUnlocked);
        if (Holds && C.Kind == Usage::Waiting && !T.IsLocked)
          Holds = reaches(T.without(C), Notifies);
      }
      // Going on shows whether the usage is bounded.
      return false;
    });
    return IsTooLarge ? std::nullopt : std::optional(Holds);
  }

private:
  Type with(Type T, int Index) const {
    const auto [Kind, Left, Right] = U.Nodes[Index];
    if (Kind == Usage::Mu)
      return with(std::move(T), Left);
    if (Kind == Usage::Parallel)
      return with(with(std::move(T), Left), Right);
    if (Kind != Usage::Zero)
      T.Parts.insert({Kind, Left, Right});
    return T;
  }

  static Type woken(const Type &T, const Component &Sleeper) {
    Type Result = T.without(Sleeper);
    Result.Parts.insert({Usage::Acq, Sleeper.Left, 0});
    return Result;
  }

  static bool isWaitFree(const Type &T) {
    return std::ranges::all_of(T.Parts, [](const Component &C) {
      return C.Kind == Usage::Acq || C.Kind == Usage::Sum;
    });
  }

  /// What `C | V` reduces to by a step of C.
  std::vector<Type> reduce(const Component &C, Type V) const {
    if (C.Kind == Usage::Sum) // U-CHOICE
      return {with(V, C.Left), with(V, C.Right)};
    if (C.Kind == Usage::Waiting || V.IsLocked == (C.Kind == Usage::Acq))
      return {};
    if (C.Kind == Usage::Acq || C.Kind == Usage::Rel) { // U-ACQ-1, U-REL-1
      V.IsLocked = !V.IsLocked;
      return {with(V, C.Left)};
    }
    if (C.Kind == Usage::Wait) { // U-WAIT
      V.IsLocked = false;
      V.Parts.insert({Usage::Waiting, C.Left, 0});
      return {V};
    }
    std::vector<Type> Results;
    for (const Component &Other : std::multiset(V.Parts)) {
      if (Other.Kind == Usage::Waiting && C.Kind == Usage::Notify) // U-NFY-1
        Results.push_back(with(woken(V, Other), C.Left));
      else if (Other.Kind == Usage::Waiting)
        V = woken(V, Other);
    }
    if (isWaitFree(V)) // U-NFY-2, and the rule for notifyAll
      Results.push_back(with(V, C.Left));
    return Results;
  }

  bool reaches(const Type &From,
               const std::function<bool(const Type &)> &Matches) {
    std::set<Type> Seen{From};
    for (std::vector<Type> Work{From}; !Work.empty() && !IsTooLarge;) {
      const Type T = std::move(Work.back());
      Work.pop_back();
      if (Matches(T))
        return true;
      for (const Component &C : T.Parts)
        for (const Type &Next : reduce(C, T.without(C)))
          if (Seen.insert(Next).second)
            Work.push_back(Next);
      IsTooLarge |= Seen.size() > MaxTypes || T.Parts.size() > MaxComponents;
    }
    return false;
  }

  const Usage &U;
  bool IsTooLarge = false;
};

class UsageGenerator {
public:
  UsageGenerator(Dice &Random, bool MayRecurse)
      : Random(Random), MayRecurse(MayRecurse) {}

  Usage run() {
    const Context C{3 + Random.below(5), Random.oneIn(2)};
    U.Root = parallel(C);
    if (C.IsLocked)
      U.Root = U.add(Usage::Acq, U.Root);
    return std::move(U);
  }

private:
  struct Context {
    int Budget = 0;
    bool IsLocked = false;
    /// The enclosing Mu, or 0.
    int Loop = 0;
    bool LoopIsLocked = false;
    /// Whether a prefix stands between it and here.
    bool IsGuarded = false;
  };

  int parallel(const Context &C) {
    --ForksLeft;
    const int Child = usage({2 + Random.below(4)});
    return U.add(Usage::Parallel, usage(C), Child);
  }

  int finish(const Context &C) {
    if (!C.IsGuarded || !C.Loop || Random.oneIn(4))
      return C.IsLocked ? U.add(Usage::Rel) : 0;
    if (C.IsLocked == C.LoopIsLocked)
      return C.Loop;
    return U.add(C.IsLocked ? Usage::Rel : Usage::Acq, C.Loop);
  }

  int usage(Context C) {
    if (C.Budget-- <= 0)
      return finish(C);
    const int Roll = Random.below(8);
    if (Roll == 0 && ForksLeft > 0)
      return parallel(C);
    if (Roll == 1) {
      C.Budget = (C.Budget + 1) / 2;
      const int Left = usage(C);
      return U.add(Usage::Sum, Left, usage(C));
    }
    if (Roll < 4 && MayRecurse && !C.Loop) {
      const int Mu = U.add(Usage::Mu);
      const int Body = usage({C.Budget + 1, C.IsLocked, Mu, C.IsLocked});
      U.Nodes[Mu].Left = Body;
      return Mu;
    }
    constexpr Usage::Sort WithLock[] = {
        Usage::Rel,    Usage::Rel,    Usage::Wait,     Usage::Wait,
        Usage::Notify, Usage::Notify, Usage::NotifyAll};
    const Usage::Sort Kind =
        C.IsLocked ? WithLock[Random.below(7)] : Usage::Acq;
    C.IsLocked = Kind != Usage::Rel;
    C.IsGuarded = true;
    return U.add(Kind, usage(C));
  }

  Dice &Random;
  bool MayRecurse;
  int ForksLeft = 3;
  Usage U;
};

Term::Sort termFor(Usage::Sort Kind) {
  switch (Kind) {
  case Usage::Acq:
    return Term::Acq;
  case Usage::Rel:
    return Term::Rel;
  case Usage::Wait:
    return Term::Wait;
  case Usage::Notify:
    return Term::Notify;
  case Usage::NotifyAll:
    return Term::NotifyAll;
  case Usage::Parallel:
    return Term::Fork;
  case Usage::Sum:
    return Term::IfFree;
  case Usage::Mu:
    return Term::Call;
  case Usage::Zero:
  case Usage::Waiting:
    break;
  }
  return Term::Done;
}

} // namespace

std::optional<bool> isReliable(const Usage &U) {
  return Reduction(U).isReliable();
}

Usage randomUsage(Dice &Random, bool MayRecurse) {
  return UsageGenerator(Random, MayRecurse).run();
}

Program programOf(const Usage &U) {
  Program P{{}, U.Root};
  for (const auto &[Kind, Left, Right] : U.Nodes)
    P.add({termFor(Kind), 0, Left, Right});
  return P;
}

} // namespace wakeproof::calculus
