#include "petri/search/StateSpace.h"

#include "llvm/ADT/BitVector.h"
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
  std::vector<Packing::Run> Runs = Layout.runsTo(Wider);
  Table.repack(Wider.words(), [&](const Word *From, Word *To) {
    for (const Packing::Run &R : Runs)
      To[R.To.Index] |=
          ((From[R.From.Index] >> R.From.Shift) & R.From.largest())
          << R.To.Shift;
  });
  Layout = std::move(Wider);
  adoptPacking();
}

inline std::optional<MarkingId> StateSpace::add(const Word *Packed,
                                                uint64_t Hash) {
  if (Table.size() < Options.MaxMarkings && Table.bytes() < Options.MaxBytes)
    return Table.add(Packed, Hash);
  OutOfBudget = true;
  return std::nullopt;
}

std::optional<MarkingId> StateSpace::step(TransitionId T) {
  flush();
  if (passesBound(T))
    return std::nullopt;
  while (!Layout.fire(T, CurrentWords.data(), Batch.data()))
    widenFor(T);
  uint64_t Hash = Table.hash(Batch.data());
  std::optional<MarkingId> Known = Table.find(Batch.data(), Hash);
  return Known ? Known : add(Batch.data(), Hash);
}

/// Calls \p Action with the number of words as a constant if it is small, so
/// that the loops over words unroll, and with 0 otherwise.
template <typename Fn> static auto withFixed(size_t Words, Fn Action) {
  switch (Words) {
  case 1:
    return Action(std::integral_constant<size_t, 1>());
  case 2:
    return Action(std::integral_constant<size_t, 2>());
  case 3:
    return Action(std::integral_constant<size_t, 3>());
  case 4:
    return Action(std::integral_constant<size_t, 4>());
  default:
    return Action(std::integral_constant<size_t, 0>());
  }
}

template <size_t Fixed>
size_t StateSpace::batchPlainSteps(ArrayRef<TransitionId> Transitions) {
  size_t Words = Table.words<Fixed>();
  size_t First = Batched;
  size_t Count = std::min(Transitions.size(), BatchSize - First);
  const Word *From = CurrentWords.data();
  Word *Out = &Batch[First * Words];
  size_t Done = 0;
  for (; Done != Count; ++Done, Out += Words) {
    TransitionId T = Transitions[Done];
    if (!Layout.fire<Fixed>(T, From, Out) ||
        (MayPassBound[T] && passesBound(T)))
      break;
    uint64_t Hash = Table.hash<Fixed>(Out);
    Table.prefetch(Hash);
    BatchHashes[First + Done] = Hash;
  }
  Batched = First + Done;
  return Done;
}

void StateSpace::stepLater(ArrayRef<TransitionId> Transitions) {
  while (true) {
    Transitions =
        Transitions.drop_front(withFixed(Layout.words(), [&](auto Fixed) {
          return batchPlainSteps<Fixed>(Transitions);
        }));
    if (Transitions.empty())
      return;
    if (Batched == BatchSize)
      flush();
    else if (passesBound(Transitions.front()))
      Transitions = Transitions.drop_front();
    else
      widenFor(Transitions.front());
  }
}

void StateSpace::flush() {
  withFixed(Layout.words(), [&](auto Fixed) {
    const Word *Packed = Batch.data();
    for (uint64_t Hash : ArrayRef(BatchHashes).take_front(Batched)) {
      if (!Table.find<Fixed>(Packed, Hash))
        add(Packed, Hash);
      Packed += Table.words<Fixed>();
    }
  });
  Batched = 0;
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
      if (!Layout.fire(T, CurrentWords.data(), Next.data()))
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
