/// \file
/// The second half of a run: summaries are linked, and entries get verdicts.

#ifndef WAKEPROOF_ANALYZER_DRIVER_SOLVING_H
#define WAKEPROOF_ANALYZER_DRIVER_SOLVING_H

#include "analyzer/driver/Extraction.h"
#include "analyzer/driver/Focus.h"
#include "analyzer/driver/Programs.h"
#include "checks/Config.h"
#include "usage-solver/Solver.h"

namespace wakeproof {

/// Takes every Count-th entry, from the Index-th on. Both count from 1.
struct Shard {
  unsigned Index = 1;
  unsigned Count = 1;
};

struct SolveOptions {
  Extent Scope = Extent::Program;
  SolverOptions Solver;
  /// Prints each linked module here, and solves nothing.
  llvm::raw_ostream *IRStream = nullptr;
  /// What the modules' file names are relative to.
  std::string SourceRoot;
  /// If there are any, only entries that reach code in these canonical files.
  /// analyzeProject() takes folders too.
  std::vector<std::string> Focus;
  /// Entries in the files that it excludes are left out. May be null.
  const Config *Settings = nullptr;
  Shard Share;
};

struct Outcome {
  /// Files are named as in the modules.
  std::vector<EntryResult> Results;
  std::vector<Failure> Failures;
  /// What SolveOptions::Focus came to in a project.
  Focus Scope;
  /// There was no file to analyze.
  bool IsVacuous = false;
};

/// Links nothing if the cache knows these very summaries, and solves only the
/// entries that reach something new.
Outcome solveUnits(llvm::ArrayRef<Unit> Units, const SolveOptions &Options,
                   const RunOptions &Run);

/// For a host that holds modules already.
Outcome solveModules(llvm::ArrayRef<const ir::Module *> Modules,
                     const SolveOptions &Options, const RunOptions &Run);

/// Equal if the units and the options ask the same question in any checkout,
/// whichever entries are then picked.
std::string questionDigest(llvm::ArrayRef<Unit> Units,
                           const SolveOptions &Options);

} // namespace wakeproof

#endif
