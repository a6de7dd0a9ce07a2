/// \file
/// Marks the instructions that decide synchronization: the operations
/// themselves, what guards them, and what flows into those. It is the worklist
/// of a backward slice, over data and control dependence.
///
/// Invariant: the marked set is closed under both, but for the bytes of buffers
/// in a large program. dropsWrites() says when that matters.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_RELEVANCE_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_RELEVANCE_H

#include "usage-solver/slice/ControlFlow.h"

#include "llvm/ADT/DenseSet.h"

namespace wakeproof {

/// Whether \p Opcode acts on a lock, a wait set or a thread.
bool synchronizes(ir::Op Opcode);

class Relevance {
public:
  /// With \p KeepYields, where a thread yields matters too.
  Relevance(CallGraph &Graph, ControlFlow &Flow, bool KeepYields);

  /// Whether \p P touches the bytes of a buffer, and those are not followed.
  bool losesBytesAt(Point P) const;
  /// Whether \p P asks if a value is a limit, and no limit can flow there.
  /// Times stay out of the slice then, since they would give new states for
  /// ever.
  bool meetsNoLimit(Point P) const;
  /// Whether such a write may go to cells that are tracked.
  bool dropsWrites() const { return DropsWrites; }
  bool keeps(Point P) const { return Kept.test(Graph.index(P)); }
  bool needs(InstanceId Id, ir::Reg R) const {
    return Needed.test(Graph.Instances[Id].FirstReg + R);
  }
  bool keepsAnyOf(InstanceId Id) const { return Demands[Id] != 0; }
  bool needsResult(InstanceId Id) const { return Demands[Id] & Result; }
  bool mayBeHavocked(AliasClass C) const {
    return C != NoClass && Havocked.contains(C);
  }

private:
  /// Why an instance is kept.
  enum Demand : uint8_t {
    Code = 1,
    Effect = 2,
    Result = 4,
    Throw = 8,
    Abort = 16
  };

  void compute();
  void indexWriters();
  void indexLimits();
  bool isSeed(Point P, const ir::Instr &I);
  bool loopPolls(Point Latch);
  void keep(Point P);
  void keepEffect(Point P);
  void keepDecider(Point P);
  void need(InstanceId Id, ir::Operand Value);
  void needCells(AliasClass C);
  void demand(InstanceId Id, Demand What);
  void propagate();
  void propagate(Point P);
  void propagate(InstanceId Id, ir::Reg R);
  void propagate(InstanceId Id, Demand What);
  void keepSections();
  void keepCheapAssertions();
  bool isKnown(InstanceId Id, ir::Operand Value, unsigned Depth);

  CallGraph &Graph;
  ControlFlow &Flow;
  bool KeepYields;
  bool FollowsBytes = true;
  bool DropsWrites = false;
  llvm::BitVector Kept;
  llvm::BitVector Needed;
  std::vector<uint8_t> Demands;
  llvm::DenseSet<AliasClass> Tracked;
  llvm::DenseSet<AliasClass> Havocked;
  /// The values among which is a constant of at least ir::LeastLimit.
  llvm::DenseSet<AliasClass> Limits;
  /// The values that are not followed, or that a function with no body made.
  llvm::DenseSet<AliasClass> Opaque;
  /// Where characters are written other than by name.
  llvm::DenseSet<AliasClass> Buffers;
  llvm::DenseMap<AliasClass, llvm::SmallVector<Point, 2>> Writers;
  std::vector<Point> Forks;
  std::vector<Point> Sections;

  std::vector<Point> PendingPoints;
  std::vector<std::pair<InstanceId, ir::Reg>> PendingRegs;
  std::vector<std::pair<InstanceId, Demand>> PendingDemands;
};

} // namespace wakeproof

#endif
