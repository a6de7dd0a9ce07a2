/// \file
/// Proves a program cluster by cluster, so that the cost is a sum and not a
/// product.
///
/// Threads and the objects that they share form a graph. Objects on a common
/// cycle are one cluster, which leaves a forest, as the fork rule would. Each
/// cluster is searched with the usages projected onto it, and is reliable if
/// its threads can always still finish. Then so can all: threads that each wait
/// in another cluster would need a cycle.

#ifndef WAKEPROOF_USAGE_SOLVER_PROOF_CLUSTERS_H
#define WAKEPROOF_USAGE_SOLVER_PROOF_CLUSTERS_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

struct ClusterProof {
  unsigned Clusters = 0;
  uint64_t Markings = 0;
  std::vector<SourcePlace> Waits;
};

/// None says nothing about the program. It applies where the first thread forks
/// all others, and at least \p MinThreads, before it synchronizes with any.
std::optional<ClusterProof> proveByClusters(SearchContext &Context,
                                            unsigned MinThreads,
                                            uint64_t MaxMarkings);

} // namespace wakeproof

#endif
