#include "petri/search/MarkingTable.h"

#include "llvm/Support/Alignment.h"

#include <array>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

using namespace llvm;

namespace wakeproof::petri {

/// Probes land all over the index, so with small pages most miss the TLB.
static void askForHugePages([[maybe_unused]] void *Start,
                            [[maybe_unused]] size_t Bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t HugePage = size_t(2) << 20;
  size_t Skipped = offsetToAlignedAddr(Start, Align(HugePage));
  if (Bytes >= Skipped + HugePage)
    madvise(static_cast<char *>(Start) + Skipped,
            (Bytes - Skipped) / HugePage * HugePage, MADV_HUGEPAGE);
#endif
}

void MarkingTable::reindex(size_t SlotCount) {
  // The store has all that is needed, so the old index can go first.
  Slots = std::vector<Slot>();
  Slots.reserve(SlotCount);
  askForHugePages(Slots.data(), SlotCount * sizeof(Slot));
  Slots.resize(SlotCount);
  Mask = SlotCount - 1;
  std::array<uint64_t, 64> Hashes{};
  for (size_t First = 0; First < Size; First += Hashes.size()) {
    size_t Count = std::min(Hashes.size(), Size - First);
    for (size_t I = 0; I != Count; ++I) {
      Hashes[I] = hash((*this)[First + I]);
      prefetch(Hashes[I]);
    }
    for (size_t I = 0; I != Count; ++I)
      index(First + I, Hashes[I]);
  }
}

void MarkingTable::repack(size_t NewWords,
                          function_ref<void(const Word *, Word *)> Convert) {
  SmallVector<Word, 0> NewStore(Size * NewWords);
  for (size_t Id = 0; Id != Size; ++Id)
    Convert((*this)[Id], &NewStore[Id * NewWords]);
  Store = std::move(NewStore);
  Words = NewWords;
  reindex(Slots.size());
}

} // namespace wakeproof::petri
