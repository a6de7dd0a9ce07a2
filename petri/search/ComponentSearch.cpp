#include "petri/Search.h"

#include "petri/search/StateSpace.h"
#include "petri/search/Stubborn.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

#include <map>

using namespace llvm;

namespace wakeproof::petri {
namespace {

/// Tarjan's algorithm. Markings are numbered as they are met, so a marking's id
/// is its depth-first number.
class ComponentFinder {
public:
  ComponentFinder(const Net &N, const SearchOptions &Options)
      : N(N), Options(Options), Space(N, Options), Stubborn(N) {}

  ComponentSearch run();

private:
  struct Frame {
    MarkingId Id;
    MarkingId Low;
    /// Where this frame's transitions start in Untried.
    size_t FirstUntried;
    // These two hold for the part of the component below this frame.
    bool HasExit = false;
    bool HasFullExpansion = false;
  };

  void enter(MarkingId Id);
  void fireNext();
  void leave();
  void record(ArrayRef<MarkingId> Members);

  const Net &N;
  const SearchOptions &Options;
  StateSpace Space;
  StubbornSets Stubborn;
  std::vector<Frame> Path;
  std::vector<TransitionId> Untried;
  /// The markings whose component is still open, in ascending order.
  std::vector<MarkingId> Open;
  BitVector IsClosed;
  /// Numbers the sets of live transitions.
  std::map<std::vector<TransitionId>, size_t> Classes;
  DenseMap<MarkingId, size_t> ClassOf;
};

void ComponentFinder::enter(MarkingId Id) {
  Space.moveTo(Id);
  ArrayRef<TransitionId> Chosen = Space.enabled();
  if (Options.StubbornSets)
    Chosen = Stubborn.choose(Space.current(), Chosen);
  Path.push_back(
      {Id, Id, Untried.size(), false, Chosen.size() == Space.enabled().size()});
  append_range(Untried, reverse(Chosen));
  Open.push_back(Id);
  IsClosed.push_back(false);
}

void ComponentFinder::fireNext() {
  Frame &Top = Path.back();
  Space.moveTo(Top.Id);
  std::optional<MarkingId> Next = Space.step(Untried.back());
  Untried.pop_back();
  if (Next == IsClosed.size())
    enter(*Next);
  else if (!Next || IsClosed[*Next])
    Top.HasExit = true;
  else
    Top.Low = std::min(Top.Low, *Next);
}

void ComponentFinder::leave() {
  Frame Top = Path.back();
  if (Top.Low != Top.Id) {
    Path.pop_back();
    Frame &Parent = Path.back();
    Parent.Low = std::min(Parent.Low, Top.Low);
    Parent.HasExit |= Top.HasExit;
    Parent.HasFullExpansion |= Top.HasFullExpansion;
    return;
  }
  // Stubborn sets may have put a transition off all the way round.
  if (!Top.HasExit && !Top.HasFullExpansion) {
    Space.moveTo(Top.Id);
    append_range(Untried, reverse(Space.enabled()));
    Path.back().HasFullExpansion = true;
    return;
  }
  ArrayRef<MarkingId> Members =
      ArrayRef(Open).drop_front(lower_bound(Open, Top.Id) - Open.begin());
  if (!Top.HasExit)
    record(Members);
  for (MarkingId Id : Members)
    IsClosed.set(Id);
  Open.resize(Open.size() - Members.size());
  Path.pop_back();
  if (!Path.empty())
    Path.back().HasExit = true;
}

void ComponentFinder::record(ArrayRef<MarkingId> Members) {
  BitVector Fires(N.Transitions.size());
  for (MarkingId Id : Members) {
    Space.moveTo(Id);
    for (TransitionId T : Space.enabled())
      Fires.set(T);
  }
  std::vector<TransitionId> Live;
  for (TransitionId T : Fires.set_bits())
    Live.push_back(T);
  size_t Class =
      Classes.try_emplace(std::move(Live), Classes.size()).first->second;
  if (Options.Witnesses)
    for (MarkingId Id : Members)
      ClassOf[Id] = Class;
}

ComponentSearch ComponentFinder::run() {
  enter(0);
  while (!Path.empty()) {
    if (Untried.size() != Path.back().FirstUntried)
      fireNext();
    else
      leave();
  }

  ComponentSearch Result{Space.coverage()};
  std::vector<FiringSequence> Witnesses(Classes.size());
  if (Options.Witnesses)
    Witnesses = Space.shortestPaths(Classes.size(), [&](MarkingId Id) {
      auto Found = ClassOf.find(Id);
      return Found == ClassOf.end() ? std::nullopt
                                    : std::optional(Found->second);
    });
  for (const auto &[Live, Class] : Classes)
    Result.Components.push_back({Live, std::move(Witnesses[Class])});
  return Result;
}

} // namespace

ComponentSearch findTerminalComponents(const Net &N,
                                       const SearchOptions &Options) {
  return ComponentFinder(N, Options).run();
}

} // namespace wakeproof::petri
