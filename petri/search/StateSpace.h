/// \file
/// The markings that a search has reached, and the steps between them.

#ifndef WAKEPROOF_PETRI_SEARCH_STATESPACE_H
#define WAKEPROOF_PETRI_SEARCH_STATESPACE_H

#include "petri/Search.h"
#include "petri/search/Enabledness.h"
#include "petri/search/MarkingTable.h"

#include <array>

namespace wakeproof::petri {

/// Has a current marking, from which transitions fire. Marking 0 is the initial
/// one. Enforces the token bound and the budget, and widens fields on demand.
class StateSpace {
public:
  StateSpace(const Net &N, const SearchOptions &Options);

  size_t size() const { return Table.size(); }
  Coverage coverage() const;
  bool isOutOfBudget() const { return OutOfBudget; }

  /// Makes \p Id current. The fewer places differ, the less it costs.
  void moveTo(MarkingId Id);
  const Enabledness &current() const { return Current; }
  const Marking &marking() const { return Current.marking(); }
  /// What the current marking enables, in ascending order.
  llvm::ArrayRef<TransitionId> enabled() const { return Enabled; }

  /// Fires \p T and stores the result. Gives nothing past the bound or budget.
  std::optional<MarkingId> step(TransitionId T);

  /// Like step() for each of \p Transitions, but may put off storing until
  /// flush(), so that the cache misses of many look-ups overlap.
  void stepLater(llvm::ArrayRef<TransitionId> Transitions);
  void flush();

  /// For each of \p Count classes of markings, a shortest sequence that leads
  /// into it through stored markings. \p ClassOf gives a marking's class.
  std::vector<FiringSequence>
  shortestPaths(size_t Count,
                llvm::function_ref<std::optional<size_t>(MarkingId)> ClassOf);

private:
  static constexpr size_t BatchSize = 128;

  bool passesBound(TransitionId T);
  void widenFor(TransitionId T);
  void adoptPacking();
  /// Fires \p Transitions into the batch until it is full, or one overflows a
  /// field or passes the bound. Returns how many it fired.
  template <size_t Fixed>
  size_t batchPlainSteps(llvm::ArrayRef<TransitionId> Transitions);
  std::optional<MarkingId> add(const Word *Packed, uint64_t Hash);

  const Net &N;
  SearchOptions Options;
  std::vector<llvm::SmallVector<Change, 4>> Gains;
  std::vector<uint8_t> Widths;
  Packing Layout;
  MarkingTable Table;
  /// The transitions that add to a field which is wider than the bound.
  std::vector<uint8_t> MayPassBound;
  size_t Repacked = 0;

  Enabledness Current;
  std::vector<Word> CurrentWords;
  llvm::SmallVector<TransitionId, 32> Enabled;

  std::vector<Word> Batch;
  std::array<uint64_t, BatchSize> BatchHashes{};
  size_t Batched = 0;

  std::optional<PlaceId> PassedBound;
  bool OutOfBudget = false;
};

} // namespace wakeproof::petri

#endif
