#include "analyzer/driver/Programs.h"

#include "usage-solver/ir/Link.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;
using namespace wakeproof;

static bool startsByItself(const ir::Module &M) {
  return any_of(M.Entries,
                [](const ir::Entry &E) { return E.Kind != ir::Entry::Client; });
}

/// Adds the functions of \p M to \p Defined, unless one is there already.
static bool claimDefinitions(const ir::Module &M, StringSet<> &Defined) {
  auto Own = make_filter_range(M.Functions, [](const ir::Function &F) {
    return (F.Flags & (ir::Stub | ir::Mergeable | ir::Library)) == 0;
  });
  if (any_of(Own, [&](const ir::Function &F) {
        return Defined.contains(M.Symbols[F.Name]);
      }))
    return false;
  for (const ir::Function &F : Own)
    Defined.insert(M.Symbols[F.Name]);
  return true;
}

std::vector<ProgramPlan>
wakeproof::planPrograms(ArrayRef<const ir::Module *> Modules, Extent Scope) {
  std::vector<size_t> All;
  std::vector<size_t> Mains;
  for (auto [Index, M] : enumerate(Modules)) {
    All.push_back(Index);
    if (startsByItself(*M))
      Mains.push_back(Index);
  }
  if (Modules.size() == 1 || (Scope == Extent::Program && Mains.size() == 1))
    return {{All, Scope == Extent::Project || Mains.empty()}};

  std::vector<size_t> Library;
  std::vector<size_t> Rivals;
  StringSet<> Defined;
  for (auto [Index, M] : enumerate(Modules))
    if (!startsByItself(*M))
      (claimDefinitions(*M, Defined) ? Library : Rivals).push_back(Index);
  // A sole main gets the files that only register themselves, too.
  if (Mains.size() == 1 && Rivals.empty() &&
      claimDefinitions(*Modules[Mains.front()], Defined))
    return {{All, true}};

  bool HasClients = Scope == Extent::Project || Mains.empty();
  std::vector<ProgramPlan> Plans;
  if (HasClients) {
    Plans.push_back({Library, true, true, Mains.empty()});
    for (size_t Rival : Rivals)
      Plans.push_back({ir::modulesOf(Rival, Modules), true});
  }
  for (size_t Main : Mains) {
    const bool JoinsLibrary =
        HasClients && claimDefinitions(*Modules[Main], Defined);
    if (JoinsLibrary)
      Library.push_back(Main);
    Plans.push_back(
        {ir::modulesOf(Main, Modules), HasClients, true, !JoinsLibrary});
  }
  sort(Library);
  if (HasClients && !Mains.empty())
    Plans.push_back({Library, true, /*HasEntries=*/false});
  return Plans;
}
