#include "usage-solver/calculus/ForkRule.h"

#include "usage-solver/interpreter/Naming.h"

#include <set>

namespace wakeproof {

namespace {

using Arc = UsageGraph::Arc;

class ForkChecker {
public:
  explicit ForkChecker(Exploration &Run)
      : Run(Run), States(Run.Transitions.States), Graph(Run) {}

  std::vector<Witness> run() {
    for (const UsageGraph::Node &N : Graph.Nodes)
      for (const Arc &A : N.Arcs)
        if (A.Kind == Act::Fork)
          check(A);
    return std::move(Result);
  }

private:
  /// Visits the arcs from \p Start on, with the nodes that they leave.
  template <class Visitor>
  void walk(uint32_t Start, bool IntoForks, Visitor Visit) const {
    llvm::SetVector<uint32_t> Reached;
    Reached.insert(Start);
    for (size_t Next = 0; Next < Reached.size(); ++Next)
      for (const UsageGraph::Node &N = Graph.Nodes[Reached[Next]];
           const Arc &A : N.Arcs) {
        Visit(N, A);
        Reached.insert(A.To);
        if (IntoForks && A.Kind == Act::Fork)
          Reached.insert(A.Object);
      }
  }

  std::set<uint32_t> liveAt(uint32_t Start) const {
    std::set<uint32_t> Live;
    walk(Start, true, [&](const auto &, const Arc &A) {
      if (A.isOnObject())
        Live.insert(A.Object);
    });
    return Live;
  }

  bool joinsWhileNeeded(uint32_t Parent, GroupId Child) const {
    bool IsNeeded = false;
    walk(Parent, false, [&](const UsageGraph::Node &At, const Arc &Join) {
      if (Join.Kind != Act::Join || Join.Object != Child)
        return;
      IsNeeded |= !States.info(At.State).Held.empty();
      walk(Join.To, false, [&](const UsageGraph::Node &Later, const Arc &A) {
        GroupSet Others = States.load(Later.State).Children;
        Others.set(Child, false);
        IsNeeded |= A.isOnObject() && Others != GroupSet();
      });
    });
    return IsNeeded;
  }

  void check(const Arc &Fork) {
    const StateId First = Graph.Nodes[Fork.Object].State;
    const StateInfo &Child = States.info(First);
    const Catalog &Names = Run.Context.Names;
    const std::string ChildName = threadName(Run.program(), Child.At);
    const std::set<uint32_t> Parents = liveAt(Fork.To);
    std::vector<std::string> Shared;
    for (const uint32_t Object : liveAt(Fork.Object)) {
      const CellId C = Graph.Objects[Object];
      if (Parents.contains(Object) && isInScope(C, Child))
        Shared.push_back(nameOf(Names, C, Detail::Qualified));
    }
    if (joinsWhileNeeded(Fork.To, Child.Group))
      Shared.push_back("the end of " + ChildName);
    if (Shared.size() <= 1)
      return;
    const SourcePlace Place = placeOf(Run.Transitions.edge(Fork.From), First);
    if (!Reported.insert(Place).second)
      return;
    const bool IsFirst =
        States.info(Run.Transitions.edge(Fork.From).From).Group == FirstThread;
    Witness &W = Result.emplace_back(Witness{Fault::ForkCycle});
    W.Threads = {IsFirst ? "main" : "parent", ChildName};
    W.Schedule.push_back({0, Action::Fork, "", "", {1}, {}, Place});
    W.KeyStep = 0;
    W.Stuck.emplace_back().Place = Place;
    W.Data = std::move(Shared);
  }

  /// Whether the child can name \p C. Two threads of a process may each make an
  /// object of their own at the same `new`.
  bool isInScope(CellId C, const StateInfo &Child) const {
    const Catalog &Names = Run.Context.Names;
    return Run.Context.EntryKind != ir::Entry::Process ||
           llvm::any_of(Child.Roots, [&](RootId R) {
             return Names.root(R).Origin ==
                    Names.root(Names.cell(C).Object).Origin;
           });
  }

  SourcePlace placeOf(const Edge &E, StateId Child) const {
    auto Guard = [&](CellId C) -> FactId {
      const auto *It =
          llvm::find_if(E.Changes, [&](Change Read) { return Read.Cell == C; });
      return It == E.Changes.end() ? 0 : It->Before;
    };
    std::vector<Event> Events;
    Step(Run.Transitions.Context, E.From, Guard, E.Choices, &Events).run();
    for (const Event &Did : Events)
      if (Did.Kind == Action::Fork && Did.Other == Child && Did.At != NoSite)
        return Run.program().View->place(Run.program().Code[Did.At].Loc);
    return {};
  }

  Exploration &Run;
  const StateTable &States;
  const UsageGraph Graph;
  /// The empty place counts as reported, so that a synthesized client's forks
  /// are skipped.
  std::set<SourcePlace> Reported = {{}};
  std::vector<Witness> Result;
};

} // namespace

std::vector<Witness> checkForkRule(Exploration &Run) {
  return ForkChecker(Run).run();
}

} // namespace wakeproof
