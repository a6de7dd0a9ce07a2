#include "usage-solver/ir/Link.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Path.h"

#include <deque>

using namespace llvm;

namespace wakeproof::ir {
namespace {

struct Definition {
  size_t Module;
  StringRef File;
  bool IsMergeable;
};

/// A name that a module in the program leaves undefined.
struct Need {
  StringRef Name;
  StringRef File;
};

const Entry *mainOf(const Module &M) {
  const auto It =
      find_if(M.Entries, [](const Entry &E) { return E.Kind == Entry::Main; });
  return It == M.Entries.end() ? nullptr : &*It;
}

/// The folders to go up, and then down, to get from one file to the other.
std::pair<size_t, size_t> distance(StringRef FromFile, StringRef ToFile) {
  using namespace sys::path;
  const StringRef From = parent_path(FromFile), To = parent_path(ToFile);
  const auto [Up, Down] =
      std::mismatch(begin(From), end(From), begin(To), end(To));
  return {std::distance(Up, end(From)), std::distance(Down, end(To))};
}

class Selection {
public:
  Selection(size_t Main, ArrayRef<const Module *> Modules)
      : Modules(Modules), IsChosen(Modules.size()) {
    if (const Entry *E = mainOf(*Modules[Main]))
      MainFile = Modules[Main]->Symbols[E->Loc.File];
    for (const auto [Index, M] : enumerate(Modules))
      if (Index == Main || !mainOf(*M))
        addDefinitions(Index);
    choose(Main);
  }

  std::vector<size_t> run() {
    // Names with one definition go first: the modules that they force in may
    // settle a rivalry.
    while (!Forced.empty() || !Contested.empty()) {
      std::deque<Need> &Queue = Forced.empty() ? Contested : Forced;
      const Need N = Queue.front();
      Queue.pop_front();
      resolve(N);
    }
    return {IsChosen.set_bits_begin(), IsChosen.set_bits_end()};
  }

private:
  void addDefinitions(size_t Index) {
    const Module &M = *Modules[Index];
    for (const Function &F : M.Functions)
      if (!(F.Flags & (Stub | Unreferenced)))
        Definitions[M.Symbols[F.Name]].push_back(
            {Index, M.Symbols[F.Loc.File], (F.Flags & Mergeable) != 0});
    for (const Global &G : M.Globals)
      if (G.IsDefined)
        Definitions[M.Symbols[G.Name]].push_back(
            {Index, M.Symbols[G.Loc.File], false});
  }

  void choose(size_t Index) {
    IsChosen.set(Index);
    const Module &M = *Modules[Index];
    for (const Function &F : M.Functions)
      if ((F.Flags & Stub) && !(F.Flags & Unreferenced))
        need({M.Symbols[F.Name], M.Symbols[F.Loc.File]});
    for (const Global &G : M.Globals)
      if (!G.IsDefined)
        need({M.Symbols[G.Name], M.Symbols[G.Loc.File]});
  }

  void need(const Need &N) {
    const auto It = Definitions.find(N.Name);
    if (It != Definitions.end() && Needed.insert(N.Name).second)
      (It->second.size() == 1 ? Forced : Contested).push_back(N);
  }

  void resolve(const Need &N) {
    const ArrayRef<Definition> Rivals = Definitions[N.Name];
    if (any_of(Rivals, [&](const Definition &D) { return IsChosen[D.Module]; }))
      return;
    const auto Cost = [&](const Definition &D) {
      return std::tuple(D.IsMergeable, distance(MainFile, D.File),
                        distance(N.File, D.File), D.File);
    };
    choose(min_element(Rivals, [&](const Definition &A, const Definition &B) {
             return Cost(A) < Cost(B);
           })->Module);
  }

  ArrayRef<const Module *> Modules;
  StringRef MainFile;
  StringMap<SmallVector<Definition, 1>> Definitions;
  BitVector IsChosen;
  StringSet<> Needed;
  std::deque<Need> Forced, Contested;
};

} // namespace

std::vector<size_t> modulesOf(size_t Main, ArrayRef<const Module *> Modules) {
  return Selection(Main, Modules).run();
}

} // namespace wakeproof::ir
