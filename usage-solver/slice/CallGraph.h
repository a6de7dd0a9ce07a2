/// \file
/// The functions that an entry reaches, and the alias classes of their
/// addresses. The graph is built on the fly with the points-to analysis, which
/// resolves indirect calls.
///
/// It is context-sensitive by cloning: models and small functions get an
/// instance for each call. That keeps one vector's size apart from another's,
/// so that only one may need tracking.
///
/// Invariant: instance 0 is the root, and each other instance comes after the
/// one that first called it.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_CALLGRAPH_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_CALLGRAPH_H

#include "usage-solver/slice/Aliases.h"
#include "usage-solver/slice/ModuleView.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"

namespace wakeproof {

using InstanceId = uint32_t;
constexpr InstanceId NoInstance = ~0U;

/// An instruction of an instance.
struct Point {
  InstanceId Instance = NoInstance;
  ir::Label At = 0;

  explicit operator bool() const { return Instance != NoInstance; }
};

struct Instance {
  const Body *Function = nullptr;
  /// The call that first reached it.
  Point Origin;
  bool IsCopy = false;
  /// Where its instructions and registers start in the graph's numbering.
  uint32_t FirstPoint = 0;
  uint32_t FirstReg = 0;
  AliasClass Result = NoClass;
  /// Calls and forks.
  llvm::SmallVector<Point, 1> Callers;
};

class CallGraph {
public:
  /// \p Root becomes instance 0.
  CallGraph(ModuleView &View, ir::Symbol Root);

  ModuleView &View;
  Aliases Classes;
  std::deque<Instance> Instances;
  llvm::MapVector<ir::Symbol, AliasClass> Globals;

  /// Adds a function that unseen code may call. Follow it with resolve().
  InstanceId addCallback(ir::Symbol Function, Point Origin);
  /// Follows calls until nothing new turns up.
  void resolve();

  const ir::Instr &instr(Point P) const {
    return Instances[P.Instance].Function->Code[P.At];
  }
  uint32_t index(Point P) const {
    return Instances[P.Instance].FirstPoint + P.At;
  }
  uint32_t numPoints() const { return NumPoints; }
  uint32_t numRegs() const { return RegClasses.size(); }
  /// What the call or fork \p P may run.
  llvm::ArrayRef<InstanceId> targets(Point P) const {
    return TargetLists[TargetListOf[index(P)]];
  }
  AliasClass regClass(InstanceId Id, ir::Reg R);
  /// The representative class of the register that \p P writes.
  AliasClass resultClass(Point P) { return regClass(P.Instance, instr(P).Dst); }
  /// The representative class of an argument, or NoClass for a constant.
  AliasClass classOf(Point P, unsigned Arg);
  /// The one name for all fields that have the layout of the one that \p P
  /// names, and may lie in the same object. The classes must be final.
  ir::Symbol commonFieldName(Point P);
  /// The nearest location outside the library from which \p P is reached.
  SourcePlace userPlace(Point P) const;

  template <class Visitor> void forEachPoint(Visitor Visit) const {
    for (InstanceId Id = 0; Id < Instances.size(); ++Id)
      for (ir::Label At = 0; At < Instances[Id].Function->Code.size(); ++At)
        Visit(Point{Id, At}, Instances[Id].Function->Code[At]);
  }

private:
  /// An indirect call or a look-up, and how much it has seen of its class.
  struct Watcher {
    Point At;
    AliasClass Class = NoClass;
    size_t NumSeen = 0;
  };

  InstanceId instantiate(const Body &Callee, Point Origin, bool IsCopy);
  InstanceId instanceFor(const Body &Callee, Point Call);
  bool unifyEnclosing();
  bool unifyTagged();
  AliasClass fieldClass(AliasClass Object, const ir::Instr &Field);
  void scan(Point P);
  void followNewCode(Watcher &W);
  void follow(Point P, ir::Operand Code);
  void bind(Point Call, ir::Symbol Function);
  void flow(InstanceId Id, ir::Operand Value, AliasClass Into);

  uint32_t NumPoints = 0;
  InstanceId NumScanned = 0;
  std::vector<AliasClass> RegClasses;
  AliasClass ThreadResults;
  std::vector<Watcher> Watchers;
  /// The functions that each indirect call is known to run.
  llvm::DenseSet<std::pair<uint32_t, ir::Symbol>> Bound;
  /// The layout of each field that has one.
  llvm::DenseMap<ir::Symbol, ir::Symbol> Layouts;
  llvm::DenseMap<std::pair<AliasClass, ir::Symbol>, ir::Symbol> CommonNames;
  std::vector<Point> CastsToPointers, BitOperations;
  llvm::DenseMap<const Body *, InstanceId> SharedInstances;
  /// For each point, a position in TargetLists. The first list stays empty.
  std::vector<uint32_t> TargetListOf;
  std::deque<llvm::SmallVector<InstanceId, 1>> TargetLists{1};
};

} // namespace wakeproof

#endif
