#include "analyzer/driver/Focus.h"

#include "analyzer/driver/Paths.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FileSystem.h"

#include <map>
#include <set>

using namespace llvm;
using namespace wakeproof;

Focus wakeproof::focusOn(ArrayRef<std::string> Paths, ArrayRef<Unit> Units,
                         StringRef Root) {
  if (Paths.empty())
    return {};
  std::map<std::string, std::set<size_t>> Readers;
  for (const auto [Index, U] : enumerate(Units)) {
    Readers[absolutePath(U.File, Root)].insert(Index);
    for (const std::string &File : U.UserFiles)
      Readers[File].insert(Index);
  }
  std::set<std::string> Named;
  for (const std::string &Path : Paths) {
    if (!sys::fs::is_directory(Path))
      Named.insert(Path);
    for (const std::string &File : make_first_range(Readers))
      if (relativePath(File, Path) != File)
        Named.insert(File);
  }

  std::set<size_t> ReadNamed;
  std::set<size_t> ReadNamedHeader;
  for (const std::string &File : Named)
    for (const size_t Index : Readers[File]) {
      ReadNamed.insert(Index);
      if (absolutePath(Units[Index].File, Root) != File)
        ReadNamedHeader.insert(Index);
    }
  Focus Result{{Named.begin(), Named.end()}};
  for (const auto &[File, Own] : Readers) {
    if (Named.contains(File) || std::ranges::includes(ReadNamedHeader, Own))
      Result.Affected.push_back(File);
    if (any_of(Own, [&](size_t Index) { return ReadNamed.contains(Index); }))
      Result.Visible.push_back(File);
  }
  return Result;
}

/// Whether the fault may be that some step is missing.
static bool isOmission(const Finding &F) {
  return is_contained(
      {Fault::LostWakeup, Fault::LockLeak, Fault::Livelock, Fault::Starvation},
      F.Check);
}

bool wakeproof::concerns(const Finding &F, const Focus &On,
                         ArrayRef<SiteResult> Sites, Sources &Files) {
  const auto IsAffected = [&](StringRef File) {
    return binary_search(On.Affected, File);
  };
  if (On.Named.empty() || touches(F, IsAffected))
    return true;

  std::set<StringRef> Objects;
  for (const SiteResult &Site : Sites)
    if (!Site.Object.empty() && any_of(F.Parts, [&](const FaultPart &Part) {
          return Part.Place == Site.Place;
        }))
      Objects.insert(Site.Object);
  const auto IsNamedIn = [&](StringRef File, StringRef Object) {
    return findWord(Files.text(File).value_or(""), identifierOf(Object)) !=
           StringRef::npos;
  };
  // Two files may each have a static object of one name.
  const auto IsShared = [&](StringRef Object) {
    return any_of(On.Visible, [&](StringRef File) {
      return fileKindOf(File) == FileKind::Header && IsNamedIn(File, Object);
    });
  };
  if (any_of(Sites, [&](const SiteResult &Site) {
        return Objects.contains(Site.Object) && IsAffected(Site.Place.File) &&
               IsShared(Site.Object);
      }))
    return true;
  if (!isOmission(F))
    return false;

  // A missing step leaves no trace, so it is enough that the file could have
  // named the object.
  Objects.insert(F.Evidence.Stuck.front().Object);
  return any_of(On.Visible, [&](StringRef File) {
    return any_of(Objects,
                  [&](StringRef Object) { return IsNamedIn(File, Object); });
  });
}
