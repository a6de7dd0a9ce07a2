/// \file
/// Runs one thread of a World, depth first, and stops at each synchronization
/// so that a scenario can judge it or go on with another thread.
///
/// Only the calls that matter to the scenario are entered. Any other gives an
/// unknown result, and makes unknown what it may write. Each branch is passed
/// by a few paths for each set of held locks, which keeps a search polynomial:
/// what it finds is a real run, and what it does not find is no proof.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_EXECUTOR_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_EXECUTOR_H

#include "usage-solver/Budgets.h"
#include "usage-solver/confirm/PathSolver.h"
#include "usage-solver/confirm/Route.h"
#include "usage-solver/confirm/SymbolicMemory.h"

namespace wakeproof::sites {

/// Where a thread stands when a scenario is asked.
struct Stop {
  enum Sort : uint8_t {
    Acquire,  ///< It is about to lock Object.
    Acquired, ///< It has just done so.
    Release,  ///< It is about to unlock Object.
    Released,
    Wait,     ///< It is about to sleep on Object, and to give up Mutex.
    Block,    ///< It cannot pass the semaphore, future or the like Object.
    Join,     ///< It is about to join the handle Object.
    Notify,   ///< It is about to notify Object.
    Callback, ///< It is about to call a function from outside.
    Destroy,  ///< It is about to destroy the condition variable Object.
    Fork,     ///< It is about to start a thread.
    Enter,    ///< It has just entered a function that can hold a site.
    Leave,    ///< It has just left a function that can hold a site.
    Throw,    ///< It has begun to throw.
    Write,    ///< It has written the variable at Object.
    End,      ///< Its function has returned or thrown.
  };
  Sort Kind = End;
  TermId Object = NoTerm;
  TermId Mutex = NoTerm;
  uint8_t Mode = 0;
  /// Of an Acquire: the thread, perhaps this one, whose hold is in the way.
  std::optional<ThreadIndex> Holder;
};

enum class Decision : uint8_t { Proceed, Abandon, Found };

struct Plan {
  /// Paths that cannot get to its goals are dropped. May be null.
  const Route *Toward = nullptr;
  llvm::function_ref<Decision(World &, const Stop &)> At;
  /// More calls to enter. May be null.
  llvm::function_ref<bool(const World &, FunctionId, llvm::ArrayRef<TermId>)>
      Enters;
  /// Whether a path is dropped if it cannot enter a call that Enters asks for.
  bool InsistsOnEntering = false;
  /// The functions that a path may not step over. May be null.
  const llvm::BitVector *Avoids = nullptr;
};

enum class SearchResult : uint8_t { Found, NotFound, OverBudget };

class Executor {
public:
  explicit Executor(const TypedProject &Typed);

  const TypedProject &Typed;
  const ProjectFacts &Facts;
  Terms &Table;
  SymbolicMemory Memory;

  /// Gives \p Scenario one budget for all its runs. If it finds nothing
  /// although paths were dropped, it is repeated so that each branch gets a
  /// path of its own. If it runs out, it is repeated with fewer paths.
  SearchResult search(llvm::function_ref<bool()> Scenario);

  /// Lets the searches that follow have a full allowance of their own.
  void renewAllowance() { Spent = 0; }

  /// Adds a thread that calls \p F with unknown arguments.
  ThreadIndex addThread(World &W, FunctionId F);
  /// Returns whether the scenario found what it looks for.
  bool run(World W, ThreadIndex T, const Plan &Steps);
  /// Whether Z3 can satisfy all conditions of the run to \p W, and \p More.
  bool isFeasible(const World &W, llvm::ArrayRef<TermId> More = {});

  /// Carries out the Wait at which \p T stands.
  void fallAsleep(World &W, ThreadIndex T, const Stop &Wait);
  /// Lets \p T go on after its Wait. Returns false if its mutex is taken.
  bool wakeUp(World &W, ThreadIndex T);
  /// Whether \p T is inside the call at \p Point.
  static bool isAt(const World &W, ThreadIndex T, CodePoint Point);

private:
  friend class ThreadRun;
  friend class CallChoice;

  /// How many paths may pass a branch.
  enum class Breadth : uint8_t {
    Narrow, ///< One, for all ways to its caller.
    Plain,  ///< A few for each stack of calls.
    Novel,  ///< A few more after each branch that is taken for the first time.
  };

  /// The number of steps from \p P to a return.
  uint32_t distanceToReturn(CodePoint P);
  bool needsLostValue(TermId Condition) const;
  const Origins &originsOf(ir::Symbol Variable);

  PathSolver Solver;
  std::map<ir::Symbol, Origins> KnownOrigins;
  llvm::DenseMap<FunctionId, std::vector<uint32_t>> ReturnDistances;
  /// In a narrow search, nested runs at one depth share their visits.
  llvm::DenseMap<uint64_t, unsigned> SharedVisits;
  unsigned Depth = 0;
  size_t Fuel = 0;
  /// The steps that all searches have taken, and that they may take in full.
  size_t Spent = 0;
  size_t Allowance = budget::ProjectSteps;
  Breadth Paths = Breadth::Plain;
  bool HasDroppedPaths = false;
};

} // namespace wakeproof::sites

#endif
