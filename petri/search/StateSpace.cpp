#include "petri/search/StateSpace.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

constexpr uint8_t MaxWidth = 32;

StateSpace::StateSpace(const Net &N, const SearchOptions &Options)
    : N(N), Options(Options),
      Widths(Options.PackMarkings
                 ? Packing::guessWidths(N)
                 : std::vector<uint8_t>(N.Places.size(), MaxWidth)),
      Layout(N, Widths), Table(Layout.words()), Current(N) {
  this->Options.MaxMarkings =
      std::min(Options.MaxMarkings, MarkingTable::MaxSize);
  for (const Transition &T : N.Transitions) {
    Gains.push_back(effectOf(T));
    erase_if(Gains.back(), [](const Change &C) { return C.Tokens < 0; });
  }
  adoptPacking();
  Table.add(CurrentWords.data(), Table.hash(CurrentWords.data()));
}

Coverage StateSpace::coverage() const {
  return {Table.size(), Table.bytes(), PassedBound, OutOfBudget};
}

void StateSpace::adoptPacking() {
  CurrentWords.resize(Layout.words());
  Layout.pack(marking(), CurrentWords.data());
  Batch.resize(BatchSize * Layout.words());
  MayPassBound.resize(Gains.size());
  for (auto [T, Changes] : enumerate(Gains))
    MayPassBound[T] = any_of(Changes, [&](const Change &C) {
      return Layout.field(C.Place).largest() > Options.TokenBound;
    });
}

void StateSpace::moveTo(MarkingId Id) {
  const Word *Target = Table[Id];
  for (size_t I = 0, End = Layout.words(); I != End; ++I) {
    Word New = Target[I];
    for (Word Changed = New ^ CurrentWords[I]; Changed != 0;) {
      PlaceId P = Layout.placeAt(I, countr_zero(Changed));
      Packing::Field F = Layout.field(P);
      Changed &= ~(F.largest() << F.Shift);
      Current.setTokens(P, (New >> F.Shift) & F.largest());
    }
    CurrentWords[I] = New;
  }
  Enabled.clear();
  if (Options.IncrementalEnabledness) {
    Current.collect(Enabled);
    return;
  }
  for (auto [Index, T] : enumerate(N.Transitions))
    if (isEnabled(T, marking()))
      Enabled.push_back(Index);
}

inline bool StateSpace::tryFire(TransitionId T, Word *Out) const {
  copy(CurrentWords, Out);
  return Layout.fire(T, Out);
}

bool StateSpace::passesBound(TransitionId T) {
  for (const Change &C : Gains[T]) {
    if (marking()[C.Place] + C.Tokens <= Options.TokenBound)
      continue;
    if (!PassedBound)
      PassedBound = C.Place;
    return true;
  }
  return false;
}

void StateSpace::widenFor(TransitionId T) {
  flush();
  auto Widen = [&](uint8_t &Width, int Bits) {
    int Enough = bit_width(Options.TokenBound);
    Width = std::max<int>(Width, std::min(Width + Bits, Enough));
  };
  // Each widening rewrites the table. If places keep overflowing one after the
  // other, give all of them room, so that the cost stays linear.
  Repacked += Table.size();
  constexpr size_t Negligible = 100'000;
  if (Repacked > 4 * Table.size() + Negligible) {
    Repacked = 0;
    for (uint8_t &Width : Widths)
      Widen(Width, 1);
  }
  for (const Change &C : Gains[T])
    if (marking()[C.Place] + C.Tokens > Layout.field(C.Place).largest())
      Widen(Widths[C.Place], (Widths[C.Place] + 1) / 2);

  Packing Wider(N, Widths);
  Marking Unpacked;
  Table.repack(Wider.words(), [&](const Word *From, Word *To) {
    Layout.unpack(From, Unpacked);
    Wider.pack(Unpacked, To);
  });
  Layout = std::move(Wider);
  adoptPacking();
}

inline Word *StateSpace::fireIntoBatch(TransitionId T) {
  Word *Out = &Batch[BatchHashes.size() * Layout.words()];
  bool Fits = tryFire(T, Out);
  if ((!Fits || MayPassBound[T]) && passesBound(T))
    return nullptr;
  if (Fits)
    return Out;
  // One more bit holds the sum of any two values, so this firing fits.
  widenFor(T);
  tryFire(T, Batch.data());
  return Batch.data();
}

inline std::optional<MarkingId> StateSpace::store(const Word *Packed,
                                                  uint64_t Hash) {
  if (std::optional<MarkingId> Known = Table.find(Packed, Hash))
    return Known;
  if (Table.size() < Options.MaxMarkings && Table.bytes() < Options.MaxBytes)
    return Table.add(Packed, Hash);
  OutOfBudget = true;
  return std::nullopt;
}

std::optional<MarkingId> StateSpace::step(TransitionId T) {
  const Word *Packed = fireIntoBatch(T);
  return Packed ? store(Packed, Table.hash(Packed)) : std::nullopt;
}

void StateSpace::stepLater(ArrayRef<TransitionId> Transitions) {
  for (TransitionId T : Transitions) {
    const Word *Packed = fireIntoBatch(T);
    if (!Packed)
      continue;
    uint64_t Hash = Table.hash(Packed);
    Table.prefetch(Hash);
    BatchHashes.push_back(Hash);
    if (BatchHashes.size() == BatchSize)
      flush();
  }
}

void StateSpace::flush() {
  const Word *Packed = Batch.data();
  for (uint64_t Hash : BatchHashes) {
    store(Packed, Hash);
    Packed += Layout.words();
  }
  BatchHashes.clear();
}

// A second search, so that the first need not keep a parent for each marking.
std::vector<FiringSequence> StateSpace::shortestPaths(
    size_t Count, function_ref<std::optional<size_t>(MarkingId)> ClassOf) {
  struct Visit {
    MarkingId Id;
    uint32_t Parent;
    TransitionId Via;
  };
  std::vector<Visit> Queue{{0, 0, 0}};
  BitVector Seen(size());
  Seen.set(0);
  std::vector<FiringSequence> Paths(Count);
  BitVector Reached(Count);
  std::vector<Word> Next(Layout.words());
  for (uint32_t Head = 0; Head != Queue.size() && Count != 0; ++Head) {
    std::optional<size_t> Class = ClassOf(Queue[Head].Id);
    if (Class && !Reached[*Class]) {
      Reached.set(*Class);
      --Count;
      for (uint32_t At = Head; At != 0; At = Queue[At].Parent)
        Paths[*Class].push_back(Queue[At].Via);
      std::reverse(Paths[*Class].begin(), Paths[*Class].end());
    }
    moveTo(Queue[Head].Id);
    for (TransitionId T : Enabled) {
      if (!tryFire(T, Next.data()))
        continue;
      std::optional<MarkingId> Id =
          Table.find(Next.data(), Table.hash(Next.data()));
      if (Id && !Seen[*Id]) {
        Seen.set(*Id);
        Queue.push_back({*Id, Head, T});
      }
    }
  }
  return Paths;
}

} // namespace wakeproof::petri
