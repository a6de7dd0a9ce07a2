#include "usage-solver/clients/Survey.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/clients/Manners.h"
#include "usage-solver/verdict/Conclusion.h"

#include "llvm/Support/FormatVariadic.h"

#include <set>

namespace wakeproof {

namespace {

/// What the threads of a call were seen to do, by families of cells.
struct Footprint {
  explicit Footprint(const Exploration &Run);

  /// Whether it could block \p Other, or be needed to let that one go on.
  bool affects(const Footprint &Other) const {
    return llvm::any_of(Other.Awaits,
                        [&](uint32_t F) { return Touches.contains(F); });
  }

  bool GetsFar = false;
  /// The locks that it takes, the wait sets that it uses, the data it changes.
  llvm::DenseSet<uint32_t> Touches;
  /// The wait sets and predicates that it sleeps on, and the locks that it
  /// takes under another or returns with.
  llvm::DenseSet<uint32_t> Awaits;
};

Footprint::Footprint(const Exploration &Run) {
  const Catalog &Names = Run.Context.Names;
  const StateTable &States = Run.Transitions.States;
  for (const EdgeId Id : Run.firedEdges()) {
    const Edge &E = Run.Transitions.edge(Id);
    const StateInfo &From = States.info(E.From);
    if (From.Group == FirstThread)
      continue;
    const bool Sleeps = E.To != NoState && States.info(E.To).WaitSet != NoCell;
    GetsFar |= E.EndsCall || Sleeps;
    for (const Change &C : E.Changes) {
      const uint32_t Family = Names.cell(C.Cell).Family;
      if (C.Before != C.After && Names.isData(C.Cell))
        Touches.insert(Family);
      if (Sleeps && Names.isData(C.Cell))
        Awaits.insert(Family);
    }
    for (const Act A : E.Acts) {
      if (A.Kind == Act::Fork || A.Kind == Act::Join || A.Kind == Act::Release)
        continue;
      const uint32_t Family = Names.cell(A.Object).Family;
      Touches.insert(Family);
      if (A.Kind == Act::Wait || (A.Kind == Act::Acquire && !From.Held.empty()))
        Awaits.insert(Family);
    }
    if (E.ReturnsHolding && E.To != NoState)
      for (const CellId Lock : States.info(E.To).Held)
        Awaits.insert(Names.cell(Lock).Family);
  }
}

class Survey {
public:
  Survey(ClientSlice &Clients, const SolverOptions &Options,
         EntryResult &Result)
      : Clients(Clients), Result(Result),
        Left(Options.MaxMarkings / budget::SurveyShares + 1),
        Allowance(Left / budget::SearchesInSurvey + 1) {}

  Caveat run() {
    for (const int64_t Value : {0, 1}) {
      Clients.Context.Mode.Pinned = Value;
      if (Result.Witnesses.empty() && constructs())
        callInPairs(callAlone());
    }
    Clients.Context.Mode.Pinned.reset();
    Clients.Context.Mode.Methods.clear();
    Result.StoppedEarly = true;
    return bounds();
  }

private:
  struct Call {
    uint32_t Method;
    Footprint Did;
  };

  SearchDriver search(llvm::ArrayRef<uint32_t> Methods, int64_t Threads,
                      int64_t Calls) {
    Clients.Context.Mode.Methods.assign(Methods.begin(), Methods.end());
    SearchDriver Client(Clients.Context, {Threads, Calls});
    Client.searchUpTo(
        std::min(Left, Allowance * (Threads == 1 ? 1 : budget::SharesOfPair)) +
        1);
    Left -= std::min(Left, Client.Cost);
    return Client;
  }

  /// Whether a search ended, and could follow all that it met.
  bool settles(const SearchDriver &Client) {
    const std::optional<Caveat> Limit = Client.worstCaveat();
    const bool IsFollowed = !Limit || Limit->Limit != Verdict::Unknown;
    if (!IsFollowed && !Obstacle)
      Obstacle = Limit;
    return IsFollowed && Client.isComplete();
  }

  bool constructs() {
    SearchDriver Owner = search({}, 0, 0);
    Shown.observe(Owner.exploration());
    if (Shown.isGuard(Clients.Class))
      return false;
    collect(Owner, Result);
    settles(Owner);
    return Owner.isComplete() && Owner.Witnesses.empty();
  }

  std::vector<Call> callAlone() {
    std::vector<Call> Calls;
    llvm::DenseMap<uint32_t, std::vector<Witness>> Found;
    for (auto [Method, Routine] : llvm::enumerate(Clients.methodRoutines())) {
      if (Routine == NoRoutine) {
        Idle.insert(Method);
        continue;
      }
      if (Left == 0)
        break;
      SearchDriver Client = search(static_cast<uint32_t>(Method), 1, 1);
      Shown.observe(Client.exploration());
      Found[Method] = std::exchange(Client.Witnesses, {});
      collect(Client, Result);
      Footprint Did(Client.exploration());
      if (settles(Client) && Did.GetsFar)
        Alone.insert(Method);
      if (Did.GetsFar || !Found[Method].empty())
        Calls.push_back({static_cast<uint32_t>(Method), std::move(Did)});
    }
    llvm::erase_if(Calls, [&](const Call &C) {
      return Shown.locksOnPurpose(Clients.Methods[C.Method]);
    });
    for (const Call &C : Calls)
      if (Result.Witnesses.empty())
        Result.Witnesses = std::move(Found[C.Method]);
    return Calls;
  }

  /// The pairs in which each has a stake come first.
  void callInPairs(llvm::ArrayRef<Call> Calls) {
    for (const int Stakes : {2, 1})
      for (auto [Position, A] : llvm::enumerate(Calls))
        for (const Call &B : Calls.take_front(Position + 1)) {
          if (Left == 0 || !Result.Witnesses.empty())
            return;
          if (A.Did.affects(B.Did) + B.Did.affects(A.Did) != Stakes)
            continue;
          llvm::SmallVector<uint32_t, 2> Pair = {B.Method, A.Method};
          Pair.erase(llvm::unique(Pair), Pair.end());
          SearchDriver Client = search(Pair, 2, 1);
          collect(Client, Result);
          if (settles(Client))
            Pairs.emplace(A.Method, B.Method);
        }
  }

  Caveat bounds() const {
    if (Clients.Code.Unseen)
      return *Clients.Code.Unseen;
    if (Alone.empty())
      return Obstacle.value_or(Caveat{
          Verdict::Unknown,
          "no call of a synthesized client gets to its end; a small main that "
          "sets the class up, or a larger budget, would help"});
    return {Verdict::Bounded,
            llvm::formatv("with one value for all inputs, {0} of {1} methods "
                          "alone, and {2} {3} of them in two threads",
                          Alone.size() + Idle.size(), Clients.Methods.size(),
                          Pairs.size(), Pairs.size() == 1 ? "pair" : "pairs")};
  }

  ClientSlice &Clients;
  EntryResult &Result;
  uint64_t Left;
  const uint64_t Allowance;
  Manners Shown;
  /// Methods that were searched to the end, and those that need no search.
  std::set<uint32_t> Alone, Idle;
  std::set<std::pair<uint32_t, uint32_t>> Pairs;
  std::optional<Caveat> Obstacle;
};

} // namespace

Caveat survey(ClientSlice &Clients, const SolverOptions &Options,
              EntryResult &Result) {
  return Survey(Clients, Options, Result).run();
}

} // namespace wakeproof
