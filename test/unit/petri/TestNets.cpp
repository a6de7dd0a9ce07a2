#include "test/unit/petri/TestNets.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/ErrorHandling.h"

#include <random>

using namespace llvm;

namespace wakeproof::petri {

static void addArc(SmallVectorImpl<Arc> &Arcs, Arc New) {
  if (weightAt(Arcs, New.Place) == 0)
    Arcs.push_back(New);
}

Net parseNet(StringRef Text) {
  Net N;
  StringMap<PlaceId> Ids;
  auto ParseArc = [&](StringRef Word) {
    auto [Name, Weight] = Word.ltrim("?!").split('*');
    auto [Entry, IsNew] = Ids.try_emplace(Name, N.Places.size());
    if (IsNew)
      N.Places.push_back({Name.str()});
    return Arc{Entry->second,
               Weight.empty() ? 1 : uint32_t(std::stoul(Weight.str()))};
  };
  SmallVector<StringRef> Lines;
  SplitString(Text, Lines, ";\n");
  for (StringRef Line : Lines) {
    SmallVector<StringRef> Words;
    SplitString(Line, Words);
    if (!is_contained(Words, "->")) {
      for (StringRef Word : Words) {
        Arc A = ParseArc(Word);
        N.Places[A.Place].Tokens = A.Weight;
      }
      continue;
    }
    Transition T{Line.trim().str()};
    SmallVectorImpl<Arc> *Side = &T.Takes;
    for (StringRef Word : Words) {
      if (Word == "->")
        Side = &T.Gives;
      else
        addArc(Word.starts_with("!") ? T.Inhibitors : *Side, ParseArc(Word));
      if (Word.starts_with("?"))
        addArc(T.Gives, ParseArc(Word));
    }
    N.Transitions.push_back(std::move(T));
  }
  return N;
}

PlaceId placeNamed(const Net &N, StringRef Name) {
  for (auto [Id, P] : enumerate(N.Places))
    if (P.Name == Name)
      return Id;
  report_fatal_error("no place is named " + Name);
}

Net randomNet(unsigned Seed) {
  std::mt19937 Random(Seed);
  auto Below = [&](size_t Limit) { return uint32_t(Random() % Limit); };
  Net N;
  for (uint32_t P = 0, Count = 3 + Below(8); P != Count; ++P)
    N.Places.push_back({"p" + utostr(P), Below(2) * (1 + Below(3) / 2)});
  auto RandomArc = [&] {
    PlaceId P = Below(N.Places.size());
    return Arc{P, 1 + Below(8) / 7};
  };
  for (uint32_t Id = 0, Count = 2 + Below(11); Id != Count; ++Id) {
    Transition T{"t" + utostr(Id)};
    // Mostly as many arcs out as in, so that many nets are bounded yet lively.
    for (uint32_t Pairs = 1 + Below(4) / 3; Pairs != 0; --Pairs) {
      Arc In = RandomArc();
      if (Below(40) != 0)
        addArc(T.Takes, In);
      if (Below(12) != 0)
        addArc(T.Gives, {RandomArc().Place, In.Weight});
    }
    if (Below(12) == 0)
      addArc(T.Gives, RandomArc());
    if (Below(5) == 0) {
      Arc Read = RandomArc();
      addArc(T.Takes, Read);
      addArc(T.Gives, Read);
    }
    while (Below(5) == 0)
      addArc(T.Inhibitors, RandomArc());
    N.Transitions.push_back(std::move(T));
  }
  return N;
}

} // namespace wakeproof::petri
