/// \file
/// Gives each class of locks a verdict.
///
/// A thread can be stuck at a lock only if a holder never gives it back. So a
/// class is proved, for any number of threads, if each holder releases it on
/// every path, and meanwhile waits only for other proved locks that lie on no
/// cycle with it. This is the fork rule in the form that it takes on types: the
/// objects that threads share while they block form no cycle.
///
/// Whatever breaks that rule is a candidate, and is run. Without a witness it
/// still limits the verdict of its class, and of each class that waits for it.

#ifndef WAKEPROOF_USAGE_SOLVER_SITES_LOCKJUDGE_H
#define WAKEPROOF_USAGE_SOLVER_SITES_LOCKJUDGE_H

#include "usage-solver/confirm/LockRuns.h"
#include "usage-solver/confirm/SiteLimit.h"

#include <set>

namespace wakeproof::sites {

class LockJudge {
public:
  /// Adds its findings to \p Witnesses.
  LockJudge(LockRuns &Runs, bool ChecksCallbacks,
            std::vector<Witness> &Witnesses);

  SiteLimit limitOf(const NamedOperation &Site) const;
  /// Limits each class that the files which are not analyzed could use.
  void allowForOtherFiles(CodePoint Unseen);
  /// Passes each limit on to the classes that wait for the limited one.
  void propagate();

private:
  void limit(const ClassSet &Classes, const SiteLimit &Limit);
  /// \p Candidate is a clause, such as "a path may leave it locked".
  void record(const ClassSet &Classes, Confirmation Outcome,
              const std::string &Candidate, CodePoint Where);
  void judgeFunction(FunctionId F);
  void judgeEdge(const OrderEdge &Edge);
  void judgeSameClass(const OrderEdge &Edge);
  void judgeCycles();
  void extendCycle(std::vector<ClassId> &Path);
  void judgeCycle(llvm::ArrayRef<ClassId> Path);
  /// Some of the edges from \p From to \p To that a thread can really take.
  llvm::ArrayRef<const OrderEdge *> realEdges(ClassId From, ClassId To);
  bool isFirst(const OrderEdge &Edge, CodePoint Site = {});

  LockRuns &Runs;
  const TypedProject &Typed;
  const ObjectClasses &Classes;
  const bool ChecksCallbacks;
  std::vector<Witness> &Witnesses;
  std::map<ClassId, SiteLimit> Limits;
  std::map<std::pair<ClassId, ClassId>, std::vector<const OrderEdge *>> Real;
  std::set<std::tuple<ChainId, EventKind, bool, CodePoint>> Judged;
  /// The acquisitions that have a finding already.
  llvm::DenseSet<ChainId> Reported;
};

} // namespace wakeproof::sites

#endif
