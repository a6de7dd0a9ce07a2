/// \file
/// Joins what the analysis of sites says with what the searches of entries say.
///
/// A search from `main` is exact, so where it ends it overrules the analysis of
/// sites, which must assume a state. A fault that both find is kept once.

#ifndef WAKEPROOF_CHECKS_SITEMERGER_H
#define WAKEPROOF_CHECKS_SITEMERGER_H

#include "usage-solver/Result.h"

#include "llvm/ADT/ArrayRef.h"

#include <map>

namespace wakeproof {

class SiteMerger {
public:
  using Found = std::pair<const EntryResult *, const Witness *>;

  /// \p Results must outlive this.
  explicit SiteMerger(llvm::ArrayRef<EntryResult> Results);

  /// Each once, in the order of their places.
  std::vector<SiteResult> sites() const;
  llvm::ArrayRef<Found> witnesses() const { return Witnesses; }
  /// \p W with each stuck thread and each lock at its site, and not inside a
  /// wrapper.
  Witness atSites(Witness W) const;
  /// Null if there is no site at \p Place.
  const SiteResult *siteAt(const SourcePlace &Place) const;

private:
  using Key = std::pair<SourcePlace, SiteKind>;

  void addSites(const EntryResult &Result, const EntryResult *Main);
  const SiteResult *moveToSite(StuckThread &Stuck) const;
  void moveToSite(ScheduleStep &Step) const;
  bool isKnown(const Witness &New) const;

  std::map<Key, SiteResult> Sites;
  std::vector<Found> Witnesses;
};

} // namespace wakeproof

#endif
