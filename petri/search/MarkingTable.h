/// \file
/// A set of packed markings, numbered in the order of their insertion.

#ifndef WAKEPROOF_PETRI_SEARCH_MARKINGTABLE_H
#define WAKEPROOF_PETRI_SEARCH_MARKINGTABLE_H

#include "petri/search/Packing.h"

#include "llvm/ADT/STLFunctionalExtras.h"

#include <optional>

namespace wakeproof::petri {

using MarkingId = uint32_t;

/// The markings lie end to end in one array, which is also the queue of a
/// breadth-first search. An open-addressed index of four bytes a slot finds
/// them. The bits of a slot that the number leaves free hold part of the hash,
/// so a probe seldom reads a marking that is not the one sought.
class MarkingTable {
public:
  /// Keeps the number of slots within 2^31.
  static constexpr size_t MaxSize = size_t(1) << 30;

  explicit MarkingTable(size_t Words) : Words(Words) { reindex(1024); }

  /// Here and below, \p Fixed is the number of words if that is known, else 0.
  template <size_t Fixed> size_t words() const { return Fixed ? Fixed : Words; }
  size_t size() const { return Size; }
  size_t bytes() const {
    return Store.size_in_bytes() + Slots.size() * sizeof(Slot);
  }
  /// Valid until the next insertion.
  const Word *operator[](MarkingId Id) const { return &Store[Id * Words]; }

  template <size_t Fixed = 0> uint64_t hash(const Word *Packed) const {
    uint64_t Hash = 0;
    for (size_t I = 0; I != words<Fixed>(); ++I) {
      Hash = (Hash ^ Packed[I]) * 0x9E3779B97F4A7C15;
      Hash ^= Hash >> 32;
    }
    Hash *= 0xD6E8FEB86659FD93;
    return Hash ^ (Hash >> 32);
  }

  /// Starts to load the slot at which a search for \p Hash begins.
  void prefetch(uint64_t Hash) const {
    __builtin_prefetch(&Slots[Hash & Mask]);
  }

  template <size_t Fixed = 0>
  std::optional<MarkingId> find(const Word *Packed, uint64_t Hash) const {
    Slot Tag = tagOf(Hash);
    for (size_t I = Hash & Mask; Slots[I] != 0; I = (I + 1) & Mask) {
      Slot Number = Slots[I] ^ Tag;
      if (Number <= Mask &&
          equal<Fixed>(Packed, &Store[(Number - 1) * words<Fixed>()]))
        return Number - 1;
    }
    return std::nullopt;
  }

  /// Adds a marking that the table does not hold.
  MarkingId add(const Word *Packed, uint64_t Hash) {
    if (Size >= Slots.size() / 4 * 3)
      reindex(Slots.size() * 2);
    for (size_t I = 0; I != Words; ++I)
      Store.push_back(Packed[I]);
    index(Size, Hash);
    return Size++;
  }

  /// Rewrites each marking to \p NewWords words, which start as zero.
  /// Numbers stay as they are.
  void repack(size_t NewWords,
              llvm::function_ref<void(const Word *From, Word *To)> Convert);

private:
  /// Zero when free, else a tag above Mask and the marking's number plus one.
  using Slot = uint32_t;

  Slot tagOf(uint64_t Hash) const { return Slot(Hash >> 32) & ~Slot(Mask); }

  template <size_t Fixed> bool equal(const Word *A, const Word *B) const {
    Word Difference = 0;
    for (size_t I = 0; I != words<Fixed>(); ++I)
      Difference |= A[I] ^ B[I];
    return Difference == 0;
  }

  void index(MarkingId Id, uint64_t Hash) {
    size_t I = Hash & Mask;
    while (Slots[I] != 0)
      I = (I + 1) & Mask;
    Slots[I] = tagOf(Hash) | (Id + 1);
  }

  void reindex(size_t SlotCount);

  size_t Words;
  size_t Size = 0;
  size_t Mask = 0;
  /// SmallVector grows by realloc, which moves pages instead of copying them,
  /// so the old and the new array are never both resident.
  llvm::SmallVector<Word, 0> Store;
  std::vector<Slot> Slots;
};

} // namespace wakeproof::petri

#endif
