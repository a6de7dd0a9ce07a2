#include "analyzer/driver/Reach.h"

#include "analyzer/driver/Record.h"
#include "usage-solver/ir/Summary.h"
#include "usage-solver/ir/Symbols.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace wakeproof;

/// Visits each part with the list of a module that holds its kind.
static void forEachPart(const ir::Module &M, auto &&Visit) {
  for (const ir::Function &F : M.Functions)
    Visit(F, &ir::Module::Functions);
  for (const ir::Global &G : M.Globals)
    Visit(G, &ir::Module::Globals);
  for (const ir::Class &C : M.Classes)
    Visit(C, &ir::Module::Classes);
}

namespace {

/// Builds a module from parts of another.
class Excerpt {
public:
  explicit Excerpt(const ir::Module &From) : From(From) {}

  template <class Part> void add(Part P, std::vector<Part> ir::Module::*List) {
    ir::forEachSymbol(P, [&](auto &S) {
      auto [It, IsNew] = Renumbered.try_emplace(S);
      if (IsNew)
        It->second = Result.Symbols.intern(From.Symbols[S]);
      S = It->second;
    });
    (Result.*List).push_back(std::move(P));
  }

  ir::Module take() { return std::move(Result); }

private:
  const ir::Module &From;
  DenseMap<ir::Symbol, ir::Symbol> Renumbered;
  ir::Module Result;
};

} // namespace

static void forEachLocation(auto &Part, auto &&Visit) {
  if constexpr (requires { Part.Loc; })
    Visit(Part.Loc);
  if constexpr (requires { Part.Code; })
    for (auto &I : Part.Code)
      Visit(I.Loc);
}

/// Puts its rank within the part in place of each line and column.
static void rankLocations(auto &Part) {
  auto Position = [](ir::Location Loc) {
    return uint64_t{Loc.Line} << 32 | Loc.Column;
  };
  SmallVector<uint64_t, 64> Sorted = {0};
  forEachLocation(Part, [&](ir::Location Loc) {
    if (Position(Loc) != Sorted.back())
      Sorted.push_back(Position(Loc));
  });
  sort(Sorted);
  forEachLocation(Part, [&](ir::Location &Loc) {
    Loc.Line = lower_bound(Sorted, Position(Loc)) - Sorted.begin();
    Loc.Column = 0;
  });
}

static std::string digestOfPart(const ir::Module &M, auto P, auto List) {
  rankLocations(P);
  Excerpt Alone(M);
  Alone.add(std::move(P), List);
  std::string Bytes;
  raw_string_ostream OS(Bytes);
  ir::writeSummary(Alone.take(), OS);
  return digestOf(Bytes);
}

Reach::Reach(const ir::Module &M) : M(M), Mentions(M.Symbols.size()) {
  std::vector<ir::Symbol> LastOwner(M.Symbols.size());
  forEachPart(M, [&](const auto &P, auto) {
    ir::forEachSymbol(P, [&](ir::Symbol S) {
      if (std::exchange(LastOwner[S], P.Name) != P.Name)
        Mentions[P.Name].push_back(S);
    });
  });
}

BitVector Reach::of(const ir::Entry &E) const {
  BitVector Reached(M.Symbols.size());
  std::vector<ir::Symbol> Pending;
  auto Add = [&](ir::Symbol S) {
    if (!Reached[S]) {
      Reached.set(S);
      Pending.push_back(S);
    }
  };
  ir::forEachSymbol(E, Add);
  for (const ir::Global &G : M.Globals)
    if (G.Initializer != 0)
      Add(G.Name);
  while (!Pending.empty()) {
    ir::Symbol Name = Pending.back();
    Pending.pop_back();
    for_each(Mentions[Name], Add);
  }
  return Reached;
}

ir::Module Reach::extract(const ir::Entry &E, const BitVector &Reached) const {
  Excerpt Result(M);
  forEachPart(M, [&](const auto &P, auto List) {
    if (Reached[P.Name])
      Result.add(P, List);
  });
  Result.add(E, &ir::Module::Entries);
  return Result.take();
}

std::string Reach::digest(const ir::Entry &E, const BitVector &Reached) {
  Digests.resize(M.Symbols.size());
  BitVector IsNew(M.Symbols.size());
  for (unsigned S : Reached.set_bits())
    IsNew[S] = Digests[S].empty();
  forEachPart(M, [&](const auto &P, auto List) {
    if (IsNew[P.Name])
      Digests[P.Name] += digestOfPart(M, P, List);
  });
  std::string All = digestOfPart(M, E, &ir::Module::Entries);
  forEachPart(M, [&](const auto &P, auto) {
    if (Reached[P.Name])
      All += Digests[P.Name];
  });
  SmallVector<std::pair<ir::Location, uint32_t>> Order;
  for (const ir::Function &F : M.Functions)
    if (Reached[F.Name])
      Order.emplace_back(F.Loc, Order.size());
  sort(Order);
  for (uint32_t Position : make_second_range(Order))
    All.append(reinterpret_cast<const char *>(&Position), sizeof(Position));
  return digestOf(All);
}

std::vector<ir::Location> Reach::locations(const ir::Entry &E,
                                           const BitVector &Reached) const {
  std::vector<ir::Location> All = {E.Loc};
  forEachPart(M, [&](const auto &P, auto) {
    if (Reached[P.Name])
      forEachLocation(P, [&](ir::Location Loc) { All.push_back(Loc); });
  });
  return All;
}
