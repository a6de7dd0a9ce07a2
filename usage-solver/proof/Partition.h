/// \file
/// Keeps which cells and states belong to one cluster, in a union-find
/// structure.
///
/// Invariants:
/// 1. A cell is in a cluster once a thread has written it. Until then it is a
///    constant.
/// 2. A state is in at most one cluster: if its step touches two, they are
///    merged.
/// 3. Clusters only grow.

#ifndef WAKEPROOF_USAGE_SOLVER_PROOF_PARTITION_H
#define WAKEPROOF_USAGE_SOLVER_PROOF_PARTITION_H

#include "usage-solver/interpreter/Value.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"

#include <vector>

namespace wakeproof {

using ClusterId = uint32_t;
constexpr ClusterId NoCluster = ~0U;

/// The cells that threads write, in classes, each with the states whose next
/// step touches it.
class Partition {
public:
  struct Cluster {
    std::vector<CellId> Cells;
    std::vector<StateId> States;
    llvm::SmallSetVector<GroupId, 4> Groups;
    /// The size of its threads' automata when it was last searched.
    uint64_t SearchedAt = 0;
    bool IsReliable = false;
  };

  ClusterId find(ClusterId C) {
    while (C != NoCluster && Parents[C] != C)
      C = Parents[C] = Parents[Parents[C]];
    return C;
  }
  ClusterId of(StateId State) {
    return State < OfState.size() ? find(OfState[State]) : NoCluster;
  }
  Cluster &operator[](ClusterId C) { return Clusters[C]; }
  std::vector<ClusterId> all() {
    std::vector<ClusterId> Leaders;
    for (ClusterId C = 0; C < Parents.size(); ++C)
      if (Parents[C] == C)
        Leaders.push_back(C);
    return Leaders;
  }

  /// Each of these returns whether the partition has changed.
  bool merge(ClusterId A, ClusterId B) {
    assert(A != NoCluster && B != NoCluster);
    A = find(A);
    B = find(B);
    if (A == B)
      return false;
    if (Clusters[A].Cells.size() < Clusters[B].Cells.size())
      std::swap(A, B);
    Parents[B] = A;
    const Cluster Gone = std::exchange(Clusters[B], {});
    llvm::append_range(Clusters[A].Cells, Gone.Cells);
    llvm::append_range(Clusters[A].States, Gone.States);
    Clusters[A].Groups.insert(Gone.Groups.begin(), Gone.Groups.end());
    Unsearched.insert(A);
    return true;
  }
  bool touch(StateId State, GroupId Group, CellId Cell, bool Writes) {
    auto It = OfCell.find(Cell);
    if (It == OfCell.end() && !Writes) {
      Readers[Cell].insert({State, Group});
      return false;
    }
    if (It != OfCell.end())
      return add(State, Group, find(It->second));
    const ClusterId New = OfCell[Cell] = Parents.size();
    Parents.push_back(New);
    Clusters.push_back({{Cell}});
    for (const auto &[Reader, ItsGroup] : std::exchange(Readers[Cell], {}))
      add(Reader, ItsGroup, find(New));
    add(State, Group, find(New));
    return true;
  }

  using UseGraph = llvm::MapVector<GroupId, llvm::SetVector<ClusterId>>;
  /// Merges the clusters on each cycle of threads and the clusters they use.
  bool mergeCycles(const UseGraph &Uses);

  llvm::SetVector<ClusterId> Unsearched;

private:
  bool add(StateId State, GroupId Group, ClusterId C) {
    if (of(State) != NoCluster)
      return merge(of(State), C);
    OfState.resize(std::max<size_t>(OfState.size(), State + 1), NoCluster);
    OfState[State] = C;
    Clusters[C].States.push_back(State);
    Clusters[C].Groups.insert(Group);
    Unsearched.insert(C);
    return true;
  }

  std::vector<ClusterId> Parents;
  std::vector<Cluster> Clusters;
  std::vector<ClusterId> OfState;
  llvm::DenseMap<CellId, ClusterId> OfCell;
  /// The states that read each cell which no thread has written so far.
  llvm::DenseMap<CellId, llvm::SmallSetVector<std::pair<StateId, GroupId>, 2>>
      Readers;
};

} // namespace wakeproof

#endif
