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

    Word largest() const { return ~Word(0) >> (WordBits - Width); }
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

  /// Bits that keep together when a marking is packed anew.
  struct Run {
    Field From;
    Field To;
  };
  /// How to turn our words into those of \p Wider, whose fields are no
  /// narrower.
  std::vector<Run> runsTo(const Packing &Wider) const;

  /// Fires the enabled transition \p T. Returns false, and leaves garbage, if a
  /// field overflows. \p Fixed is words() if that is at most DenseWords, or 0.
  template <size_t Fixed = 0>
  bool fire(TransitionId T, const Word *From, Word *To) const {
    Word Overflow = 0;
    auto Apply = [&](const Update &U, size_t Index) {
      Word Rest = From[Index] - U.Loss;
      Word Total = Rest + U.Gain;
      Word Carries = (Rest & U.Gain) | ((Rest | U.Gain) & ~Total);
      Overflow |= Carries & TopBits[Index];
      To[Index] = Total;
    };
    if constexpr (Fixed != 0) {
      static_assert(Fixed <= DenseWords);
      for (size_t I = 0; I != Fixed; ++I)
        Apply(Updates[T * Fixed + I], I);
    } else {
      std::copy_n(From, words(), To);
      for (size_t I = FirstUpdate[T], End = FirstUpdate[T + 1]; I != End; ++I)
        Apply(Updates[I], Updates[I].Index);
    }
    return Overflow == 0;
  }

private:
  /// Up to this many words, a transition has an update for each of them.
  static constexpr size_t DenseWords = 4;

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
