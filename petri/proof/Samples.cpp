#include "petri/proof/Samples.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

constexpr size_t LevelsPerPlace = 3;
constexpr uint64_t Many = 4;
constexpr size_t Plenty = 1 << 15;
constexpr int64_t MostTokens = 1 << 24;

static size_t levelOf(PlaceId P, uint64_t Tokens) {
  return P * LevelsPerPlace + std::min<uint64_t>(Tokens, LevelsPerPlace - 1);
}

Samples::Samples(const Net &N)
    : Columns(N.Places.size()), Current(N),
      Levels(N.Places.size() * LevelsPerPlace),
      SeenWith(Levels.size(), Levels) {
  for (const Transition &T : N.Transitions)
    Effects.push_back(effectOf(T));
  for (auto [P, Tokens] : enumerate(Current.marking()))
    Levels.set(levelOf(P, Tokens));
  for (size_t P = 0; P != Columns.size(); ++P)
    Keys.push_back(Random());
  add(Current.marking());
}

Marking Samples::operator[](size_t Id) const {
  Marking M;
  for (const std::vector<int32_t> &Column : Columns)
    M.push_back(Column[Id]);
  return M;
}

void Samples::add(const Marking &M) {
  for (auto [Column, Tokens] : zip_equal(Columns, M))
    Column.push_back(int32_t(Tokens));
  ++Count;
  Work += 4 * Columns.size();
}

void Samples::setTokens(PlaceId P, uint64_t Tokens) {
  Levels.reset(levelOf(P, Current.marking()[P]));
  Levels.set(levelOf(P, Tokens));
  Pattern += Keys[P] * (std::min<uint64_t>(Tokens, Many) -
                        std::min<uint64_t>(Current.marking()[P], Many));
  Current.setTokens(P, Tokens);
}

/// Returns whether \p P's level meets one that it has not met before.
bool Samples::notePairs(PlaceId P) {
  BitVector &Seen = SeenWith[levelOf(P, Current.marking()[P])];
  Work += 16 + Levels.size() / 64;
  if (!Levels.test(Seen))
    return false;
  Seen |= Levels;
  return true;
}

void Samples::walk(size_t From, size_t Steps) {
  for (auto [P, Column] : enumerate(Columns))
    if (Current.marking()[P] != uint64_t(Column[From]))
      setTokens(P, Column[From]);
  // Each run favours some transitions and starves others, which reaches corners
  // that a fair run hardly ever does.
  std::vector<uint32_t> Odds(Effects.size());
  for (uint32_t &Odd : Odds)
    Odd = 1U << (Random() % 4 * 3);
  Work += 8 * (Columns.size() + Odds.size());

  SmallVector<TransitionId, 32> Enabled;
  for (size_t Step = 0; Step != Steps; ++Step) {
    Enabled.clear();
    Current.collect(Enabled);
    if (Enabled.empty())
      return;
    Work += 32 + Enabled.size();
    uint64_t Total = 0;
    for (TransitionId T : Enabled)
      Total += Odds[T];
    uint64_t Lot = Random() % Total;
    const TransitionId *Chosen = Enabled.begin();
    for (; Lot >= Odds[*Chosen]; ++Chosen)
      Lot -= Odds[*Chosen];
    // Else a transition that feeds itself would take up the whole run.
    Odds[*Chosen] -= Odds[*Chosen] / 4;

    ArrayRef<Change> Effect = Effects[*Chosen];
    auto After = [&](const Change &C) {
      return int64_t(Current.marking()[C.Place]) + C.Tokens;
    };
    if (any_of(Effect, [&](const Change &C) { return After(C) > MostTokens; }))
      return;
    for (const Change &C : Effect)
      setTokens(C.Place, After(C));
    bool IsNew = false;
    for (const Change &C : Effect)
      IsNew |= notePairs(C.Place);
    // The rest are kept ever more sparingly, and none that looks like another.
    if (IsNew || (Random() % (1 + Count * Columns.size() / Plenty) == 0 &&
                  Patterns.insert(Pattern).second))
      add(Current.marking());
  }
}

void Samples::explore(size_t Walks, size_t Steps) {
  for (size_t Walk = 0; Walk != Walks; ++Walk)
    walk(Walk % 4 == 0 ? 0 : Random() % Count, Steps);
}

int64_t Samples::valueOf(const Sum &Terms, size_t Id) const {
  int64_t Value = 0;
  for (const Term &T : Terms)
    Value += T.Factor * Columns[T.Place][Id];
  return Value;
}

const BitVector &Samples::satisfying(const Inequality &I) {
  BitVector &Bits = Satisfying[{I.Terms, I.Least}];
  size_t Known = Bits.size();
  Work += 32 + Count / 64 + (Count - Known) * (1 + I.Terms.size());
  Bits.resize(Count);
  for (size_t Id = Known; Id != Count; ++Id)
    if (valueOf(I.Terms, Id) >= I.Least)
      Bits.set(Id);
  return Bits;
}

BitVector Samples::within(const Cube &C) {
  BitVector Inside(Count, true);
  for (const Inequality &I : C)
    Inside &= satisfying(I);
  return Inside;
}

std::optional<int64_t> Samples::largest(const Sum &Terms,
                                        const BitVector &Chosen) {
  std::optional<int64_t> Largest;
  for (size_t Id : Chosen.set_bits()) {
    Largest = std::max(Largest, std::optional(valueOf(Terms, Id)));
    Work += 4 + Terms.size();
  }
  return Largest;
}

} // namespace wakeproof::petri
