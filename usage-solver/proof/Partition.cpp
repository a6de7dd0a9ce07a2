#include "usage-solver/proof/Partition.h"

namespace wakeproof {

/// With links both ways, a depth-first walk closes each cycle on its path.
bool Partition::mergeCycles(const UseGraph &Uses) {
  bool Changed = false;
  llvm::DenseMap<ClusterId, llvm::SmallVector<GroupId, 2>> Users;
  for (const auto &[Group, Clusters] : Uses)
    for (const ClusterId C : Clusters)
      Users[C].push_back(Group);
  struct Visit {
    bool IsCluster;
    uint32_t Id;
    size_t Next = 0;
  };
  llvm::DenseSet<std::pair<uint32_t, uint32_t>> Visited;
  for (const GroupId Start : llvm::make_first_range(Uses)) {
    if (!Visited.insert({false, Start}).second)
      continue;
    for (std::vector<Visit> Path = {{false, Start}}; !Path.empty();) {
      Visit &Top = Path.back();
      const llvm::ArrayRef<uint32_t> Neighbours =
          Top.IsCluster ? llvm::ArrayRef(Users[Top.Id])
                        : Uses.find(Top.Id)->second.getArrayRef();
      if (Top.Next == Neighbours.size()) {
        Path.pop_back();
        continue;
      }
      const Visit Next{!Top.IsCluster, Neighbours[Top.Next++]};
      if (Visited.insert({Next.IsCluster, Next.Id}).second) {
        Path.push_back(Next);
        continue;
      }
      const auto Earlier = llvm::find_if(Path, [&](const Visit &V) {
        return V.IsCluster == Next.IsCluster && V.Id == Next.Id;
      });
      for (const Visit &V : llvm::make_range(Earlier, Path.end()))
        if (V.IsCluster)
          Changed |= merge(V.Id, Top.IsCluster ? Top.Id : Next.Id);
    }
  }
  return Changed;
}

} // namespace wakeproof
