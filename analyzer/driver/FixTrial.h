/// \file
/// Trying fixes out: the program is analyzed again with the edits in memory.

#ifndef WAKEPROOF_ANALYZER_DRIVER_FIXTRIAL_H
#define WAKEPROOF_ANALYZER_DRIVER_FIXTRIAL_H

#include "analyzer/driver/Buffers.h"
#include "analyzer/driver/Solving.h"
#include "checks/Report.h"

namespace wakeproof {

/// Repeats an analysis with these files replaced.
using Reanalysis = std::function<Outcome(const Buffers &Edited)>;

/// A fix passes if its finding is gone, no finding or failure is new, and no
/// entry is lost or has become unknown. Hidden findings count too.
class FixTrial {
public:
  /// \p Files has the text that \p Before was made from, and must outlive this.
  FixTrial(const Outcome &Before, const SolveOptions &Solving, Sources &Files,
           Reanalysis Again);

  /// For ReportOptions::ConfirmFix.
  bool confirms(const Finding &F, const Fix &Proposal);

  /// Takes the fix from each finding where it does not pass together with those
  /// of the earlier ones. For a host that applies them all at once.
  void keepFixesThatCombine(llvm::MutableArrayRef<Finding> Findings);

private:
  /// What an analysis says, as how often each fact holds.
  struct Facts {
    using Counts = std::map<std::string, int>;
    Counts Findings;
    Counts Entries;
    Counts Unknown;
    Counts Failures;
  };
  Facts factsOf(Outcome Done, Sources &Texts) const;
  bool passes(llvm::ArrayRef<const Finding *> Fixed,
              llvm::ArrayRef<Edit> Edits);
  bool passTogether(llvm::ArrayRef<const Finding *> Fixed);

  std::string SourceRoot;
  Sources &Files;
  Reanalysis Again;
  Facts Original;
};

} // namespace wakeproof

#endif
