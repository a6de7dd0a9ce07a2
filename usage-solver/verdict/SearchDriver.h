/// \file
/// Searches one program until it has a verdict or its budget is spent. It
/// widens an exploration in rounds of growing size, starts again when a round
/// has learnt something, and after each round looks for hangs in the terminal
/// strongly connected components.
///
/// Invariants:
/// 1. Only an exploration that agrees with the refinements is judged.
/// 2. Each witness has been replayed. A hang that has no such witness becomes a
///    caveat.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_SEARCHDRIVER_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_SEARCHDRIVER_H

#include "usage-solver/verdict/Stalls.h"

#include <map>

namespace wakeproof {

class SearchDriver {
public:
  SearchDriver(SearchContext &Context, llvm::ArrayRef<int64_t> Arguments)
      : Context(Context), Arguments(Arguments) {}

  /// May be called again with a larger budget.
  void searchUpTo(uint64_t MaxMarkings);

  Exploration &exploration() { return *Run; }
  bool isComplete() const { return Run->isComplete(); }
  /// What keeps the searched part from being a proof, if anything does.
  std::optional<Caveat> worstCaveat() const;

  std::vector<Witness> Witnesses;
  uint64_t Markings = 0;
  /// See Exploration::cost(), but with all fresh starts.
  uint64_t Cost = 0;

private:
  /// The terminal components that show one cause.
  struct Case {
    std::vector<NodeId> Nodes;
    std::vector<Hang> Hangs;
  };

  void restart();
  void judgeComponents();
  void record(NodeId First, Blame Verdict);
  void buildWitnesses();
  void buildMisuseWitnesses(class Routes &Ways);
  std::vector<TransitionId> loopThrough(NodeId N, const Hang &Found) const;
  void doubt(const Caveat &Why);
  std::optional<Caveat> doubtAboutEndings() const;

  SearchContext &Context;
  llvm::SmallVector<int64_t, 2> Arguments;
  std::unique_ptr<Exploration> Run;
  /// The version of the refinements that Run started with.
  unsigned Version = 0;
  uint64_t Limit = 0;
  /// The first node of each terminal component.
  llvm::SetVector<NodeId> Judged;
  std::optional<StallFinder> Stalls;
  std::map<std::vector<uint32_t>, Case> Cases;
  std::optional<Caveat> Unreported;
  std::optional<Caveat> Doubt;
};

/// Keeps in \p Worst whichever limits the verdict more, and of equals the
/// first.
void keepWorse(std::optional<Caveat> &Worst, const Caveat &Other);

} // namespace wakeproof

#endif
