#include "petri/search/Packing.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/bit.h"

using namespace llvm;

namespace wakeproof::petri {

Packing::Packing(const Net &N, ArrayRef<uint8_t> Widths)
    : Owners(WordBits), TopBits(1) {
  unsigned Used = 0;
  for (auto [P, Width] : enumerate(Widths)) {
    if (Used + Width > WordBits) {
      TopBits.push_back(0);
      Owners.resize(Owners.size() + WordBits);
      Used = 0;
    }
    Fields.push_back({uint32_t(words() - 1), uint8_t(Used), Width});
    std::fill_n(Owners.end() - WordBits + Used, Width, P);
    Used += Width;
    TopBits.back() |= Word(1) << (Used - 1);
  }

  for (const Transition &T : N.Transitions) {
    FirstUpdate.push_back(Updates.size());
    bool Dense = words() <= DenseWords;
    for (size_t I = 0; Dense && I != words(); ++I)
      Updates.push_back({I});
    for (const Change &C : effectOf(T)) {
      const Field &F = Fields[C.Place];
      if (!Dense && (Updates.size() == FirstUpdate.back() ||
                     Updates.back().Index != F.Index))
        Updates.push_back({F.Index});
      Update &U =
          Dense ? Updates[FirstUpdate.back() + F.Index] : Updates.back();
      Word &Side = C.Tokens < 0 ? U.Loss : U.Gain;
      Side |= Word(std::abs(C.Tokens)) << F.Shift;
    }
  }
  FirstUpdate.push_back(Updates.size());
}

std::vector<uint8_t> Packing::guessWidths(const Net &N) {
  std::vector<uint8_t> Widths(N.Places.size(), 1);
  auto Widen = [&](PlaceId P, int Width) {
    Widths[P] = std::max<int>(Widths[P], Width);
  };
  for (auto [Id, P] : enumerate(N.Places))
    Widen(Id, bit_width(P.Tokens));
  for (const Transition &T : N.Transitions)
    for (const Arc &A : concat<const Arc>(T.Takes, T.Gives))
      Widen(A.Place, bit_width(A.Weight));

  // A transition can pile up as many tokens as its scarcest input holds.
  constexpr int Rounds = 8;
  for (int Round = 0; Round != Rounds; ++Round) {
    for (const Transition &T : N.Transitions) {
      int Scarcest = T.Takes.empty() ? 1 : WordBits;
      for (const Arc &A : T.Takes)
        Scarcest =
            std::min(Scarcest, Widths[A.Place] + 1 - bit_width(A.Weight));
      for (const Arc &A : T.Gives)
        Widen(A.Place, Scarcest);
    }
  }
  return Widths;
}

void Packing::pack(const Marking &M, Word *Packed) const {
  std::fill_n(Packed, words(), 0);
  for (auto [F, Tokens] : zip_equal(Fields, M))
    Packed[F.Index] |= Tokens << F.Shift;
}

std::vector<Packing::Run> Packing::runsTo(const Packing &Wider) const {
  std::vector<Run> Runs;
  for (auto [From, To] : zip_equal(Fields, Wider.Fields)) {
    Run *Last = Runs.empty() ? nullptr : &Runs.back();
    if (Last && Last->From.Index == From.Index && Last->To.Index == To.Index &&
        From.Shift - Last->From.Shift == To.Shift - Last->To.Shift)
      Last->From.Width += From.Width;
    else
      Runs.push_back({From, To});
  }
  return Runs;
}

} // namespace wakeproof::petri
