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

static std::string digestOfPart(const ir::Module &M, const auto &P, auto List) {
  Excerpt Alone(M);
  Alone.add(P, List);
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
  return digestOf(All);
}
