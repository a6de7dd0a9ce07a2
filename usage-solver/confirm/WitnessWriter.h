/// \file
/// Turns the log of a run into a Witness: its schedule, its stuck threads, and
/// what it assumes of the state at its start.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_WITNESSWRITER_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_WITNESSWRITER_H

#include "usage-solver/confirm/Executor.h"

namespace wakeproof::sites {

class WitnessWriter {
public:
  /// The reads and writes of the cells in \p Data are part of the schedule.
  WitnessWriter(const Executor &Machine, const World &End, Fault Kind,
                llvm::ArrayRef<TermId> Data = {});

  Witness Result;

  /// The first thread that is added is the one to blame.
  StuckThread &addStuck(ThreadIndex T, Obstacle At, TermId Object);
  /// Makes the log entry \p Index the key step.
  void setKeyStep(LogIndex Index);
  std::string nameOf(TermId Path) const;

private:
  void addStep(LogIndex Index);
  void addAssumption(const LogEntry &Entry);
  std::string rootName(TermId Root) const;
  /// Empty if the source has no words for it.
  std::string expression(TermId Value) const;
  std::string valueText(TermId Value) const;
  SourcePlace placeOf(CodePoint P) const;

  const Executor &Machine;
  const Project &Code;
  Terms &Table;
  const World &End;
  llvm::ArrayRef<TermId> Data;
  std::vector<std::vector<std::string>> Held;
  llvm::DenseMap<LogIndex, unsigned> Steps;
};

} // namespace wakeproof::sites

#endif
