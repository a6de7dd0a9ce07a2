/// \file
/// The project's lock order: which classes of locks are taken under which, and
/// what else may block while a lock is held.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_LOCKORDER_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_LOCKORDER_H

#include "usage-solver/Result.h"
#include "usage-solver/typing/ObjectClasses.h"

#include "llvm/Support/raw_ostream.h"

namespace wakeproof::sites {

/// An operation under a lock, with any Summary spelled out.
struct OrderEdge {
  Hold Outer;
  Operation Inner;
  /// The call, in the holder's function, that leads to Inner.
  CodePoint Call;
  /// Both paths are in the terms of the holder's function.
  bool IsExact = false;

  bool locksAgain() const {
    return IsExact && Inner.Kind == EventKind::Acquire &&
           Inner.Object == Outer.Lock;
  }
};

class LockOrder {
public:
  LockOrder(const Typing &Types, const SiteTable &Sites,
            const ObjectClasses &Classes);

  llvm::ArrayRef<OrderEdge> edges() const { return Edges; }
  /// The classes that \p From waits for, each with the edges that say so.
  using Successors = std::map<ClassId, std::vector<const OrderEdge *>>;
  const Successors &after(ClassId From) const;
  /// Whether each of the two different classes is taken under the other,
  /// perhaps by way of more.
  bool areOnCycle(ClassId A, ClassId B) const;
  /// The classes of which every call of \p F that the project makes holds one
  /// exclusively.
  llvm::ArrayRef<ClassId> alwaysHeldIn(FunctionId F) const;
  /// The same, just before \p Call.
  std::vector<ClassId> alwaysHeldAt(CodePoint Call) const;

  /// One for each pair of classes.
  std::vector<LockNesting> nestings() const;
  /// As a DOT graph.
  void print(llvm::raw_ostream &OS) const;

private:
  void collectEdges();
  void findComponents();

  const Typing &Types;
  const SiteTable &Sites;
  const ObjectClasses &Classes;
  std::vector<OrderEdge> Edges;
  std::map<ClassId, Successors> Graph;
  llvm::DenseMap<ClassId, unsigned> Components;
  llvm::DenseMap<uint64_t, llvm::SmallVector<ClassId, 2>> HeldAt;
  mutable std::map<FunctionId, std::vector<ClassId>> HeldOnEntry;
};

} // namespace wakeproof::sites

#endif
