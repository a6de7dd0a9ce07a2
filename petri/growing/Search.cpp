#include "petri/growing/Search.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/LEB128.h"
#include "llvm/Support/xxhash.h"

namespace wakeproof::petri {

void fire(llvm::ArrayRef<PlaceId> From, llvm::ArrayRef<PlaceId> Takes,
          llvm::ArrayRef<PlaceId> Gives, Tokens &Result) {
  Result.resize_for_overwrite(From.size() + Gives.size());
  PlaceId *Out = Result.data();
  const PlaceId *Take = Takes.begin();
  const PlaceId *Give = Gives.begin();
  for (const PlaceId P : From) {
    while (Give != Gives.end() && *Give < P)
      *Out++ = *Give++;
    if (Take != Takes.end() && *Take == P)
      ++Take;
    else
      *Out++ = P;
  }
  assert(Take == Takes.end() && "the transition is not enabled");
  Result.truncate(std::copy(Give, Gives.end(), Out) - Result.data());
}

GrowingSearch::GrowingSearch(GrowingNet &Net, llvm::ArrayRef<PlaceId> Initial,
                             bool Reduces)
    : Net(Net), Reduces(Reduces) {
  intern(Initial);
}

NodeId GrowingSearch::intern(llvm::ArrayRef<PlaceId> Marking) {
  constexpr size_t MaxBytesPerPlace = 5;
  llvm::SmallVector<uint8_t, 2048> Buffer;
  Buffer.resize_for_overwrite(Marking.size() * MaxBytesPerPlace);
  uint8_t *End = Buffer.data();
  PlaceId Previous = 0;
  for (const PlaceId P : Marking)
    End += llvm::encodeULEB128(P - std::exchange(Previous, P), End);
  llvm::StringRef Bytes(reinterpret_cast<char *>(Buffer.data()),
                        End - Buffer.data());
  const auto Hash = static_cast<uint32_t>(llvm::xxh3_64bits(Bytes));
  if (const auto It = Ids.find({Bytes, Hash}); It != Ids.end())
    return It->second;
  Bytes = Bytes.copy(Storage);
  Packed.push_back(Bytes);
  Reduced.push_back(false);
  return Ids[{Bytes, Hash}] = Seen.addNode();
}

Tokens GrowingSearch::marking(NodeId N) const {
  Tokens Marking;
  PlaceId Previous = 0;
  for (const uint8_t *Next = Packed[N].bytes_begin();
       Next != Packed[N].bytes_end();)
    Marking.push_back(Previous += llvm::decodeULEB128AndIncUnsafe(Next));
  return Marking;
}

void GrowingSearch::expand(NodeId N) {
  const Tokens Marking = marking(N);
  llvm::SmallVector<Firing, 16> Firings;
  auto Add = [&](TransitionId T, llvm::ArrayRef<PlaceId> Next) {
    Firings.push_back({T, intern(Next)});
  };
  Reduced[N] = Net.fireAll(Marking, Reduces, Add);
  // Each cycle needs a marking with all its firings, or a thread could be
  // ignored for ever. The last of a cycle to be expanded sees to that.
  if (Reduced[N] &&
      llvm::any_of(Firings, [&](Firing F) { return Reduced[F.Target]; })) {
    Firings.clear();
    Reduced[N] = Net.fireAll(Marking, false, Add);
  }
  Seen.setFirings(N, Firings);
}

bool GrowingSearch::widen() {
  while (NextToWiden < Seen.size() && Seen.isExpanded(NextToWiden))
    ++NextToWiden;
  if (NextToWiden == Seen.size())
    return false;
  expand(NextToWiden);
  return true;
}

void GrowingSearch::dive(llvm::function_ref<bool()> MayGoOn) {
  // A run that never ends must leave room for widening.
  const size_t MaxLength = std::max<size_t>(Seen.size() / 2, 500);
  constexpr unsigned Temperaments = 4;
  const unsigned Noise = 1 + Dives++ % Temperaments * 2;
  llvm::DenseSet<NodeId> Visited;
  for (NodeId At = 0;
       At != NoNode && Visited.size() < MaxLength && MayGoOn();) {
    Visited.insert(At);
    if (!Seen.isExpanded(At))
      expand(At);
    std::tuple<unsigned, uint32_t, NodeId> Best{0, 0, NoNode};
    for (const Firing &F : Seen.firings(At))
      if (!Visited.contains(F.Target)) {
        const unsigned Score =
            1 + Net.promise(marking(F.Target)) + Random() % Noise;
        Best = std::max(Best, {Score, Random(), F.Target});
      }
    At = std::get<2>(Best);
  }
}

} // namespace wakeproof::petri
