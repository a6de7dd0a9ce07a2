#include "test/unit/calculus/Generator.h"

#include <optional>
#include <utility>

namespace wakeproof::calculus {
namespace {

/// The definition that a term stands in, and the levels held on entering it.
struct Loop {
  int Body;
  PerVariable Held;
};

struct Context {
  int Budget = 0;
  PerVariable Held{};
  std::optional<Loop> Within;
  /// The variable that a sleeping thread counts on this one to notify.
  std::optional<int> Owed;
};

class Generator {
public:
  explicit Generator(Dice &Random)
      : Random(Random), NumUsed(1 + Random.below(NumVariables)),
        ForksLeft(1 + Random.below(3)) {}

  Program run() {
    const Context C{3 + Random.below(6)};
    P.Main = Random.oneIn(2) ? fork(C, std::nullopt) : handshake(C);
    if (Random.oneIn(8))
      dropAnAction();
    return std::move(P);
  }

private:
  int variable() { return Random.below(NumUsed); }
  int prefix(Term::Sort Kind, int X, int Next) {
    return P.add({Kind, X, Next});
  }
  Term::Sort notification() {
    return Random.oneIn(3) ? Term::NotifyAll : Term::Notify;
  }

  /// Does the action on X, and takes the lock first if it must.
  int holding(int X, Context C, Term::Sort Action) {
    const bool MustAcquire = C.Held[X] == 0;
    C.Held[X] += MustAcquire;
    const int Rest = prefix(Action, X, process(C));
    return MustAcquire ? prefix(Term::Acq, X, Rest) : Rest;
  }

  /// Puts before Next what takes the levels from From to To.
  int adjust(const PerVariable &From, const PerVariable &To, int Next) {
    for (int X = 0; X < NumVariables; ++X)
      for (int Level = From[X]; Level < To[X]; ++Level)
        Next = prefix(Term::Acq, X, Next);
    for (int X = 0; X < NumVariables; ++X)
      for (int Level = From[X]; Level > To[X]; --Level)
        Next = prefix(Term::Rel, X, Next);
    return Next;
  }

  int finish(Context C) {
    if (C.Owed) {
      const int X = *std::exchange(C.Owed, std::nullopt);
      return holding(X, C, notification());
    }
    const int Exit = adjust(C.Held, {}, 0);
    if (!C.Within)
      return Exit;
    const Loop &L = *C.Within;
    const int Style = Random.below(6);
    Term Again{Term::Call, 0, L.Body, 0,
               Style < 2 ? Term::Decrement : Term::Keep};
    const int X = variable(), Y = variable();
    if (L.Held[X] == L.Held[Y] && Random.oneIn(2))
      std::swap(Again.Args[X], Again.Args[Y]);
    const int Repeat = adjust(C.Held, L.Held, P.add(Again));
    if (Style == 5)
      return Repeat;
    return P.add(
        {Style < 3 ? Term::IfPositive : Term::IfFree, 0, Repeat, Exit});
  }

  int fork(Context C, std::optional<int> Owed) {
    --ForksLeft;
    const int Child = process({Random.below(6), {}, std::nullopt, Owed});
    int Parent = 0;
    if (Owed)
      Parent = prefix(Term::Wait, *Owed, process(C));
    else if (Random.oneIn(4))
      return P.add({Term::Fork, 0, twinOf(Child, C), Child});
    else
      Parent = process(C);
    return P.add({Term::Fork, 0, Parent, Child});
  }

  /// A second thread with the same code, which the solver counts as a token.
  int twinOf(int Child, const Context &C) {
    return P.add({Term::Fork, 0, process(C), Child});
  }

  /// The pattern that makes a bare wait correct: lock, fork the notifier, wait.
  int handshake(Context C) {
    const int X = variable();
    ++C.Held[X];
    return prefix(Term::Acq, X, fork(C, X));
  }

  int enterLoop(Context C) {
    Term Call{Term::Call, 0, P.add({}), 0, Random.below(3)};
    const int X = variable(), Y = variable();
    if (C.Held[X] == 0 && Random.oneIn(4))
      Call.Args[X] = Y;
    C.Within = Loop{Call.Next, C.Held};
    ++C.Budget;
    const int Body = process(C);
    P.Terms[Call.Next] = P.Terms[Body];
    return P.add(Call);
  }

  int branch(Context C) {
    C.Budget /= 2;
    const auto Kind =
        Random.oneIn(2)
            ? Term::IfFree
            : static_cast<Term::Sort>(Term::IfConstant + Random.below(3));
    return P.add({Kind, variable(), process(C), process(C), Random.below(2)});
  }

  int process(Context C) {
    if (C.Budget-- <= 0)
      return finish(C);
    const int X = variable();
    const int Roll = Random.below(24);
    if (Roll < 2 && ForksLeft > 0)
      return fork(C, std::nullopt);
    if (Roll < 4 && ForksLeft > 0)
      return handshake(C);
    if (Roll < 5)
      return holding(X, C, Term::Wait);
    if (Roll < 8) {
      if (C.Owed == X)
        C.Owed.reset();
      return holding(X, C, notification());
    }
    if (Roll < 10)
      return branch(C);
    if (Roll < 13 && !C.Within)
      return enterLoop(C);
    if (Roll == 13)
      return prefix(Random.oneIn(2) ? Term::Idle : Term::Yield, 0, process(C));
    if (Roll == 14 && C.Held[X] == 0)
      return prefix(Term::New, X, process(C));
    const bool Releases = C.Held[X] > 1 || (C.Held[X] == 1 && Roll % 4 != 0);
    C.Held[X] += Releases ? -1 : 1;
    return prefix(Releases ? Term::Rel : Term::Acq, X, process(C));
  }

  void dropAnAction() {
    Term &T = P.Terms[Random.below(static_cast<int>(P.Terms.size()))];
    if (T.Kind >= Term::Acq && T.Kind <= Term::NotifyAll)
      T = P.Terms[T.Next];
  }

  Dice &Random;
  int NumUsed;
  int ForksLeft;
  Program P;
};

} // namespace

Program randomProgram(Dice &Random) { return Generator(Random).run(); }

} // namespace wakeproof::calculus
