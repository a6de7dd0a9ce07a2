#include "usage-solver/interpreter/Catalog.h"

namespace wakeproof {

/// The position of \p Item in \p List, which gets it if \p Key is new.
template <class Map, class T>
static uint32_t intern(Map &Ids, typename Map::key_type Key,
                       std::vector<T> &List, T Item) {
  const auto [It, IsNew] = Ids.try_emplace(Key, List.size());
  if (IsNew)
    List.push_back(Item);
  return It->second;
}

Catalog::Catalog(const Program &P) : Code(P), Paths(1), Facts(1), Groups(1) {}

PathId Catalog::extend(PathId Parent, Key Last) {
  assert(Parent < Paths.size() && "a path comes after its parent");
  return intern(PathIds, {Parent, Last.Kind, Last.Which}, Paths,
                {Parent, Last});
}

std::pair<PathId, int64_t> Catalog::splitIndex(PathId P) const {
  if (last(P).Kind == Key::Index)
    return {parent(P), last(P).Which};
  return {P, 0};
}

llvm::SmallVector<Key> Catalog::keys(PathId P) const {
  llvm::SmallVector<Key> Keys;
  for (; P != 0; P = parent(P))
    Keys.push_back(last(P));
  std::reverse(Keys.begin(), Keys.end());
  return Keys;
}

bool Catalog::isWithin(PathId P, PathId Outer) const {
  while (P > Outer)
    P = parent(P);
  return P == Outer;
}

PathId Catalog::withoutIndices(PathId P) {
  PathId Plain = 0;
  for (const Key Part : keys(P))
    if (Part.Kind != Key::Index)
      Plain = extend(Plain, Part);
  return Plain;
}

RootId Catalog::root(Root R) {
  return intern(RootIds, {R.Kind, R.Origin, R.Serial}, Roots, R);
}

CellId Catalog::cell(RootId Object, PathId Path) {
  const auto [It, IsNew] = CellIds.try_emplace({Object, Path}, Cells.size());
  if (IsNew) {
    const Triple Family{Roots[Object].Kind, Roots[Object].Origin,
                        withoutIndices(Path)};
    Cells.push_back(
        {Object, Path,
         FamilyIds.try_emplace(Family, FamilyIds.size()).first->second});
  }
  return It->second;
}

FactId Catalog::fact(CellId C, Value V) {
  assert(!V.IsPrivate && "no shared cell leads to a private object");
  if (V.isZero())
    return 0;
  return intern(FactIds, {C, uint64_t{V.Root} << 8 | V.Kind, V.Data}, Facts,
                {C, V});
}

GroupId Catalog::group(Group G, uint32_t Distinction) {
  return intern(GroupIds,
                {G.Fork, static_cast<uint32_t>(G.KnownBy), Distinction}, Groups,
                G);
}

} // namespace wakeproof
