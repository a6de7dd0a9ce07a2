#include "usage-solver/encode/Export.h"

#include "usage-solver/interpreter/Naming.h"

#include "llvm/Support/FormatVariadic.h"

#include <map>

namespace wakeproof {

namespace {

class Exporter {
public:
  explicit Exporter(const Encoder &Grown)
      : Grown(Grown), Names(Grown.Transitions.Names),
        States(Grown.Transitions.States) {}

  petri::Net run(const petri::Graph &Seen, StateId Start) {
    Result.Name = "usages";
    Result.Places.push_back({"program has ended", 0});
    Result.Places[place(placeOfState(Start))].Tokens = 1;
    llvm::DenseSet<TransitionId> Added;
    for (NodeId N = 0; N < Seen.size(); ++N)
      for (const petri::Firing &F : Seen.firings(N))
        if (Added.insert(F.Transition).second)
          add(F.Transition);
    return std::move(Result);
  }

private:
  static constexpr PlaceId Over = 0;
  using Weights = std::map<PlaceId, uint32_t>;

  template <class Maker>
  PlaceId intern(llvm::DenseMap<uint32_t, PlaceId> &Known, uint32_t Key,
                 Maker Make) {
    const auto [It, IsNew] = Known.try_emplace(Key, Result.Places.size());
    if (IsNew)
      Result.Places.push_back(Make());
    return It->second;
  }

  std::string describeState(StateId Id) const {
    const Site At = userSite(Names.Code, States.load(Id).Frames);
    return llvm::formatv("state {0}{1}, line {2}", Id,
                         States.info(Id).WaitSet == NoCell ? "" : ", asleep",
                         At == NoSite ? 0 : Names.Code.Code[At].Loc.Line);
  }

  PlaceId place(PlaceId P) {
    return intern(Places, P, [&]() -> petri::Place {
      if (isState(P))
        return {describeState(meaningOf(P))};
      const Catalog::Fact &F = Names.fact(meaningOf(P));
      return {nameOf(Names, F.Cell, Detail::Internal) + " = " +
              describe(Names, F.Holds)};
    });
  }
  PlaceId unset(CellId C) {
    return intern(Unset, C, [&] {
      return petri::Place{nameOf(Names, C, Detail::Internal) + " = 0", 1};
    });
  }
  PlaceId sleepers(CellId C) {
    return intern(Sleepers, C, [&] {
      return petri::Place{"sleepers on " + nameOf(Names, C, Detail::Unique)};
    });
  }

  /// A fact displaces its cell's "unset" token, and a sleeper is counted.
  void addSide(llvm::ArrayRef<PlaceId> Side, Weights &Own, Weights &Displaced) {
    for (const PlaceId P : Side) {
      ++Own[place(P)];
      if (isFact(P))
        ++Displaced[unset(Names.fact(meaningOf(P)).Cell)];
      else if (const CellId Set = States.info(meaningOf(P)).WaitSet;
               Set != NoCell)
        ++Own[sleepers(Set)];
    }
  }

  void add(TransitionId T) {
    const Move &M = Grown.move(T);
    const Edge &E = Grown.edge(T);
    Weights Takes, Gives, Freed, Claimed;
    addSide(M.Takes, Takes, Freed);
    addSide(M.Gives, Gives, Claimed);
    for (const PlaceId P : llvm::make_first_range(Freed))
      if (Claimed.erase(P) == 0)
        Gives[P] = 1;
    Takes.insert(Claimed.begin(), Claimed.end());
    for (const Change &C : E.Changes) {
      const PlaceId Read =
          C.Before ? place(placeOfFact(C.Before)) : unset(C.Cell);
      if (Takes.try_emplace(Read, 1).second)
        Gives[Read] = 1;
    }
    if (M.Ends)
      Gives[Over] = 1;

    // No sleeper is left over after a broadcast, or after a lost notification.
    Weights Inhibitors = {{Over, 1}};
    auto NoMoreSleepers = [&](CellId Set) {
      const auto Taken = Takes.find(sleepers(Set));
      Inhibitors[sleepers(Set)] =
          1 + (Taken == Takes.end() ? 0 : Taken->second);
    };
    for (auto [At, A] : llvm::enumerate(E.Acts))
      if (A.Kind == Act::NotifyAll ||
          (A.Kind == Act::Notify &&
           !llvm::is_contained(llvm::make_first_range(M.Wakes), At)))
        NoMoreSleepers(A.Object);
    if (E.NeedsNoSleeper != NoCell)
      NoMoreSleepers(E.NeedsNoSleeper);

    petri::Transition &New = Result.Transitions.emplace_back();
    for (const Act A : E.Acts)
      New.Name += (New.Name.empty() ? "" : ".") + describe(Names, A);
    if (New.Name.empty())
      New.Name = "step";
    if (E.IsSpurious)
      New.Name = "spurious " + New.Name;
    auto Fill = [](auto &Arcs, const Weights &From) {
      for (const auto &[P, Weight] : From)
        Arcs.push_back({P, Weight});
    };
    Fill(New.Takes, Takes);
    Fill(New.Gives, Gives);
    Fill(New.Inhibitors, Inhibitors);
  }

  const Encoder &Grown;
  const Catalog &Names;
  const StateTable &States;
  llvm::DenseMap<uint32_t, PlaceId> Places, Unset, Sleepers;
  petri::Net Result;
};

} // namespace

petri::Net exportNet(const Encoder &Grown, const petri::Graph &Seen,
                     StateId Start) {
  return Exporter(Grown).run(Seen, Start);
}

} // namespace wakeproof
