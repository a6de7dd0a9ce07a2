#include "petri/search/MarkingTable.h"

#include <array>

using namespace llvm;

namespace wakeproof::petri {

void MarkingTable::reindex(size_t SlotCount) {
  // The store has all that is needed, so the old index can go first.
  Slots = std::vector<Slot>();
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
