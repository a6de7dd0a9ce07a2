/// \file
/// Proves a program cluster by cluster, so that the cost is a sum and not a
/// product. This is compositional verification.
///
/// Threads and the objects that they share form a graph. Objects on a common
/// cycle are one cluster, which leaves a forest, as the fork rule would. Each
/// cluster is searched with the threads' edges projected onto it. It is
/// reliable if its threads can always still finish. If all clusters are, the
/// program is: threads that each wait in another cluster would need a cycle.
///
/// Invariants:
/// 1. Each step touches at most one cluster.
/// 2. No loop is steered by two clusters.
/// 3. Only a proof is reported. A fault in a projection may not be real.

#ifndef WAKEPROOF_USAGE_SOLVER_PROOF_CLUSTERS_H
#define WAKEPROOF_USAGE_SOLVER_PROOF_CLUSTERS_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

struct ClusterProof {
  unsigned Clusters = 0;
  uint64_t Markings = 0;
  std::vector<SourcePlace> Waits;
};

/// Returns None if there is no proof, which does not show a fault. The method
/// applies where the first thread forks all others, the same ones in each run.
/// It is tried if there are \p MinThreads before the first one synchronizes.
std::optional<ClusterProof> proveByClusters(SearchContext &Context,
                                            unsigned MinThreads,
                                            uint64_t MaxMarkings);

} // namespace wakeproof

#endif
