/// \file
/// Searches a net whose places and transitions turn up as the search goes.

#ifndef WAKEPROOF_PETRI_GROWING_SEARCH_H
#define WAKEPROOF_PETRI_GROWING_SEARCH_H

#include "petri/growing/Graph.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/CachedHashString.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/Support/Allocator.h"

#include <random>

namespace wakeproof::petri {

/// The marked places in order, each as often as it has tokens. Nearly all
/// places of a grown net are empty, and their number is not known in advance.
using Tokens = llvm::SmallVector<PlaceId, 64>;

/// \p From without \p Takes and with \p Gives. All are sorted.
void fire(llvm::ArrayRef<PlaceId> From, llvm::ArrayRef<PlaceId> Takes,
          llvm::ArrayRef<PlaceId> Gives, Tokens &Result);

class GrowingNet {
public:
  using Visitor =
      llvm::function_ref<void(TransitionId, llvm::ArrayRef<PlaceId>)>;

  virtual ~GrowingNet() = default;

  /// Fires each enabled transition. If \p MayReduce, it may instead fire a set
  /// that is independent of all that the others can lead to, and return true.
  virtual bool fireAll(llvm::ArrayRef<PlaceId> Marking, bool MayReduce,
                       Visitor Visit) = 0;
  /// Higher for a marking that looks nearer to a deadlock.
  virtual unsigned promise(llvm::ArrayRef<PlaceId> Marking) const = 0;
};

class GrowingSearch {
public:
  GrowingSearch(GrowingNet &Net, llvm::ArrayRef<PlaceId> Initial, bool Reduces);

  /// Expands the marking that has waited longest. False if there is none.
  bool widen();
  /// Follows one run to its end, or until \p MayGoOn is false. It finds what
  /// lies too deep for widening. Each run differs; the first is the greediest.
  void dive(llvm::function_ref<bool()> MayGoOn);

  const Graph &graph() const { return Seen; }
  Tokens marking(NodeId N) const;

private:
  NodeId intern(llvm::ArrayRef<PlaceId> Marking);
  void expand(NodeId N);

  GrowingNet &Net;
  bool Reduces;
  Graph Seen;
  llvm::BumpPtrAllocator Storage;
  /// Each marking as the gaps between its places, in LEB128.
  std::vector<llvm::StringRef> Packed;
  llvm::DenseMap<llvm::CachedHashStringRef, NodeId> Ids;
  llvm::BitVector Reduced;
  NodeId NextToWiden = 0;
  unsigned Dives = 0;
  std::minstd_rand Random;
};

} // namespace wakeproof::petri

#endif
