/// \file
/// What typing knows at one point of a function, for a set of paths.
///
/// The method is property simulation (Das, Lerner and Seigle): paths stay apart
/// only if they differ in their locks, or in the data that says which lock is
/// meant. All others are merged, and keep what they agree on.
///
/// A pointer that is read twice is taken to lead to one object, unless the
/// function itself stores it in between. Any other shared value may change at
/// each operation that lets other code run.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_PATHSTATE_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_PATHSTATE_H

#include "usage-solver/project/ProjectFacts.h"
#include "usage-solver/typing/Usage.h"

namespace wakeproof::sites {

class PathState {
public:
  /// A lock that some of the paths have given up at least once.
  struct Release {
    TermId Lock;
    /// The last label at which they did.
    ir::Label At;
    /// The function had taken that lock itself.
    bool WasOwn;
  };

  explicit PathState(const ProjectFacts &Facts) : Facts(&Facts) {}

  Holds Locks;
  llvm::SmallVector<Release, 1> Releases;
  Constraints Guard;
  llvm::SmallVector<Cell, 4> Memory;
  /// Other code may have run since the function was entered.
  bool Interferes = false;

  /// NoTerm if the register has not been written.
  TermId get(ir::Reg R) const;
  void set(ir::Reg R, TermId Value);
  /// Forgets the registers that no instruction from \p At on reads.
  void dropDead(llvm::ArrayRef<ir::Label> LastUse, ir::Label At);

  TermId load(TermId Address, ir::Label At, bool IsPolled = false) const;
  void store(TermId Address, TermId Value);
  /// Forgets the object at \p Address.
  void havoc(TermId Address);
  /// Lets other code run.
  void interfere();
  /// Whether the cell at \p Address says which lock is meant, or how.
  bool selectsLock(TermId Address) const;

  void noteRelease(TermId Lock, ir::Label At, bool WasOwn);

  /// Whether the two must not be merged. \p Selectors are the registers from
  /// which the address of a lock is computed.
  bool differsFrom(const PathState &Other,
                   const llvm::BitVector &Selectors) const;
  /// Merges \p Other into this, at the label \p At. Returns whether this has
  /// changed.
  bool merge(const PathState &Other, ir::Label At, bool Widens);
  /// Forgets the values that arose in the last round of the loop at \p Head,
  /// since the next round reuses their names.
  void startRound(ir::Label Head);

private:
  bool isPrivate(TermId Address) const;
  const Cell *findCell(TermId Address) const;
  TermId placeholder(ir::Label At, ir::Reg R) const;

  const ProjectFacts *Facts;
  /// In the order of the registers.
  llvm::SmallVector<std::pair<ir::Reg, TermId>, 12> Registers;
};

/// The hold that a release of \p Lock undoes: that of the same path, or else
/// the latest that may be the same lock. Null if there is none.
Hold *findHold(const Terms &Table, Holds &Locks, TermId Lock);
/// Adds \p Change to the count of the same path.
void addHold(Holds &Locks, const Hold &Change);

} // namespace wakeproof::sites

#endif
