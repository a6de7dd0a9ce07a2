/// \file
/// Gives numbers to the paths, objects, cells, facts, texts and thread groups
/// that the interpreter meets. This is interning, or hash-consing: equal things
/// compare as equal integers.
///
/// Invariants:
/// 1. A number never changes its meaning.
/// 2. A path has a greater number than its parent.
/// 3. No fact holds the address of a private object.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_CATALOG_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_CATALOG_H

#include "usage-solver/interpreter/Value.h"
#include "usage-solver/slice/Program.h"

#include "llvm/ADT/DenseMap.h"

namespace wakeproof {

/// Cells that the solver keeps beside those of the program.
enum class Hidden : uint8_t {
  Lock,    ///< 0 free, -1 held, else the number of readers.
  WaitSet, ///< Never set: it stands for the sleepers.
  Alive,   ///< The root's name is taken.
  Havoc,   ///< A HavocKind for all that lies below.
  Repeats, ///< Of a folded element: which counter holds their number.
  // Of an input.
  Low,
  High,
  Narrowed,
  SplitSite,
  Splits,
  // Of an input that is computed from another, and of that other.
  Parent,
  Operator,
  Operand,
  FirstDerived,
  NextDerived,
  // Of a thread group.
  Unjoined,
  Ended,
  Status,
  Outcome,
  Taken, ///< A handle to it may still exist, so no other thread gets its name.
  Suspended,
  Doomed,     ///< It is terminated, and its next step removes it.
  BlockDepth, ///< Of the atomic blocks that it is in.
  Resting,    ///< Until the next instant.
  Expired,    ///< The instant ended while it was in a timed await.
  Orders,     ///< OrderFlags for the next instant.
  // Of the first thread's group, about all threads.
  NumDoomed,
  NumForked,    ///< The live threads, less one.
  ThreadLimit,  ///< Plus one, or 0 for none.
  BlockOwner,   ///< The group in an atomic block, plus one.
  Turns,        ///< The scheduler's state.
  AddressOrder, ///< Of objects: 0 if it is open, 1 ascending, 2 descending.
  OrderedPair,  ///< The first two objects whose addresses were ordered.
  Clobbered,    ///< Below it, a flag for each alias class.
  // Of an event: its number of values plus one. The values lie below.
  Present,
  PresentNext,
};

enum OrderFlags : uint8_t { ToStop = 1, ToResume = 2, ToSuspend = 4 };

/// One element of a path.
struct Key {
  /// A Tag is added to an address as an integer. It names no cell.
  enum Sort : uint8_t { Field, Index, Bookkeeping, Tag };
  Sort Kind = Field;
  int64_t Which = 0;

  static Key hidden(Hidden Cell) {
    return {Bookkeeping, static_cast<int64_t>(Cell)};
  }
  auto operator<=>(const Key &) const = default;
};

struct Root {
  enum Sort : uint8_t { Global, Allocated, Group };
  /// The serial of an object that only one thread can reach.
  static constexpr uint32_t Unshared = ~0U;

  Sort Kind = Global;
  /// The global's name, the site of the allocation, or the group.
  uint32_t Origin = 0;
  uint32_t Serial = 0;
};

/// How the threads of a fork are known to those who hold their handles.
enum class Identity : uint8_t {
  /// Only by their number. Exact while they are joined all in a row.
  Counted,
  /// Not at all: nobody joins them.
  Detached,
  /// One by one.
  Named,
};

struct Group {
  Site Fork = NoSite;
  Identity KnownBy = Identity::Named;
};

class Catalog {
public:
  explicit Catalog(const Program &P);

  const Program &Code;

  PathId extend(PathId Parent, Key Last);
  PathId parent(PathId P) const { return Paths[P].Parent; }
  Key last(PathId P) const { return Paths[P].Last; }
  /// An element's array and index. Element 0 has the path of its array.
  std::pair<PathId, int64_t> splitIndex(PathId P) const;
  PathId withIndex(PathId Array, int64_t Index) {
    return Index == 0 ? Array : extend(Array, {Key::Index, Index});
  }
  llvm::SmallVector<Key> keys(PathId P) const;
  bool isWithin(PathId P, PathId Outer) const;

  RootId root(Root R);
  const Root &root(RootId R) const { return Roots[R]; }
  size_t numRoots() const { return Roots.size(); }

  struct Cell {
    RootId Object;
    PathId Path;
    /// The same for a field of all objects of one site, and all array elements.
    uint32_t Family;
  };
  CellId cell(RootId Object, PathId Path);
  const Cell &cell(CellId C) const { return Cells[C]; }
  size_t numCells() const { return Cells.size(); }
  /// Whether the program itself reads and writes \p C.
  bool isData(CellId C) const {
    return last(Cells[C].Path).Kind != Key::Bookkeeping;
  }

  struct Fact {
    CellId Cell = NoCell;
    Value Holds;
  };
  FactId fact(CellId C, Value V);
  const Fact &fact(FactId F) const { return Facts[F]; }

  /// \p Distinction tells the groups of one fork apart.
  GroupId group(Group G, uint32_t Distinction);
  const Group &group(GroupId G) const { return Groups[G]; }

  uint32_t text(llvm::StringRef Text) { return Texts.intern(Text); }
  const ir::SymbolTable &texts() const { return Texts; }

private:
  struct Path {
    PathId Parent = 0;
    Key Last;
  };
  PathId withoutIndices(PathId P);

  using Triple = std::tuple<uint32_t, uint32_t, int64_t>;
  std::vector<Path> Paths;
  std::vector<Root> Roots;
  std::vector<Cell> Cells;
  std::vector<Fact> Facts;
  std::vector<Group> Groups;
  llvm::DenseMap<Triple, uint32_t> PathIds, RootIds, FamilyIds, GroupIds;
  llvm::DenseMap<std::pair<RootId, PathId>, CellId> CellIds;
  llvm::DenseMap<std::tuple<CellId, uint64_t, int64_t>, FactId> FactIds;
  ir::SymbolTable Texts;
};

} // namespace wakeproof

#endif
