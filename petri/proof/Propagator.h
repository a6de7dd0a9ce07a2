/// \file
/// Shows most empty cubes to be empty, far more cheaply than a solver.

#ifndef WAKEPROOF_PETRI_PROOF_PROPAGATOR_H
#define WAKEPROOF_PETRI_PROOF_PROPAGATOR_H

#include "petri/proof/Cube.h"

namespace wakeproof::petri {

/// Keeps an interval for each place, and narrows it by clauses of inequalities.
class Propagator {
public:
  explicit Propagator(size_t Places);

  /// From now on, only markings outside \p C count.
  void exclude(const Cube &C);

  /// Names the present state, for restore().
  struct Checkpoint {
    size_t Clauses;
    size_t Narrowings;
    bool Contradictory;
  };
  Checkpoint checkpoint() const {
    return {Clauses.size(), Trail.size(), Contradictory};
  }
  void restore(Checkpoint Earlier);

  /// True only if no marking that counts lies in \p C.
  bool refutes(const Cube &C);

  /// Which places \p C forces to be empty, and which to be marked.
  Cube consequences(const Cube &C);

  /// The terms looked at since the last call.
  uint64_t takeWork() { return std::exchange(Work, 0); }

private:
  using Clause = llvm::SmallVector<Inequality, 1>;

  /// The bound of its place at which a term is largest.
  static size_t boundOf(const Term &T) { return 2 * T.Place + (T.Factor > 0); }

  void add(Clause New);
  void propagate();
  bool canHold(const Inequality &I);
  void enforce(const Inequality &I);
  void narrow(size_t Bound, int64_t Value);

  /// The lower and the upper bound of each place in turn.
  std::vector<int64_t> Bounds;
  std::vector<std::pair<size_t, int64_t>> Trail;
  std::vector<Clause> Clauses;
  /// For each bound, the clauses that narrowing it makes harder to satisfy.
  std::vector<llvm::SmallVector<uint32_t>> Watchers;
  std::vector<uint32_t> Queue;
  std::vector<uint8_t> IsQueued;
  bool Contradictory = false;
  uint64_t Work = 0;
};

} // namespace wakeproof::petri

#endif
