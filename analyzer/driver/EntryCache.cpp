#include "analyzer/driver/EntryCache.h"

#include "analyzer/driver/Record.h"
#include "checks/ResultJson.h"

using namespace llvm;
using namespace wakeproof;

/// Calls \p Move on each place that a result without witnesses has.
static bool moveEachPlace(EntryResult &Result,
                          function_ref<bool(SourcePlace &)> Move) {
  auto Moves = [&](SourcePlace &Place) { return !Place.Line || Move(Place); };
  return Moves(Result.EntryPlace) && Moves(Result.ReasonPlace) &&
         all_of(Result.Waits, Moves) && all_of(Result.UnreachedWaits, Moves);
}

EntryCache::EntryCache(const Cache &Store, StringRef Question,
                       const ir::Module &M, Reach &Graph, const ir::Entry &E,
                       const BitVector &Reached)
    : Store(Store), M(M),
      Key(makeRecord({"entry", Question, Graph.digest(E, Reached)})),
      Locations(Graph.locations(E, Reached)) {}

std::string EntryCache::digestOfLines() const {
  std::vector<uint32_t> Numbers;
  for (const ir::Location &Loc : Locations)
    Numbers.insert(Numbers.end(), {Loc.Line, Loc.Column});
  return digestOf({reinterpret_cast<const char *>(Numbers.data()),
                   Numbers.size() * sizeof(uint32_t)});
}

std::optional<EntryResult> EntryCache::load() const {
  std::string Record = Store.load(Key).value_or("");
  auto Fields = splitRecord(Record);
  if (!Fields || Fields->size() != 2)
    return std::nullopt;
  auto Results = expectedToOptional(parseResults(Fields->back()));
  if (!Results || Results->size() != 1)
    return std::nullopt;
  auto Restore = [&](SourcePlace &Place) {
    if (Place.Line > Locations.size())
      return false;
    const ir::Location Now = Locations[Place.Line - 1];
    Place = {Place.File, Now.Line, Now.Column};
    return true;
  };
  if (Fields->front().empty() ? !moveEachPlace(Results->front(), Restore)
                              : Fields->front() != digestOfLines())
    return std::nullopt;
  return std::move(Results->front());
}

void EntryCache::store(EntryResult Result) const {
  auto Anchor = [&](SourcePlace &Place) {
    auto It = find_if(Locations, [&](const ir::Location &Loc) {
      return Loc.Line == Place.Line && Loc.Column == Place.Column &&
             M.Symbols[Loc.File] == Place.File;
    });
    Place.Line = It - Locations.begin() + 1;
    return It != Locations.end();
  };
  // A witness has line numbers in the names of its threads too.
  EntryResult Movable = Result;
  bool Moves = Result.Witnesses.empty() && moveEachPlace(Movable, Anchor);
  Store.store(Key, makeRecord({Moves ? "" : digestOfLines(),
                               serializeResults(Moves ? Movable : Result)}));
}
