#include "usage-solver/ir/Link.h"

#include "usage-solver/ir/Symbols.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace wakeproof::ir {
namespace {

/// Of two parts with one name, the stronger is kept.
unsigned strength(const Function &F) {
  const unsigned Rank = F.Flags & Stub ? 0 : F.Flags & Mergeable ? 1 : 2;
  return 2 * Rank + !(F.Flags & Unreferenced);
}

/// C's tentative definitions have no initializer, and yield to one that has.
unsigned strength(const Global &G) {
  if (!G.IsDefined)
    return 0;
  return G.Initializer ? 2 : 1;
}

class Linker {
public:
  explicit Linker(ArrayRef<const Module *> Modules) : Modules(Modules) {
    for (const Module *M : Modules)
      Renumbered.emplace_back(M->Symbols.size());
  }

  Module run() {
    keepStrongest(&Module::Functions);
    keepStrongest(&Module::Globals);
    for (const auto [From, M] : enumerate(Modules)) {
      for (const Class &C : M->Classes)
        merge(imported(C, From));
      for (const Entry &E : M->Entries)
        merge(imported(E, From));
    }
    return std::move(Result);
  }

private:
  /// An index into the result's classes or entries, and a member's name.
  using Members = DenseSet<std::pair<size_t, Symbol>>;

  Symbol importedSymbol(Symbol S, size_t From) {
    Symbol &New = Renumbered[From][S];
    if (New == 0 && S != 0)
      New = Result.Symbols.intern(Modules[From]->Symbols[S]);
    return New;
  }

  template <class Part> Part imported(Part P, size_t From) {
    forEachSymbol(P, [&](auto &S) { S = importedSymbol(S, From); });
    return P;
  }

  /// A winner stands where its own module has it, which keeps globals in the
  /// order of their initialization. Losers are never copied.
  template <class Part> void keepStrongest(std::vector<Part> Module::*Parts) {
    DenseMap<Symbol, const Part *> Winners;
    for (const auto [From, M] : enumerate(Modules))
      for (const Part &P : M->*Parts) {
        const Part *&Winner = Winners[importedSymbol(P.Name, From)];
        if (!Winner || strength(P) > strength(*Winner))
          Winner = &P;
      }
    (Result.*Parts).reserve(Winners.size());
    for (const auto [From, M] : enumerate(Modules))
      for (const Part &P : M->*Parts) {
        const Part *&Winner = Winners[importedSymbol(P.Name, From)];
        if (Winner != &P)
          continue;
        (Result.*Parts).push_back(imported(P, From));
        Winner = nullptr; // The same module may be given twice.
      }
  }

  static void unite(std::vector<Symbol> &Into, ArrayRef<Symbol> More,
                    size_t Owner, Members &Seen) {
    for (const Symbol S : More)
      if (Seen.insert({Owner, S}).second)
        Into.push_back(S);
  }

  void merge(const Class &C) {
    const auto [It, IsNew] =
        ClassIndex.try_emplace(C.Name, Result.Classes.size());
    if (IsNew)
      Result.Classes.push_back({C.Name});
    Class &Merged = Result.Classes[It->second];
    unite(Merged.Bases, C.Bases, It->second, Bases);
    for (const auto &Slot : C.Slots)
      if (Slots.insert({It->second, Slot.first}).second)
        Merged.Slots.push_back(Slot);
  }

  /// Classes that are local to their files may share a name. One's methods must
  /// never be called on the other's instance.
  bool areNamesakes(const Entry &A, const Entry &B) const {
    const auto Place = [&](const Entry &E) {
      return std::pair(sys::path::filename(Result.Symbols[E.Loc.File]),
                       E.Loc.Line);
    };
    return A.Destructor && B.Destructor && A.Destructor != B.Destructor &&
           Place(A) != Place(B);
  }

  size_t clientFor(const Entry &E) {
    SmallVector<size_t, 1> &Candidates = ClientIndex[E.Name];
    for (const size_t Index : Candidates)
      if (!areNamesakes(Result.Entries[Index], E))
        return Index;
    Candidates.push_back(Result.Entries.size());
    Entry &New = Result.Entries.emplace_back(E);
    New.Constructors.clear();
    New.Methods.clear();
    return Candidates.back();
  }

  void merge(const Entry &E) {
    if (E.Kind != Entry::Client)
      return Result.Entries.push_back(E);
    const size_t Index = clientFor(E);
    Entry &Merged = Result.Entries[Index];
    unite(Merged.Constructors, E.Constructors, Index, Constructors);
    unite(Merged.Methods, E.Methods, Index, Methods);
    if (!Merged.Destructor)
      Merged.Destructor = E.Destructor;
    Merged.NeedsSecondInstance |= E.NeedsSecondInstance;
  }

  ArrayRef<const Module *> Modules;
  /// For each module, its symbols in the result; 0 until they are needed.
  std::vector<std::vector<Symbol>> Renumbered;
  DenseMap<Symbol, size_t> ClassIndex;
  DenseMap<Symbol, SmallVector<size_t, 1>> ClientIndex;
  Members Bases, Slots, Constructors, Methods;
  Module Result;
};

} // namespace

Module link(ArrayRef<const Module *> Modules) { return Linker(Modules).run(); }

} // namespace wakeproof::ir
