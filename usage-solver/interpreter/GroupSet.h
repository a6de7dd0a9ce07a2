/// \file
/// A set of thread groups, stored as an inversion list: the numbers at which
/// membership changes.
///
/// Invariant: the bounds are strictly ascending and even in number, so equal
/// sets have equal lists.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_GROUPSET_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_GROUPSET_H

#include "usage-solver/interpreter/Value.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

namespace wakeproof {

/// Groups that are forked in a row have numbers in a row, so a thousand
/// children take no more room than one.
struct GroupSet {
  /// Ascending. A run starts at each even position, and ends before the next.
  llvm::SmallVector<GroupId, 2> Bounds;

  bool contains(GroupId G) const {
    return (llvm::upper_bound(Bounds, G) - Bounds.begin()) % 2 == 1;
  }
  void set(GroupId G, bool IsMember) {
    if (contains(G) == IsMember)
      return;
    for (const GroupId Bound : {G, G + 1}) {
      auto *It = llvm::lower_bound(Bounds, Bound);
      if (It != Bounds.end() && *It == Bound)
        Bounds.erase(It);
      else
        Bounds.insert(It, Bound);
    }
    assert(Bounds.size() % 2 == 0 && "each run has an end");
  }
  template <class Visitor> void forEach(Visitor Visit) const {
    for (size_t Run = 0; Run < Bounds.size(); Run += 2)
      for (GroupId G = Bounds[Run]; G < Bounds[Run + 1]; ++G)
        Visit(G);
  }

  bool operator==(const GroupSet &) const = default;
};

} // namespace wakeproof

#endif
