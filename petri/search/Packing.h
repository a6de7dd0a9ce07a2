/// \file
/// Packs a marking into a few words, with a bit field for each place.

#ifndef WAKEPROOF_PETRI_SEARCH_PACKING_H
#define WAKEPROOF_PETRI_SEARCH_PACKING_H

#include "petri/Firing.h"

namespace wakeproof::petri {

using Word = uint64_t;

class Packing {
public:
  static constexpr unsigned WordBits = 64;

  /// No field crosses from one word into the next.
  struct Field {
    uint32_t Index = 0;
    uint8_t Shift = 0;
    uint8_t Width = 0;

    Word largest() const { return (Word(1) << Width) - 1; }
  };

  /// \p Widths must hold the initial marking and the weight of every arc that
  /// takes or gives.
  Packing(const Net &N, llvm::ArrayRef<uint8_t> Widths);

  /// Widths that are valid for the constructor, and often enough for the whole
  /// search.
  static std::vector<uint8_t> guessWidths(const Net &N);

  size_t words() const { return TopBits.size(); }
  const Field &field(PlaceId P) const { return Fields[P]; }
  PlaceId placeAt(size_t Index, unsigned Bit) const {
    return Owners[Index * WordBits + Bit];
  }

  void pack(const Marking &M, Word *Packed) const;
  void unpack(const Word *Packed, Marking &M) const;

  /// Fires the enabled transition \p T in place. Returns false, and leaves
  /// garbage, if a field overflows.
  bool fire(TransitionId T, Word *Packed) const {
    Word Overflow = 0;
    for (size_t I = FirstUpdate[T], End = FirstUpdate[T + 1]; I != End; ++I) {
      const Update &U = Updates[I];
      Word Rest = Packed[U.Index] - U.Loss;
      Word Total = Rest + U.Gain;
      Word Carries = (Rest & U.Gain) | ((Rest | U.Gain) & ~Total);
      Overflow |= Carries & TopBits[U.Index];
      Packed[U.Index] = Total;
    }
    return Overflow == 0;
  }

private:
  /// What a transition does to all the fields of one word.
  struct Update {
    size_t Index = 0;
    Word Loss = 0;
    Word Gain = 0;
  };

  std::vector<Field> Fields;
  std::vector<PlaceId> Owners;
  /// For each word, the highest bit of each of its fields.
  std::vector<Word> TopBits;
  std::vector<Update> Updates;
  std::vector<size_t> FirstUpdate;
};

} // namespace wakeproof::petri

#endif
