#include "analyzer/tool/ConfigChoice.h"

#include "analyzer/driver/Paths.h"
#include "checks/Display.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <set>

using namespace llvm;
using namespace wakeproof;

std::string wakeproof::configStartFor(ArrayRef<std::string> Files) {
  if (Files.empty())
    return "";
  std::string Folder = canonicalPath(Files.front());
  for (const std::string &Name : Files) {
    const std::string File = canonicalPath(Name);
    while (Folder != File && Folder != "/" &&
           relativePath(File, Folder) == File)
      Folder = sys::path::parent_path(Folder).str();
  }
  return Folder;
}

/// Empty if there is none.
static std::string nearestConfig(StringRef Start) {
  for (StringRef Folder = Start; !Folder.empty();
       Folder = sys::path::parent_path(Folder))
    if (std::string Path = absolutePath(ConfigFileName, Folder);
        sys::fs::exists(Path))
      return Path;
  return "";
}

std::string wakeproof::configStartFor(const Database &Project) {
  // Generated files lie in the build folder, which may be anywhere.
  std::vector<std::string> Sources = Project.files();
  const auto IsGenerated = [&](StringRef File) {
    return relativePath(File, Project.folder()) != File;
  };
  if (!all_of(Sources, IsGenerated))
    erase_if(Sources, IsGenerated);
  const std::string Start = configStartFor(Sources);
  return nearestConfig(Start).empty() ? Project.folder() : Start;
}

std::vector<std::string> wakeproof::ignoredConfigs(ArrayRef<std::string> Files,
                                                   const Config &Applied) {
  std::set<std::string> Warnings;
  for (const std::string &File : Files)
    if (const std::string Own = nearestConfig(canonicalPath(File));
        !Own.empty() && Own != Applied.Path && !Applied.excludes(File))
      Warnings.insert(Own + ": warning: not applied, since other files of "
                            "this run lie outside its folder; see --config");
  return {Warnings.begin(), Warnings.end()};
}

/// Whether \p Matches accepts a path below \p Folder. A folder that is too
/// large to look through gets the benefit of the doubt.
static bool mayHold(StringRef Folder, function_ref<bool(StringRef)> Matches) {
  constexpr unsigned MaxPaths = 5000;
  std::error_code Failed;
  unsigned Count = 0;
  for (sys::fs::recursive_directory_iterator It(Folder, Failed,
                                                /*follow_symlinks=*/false),
       End;
       It != End && !Failed; It.increment(Failed)) {
    if (++Count > MaxPaths || Matches(It->path()))
      return true;
    if (sys::path::filename(It->path()).starts_with("."))
      It.no_push();
  }
  return Failed && Count > 0;
}

static bool excludesSomething(StringRef Glob, StringRef Folder) {
  const size_t Wildcard = Glob.find_first_of("*?[{\\");
  if (Wildcard == StringRef::npos)
    return sys::fs::exists(absolutePath(Glob, Folder));
  const StringRef Fixed = Glob.take_front(Glob.rfind('/', Wildcard) + 1);
  return mayHold(
      Fixed.empty() ? Folder.str() : absolutePath(Fixed, Folder),
      [&](StringRef Path) { return globExcludes(Glob, Folder, Path); });
}

static bool isNamedSomewhere(StringRef Function, StringRef Folder,
                             const Parses &Parsed, Sources &Files) {
  const StringRef Name = identifierOf(Function);
  const auto NamesIt = [&](StringRef File) {
    return findWord(Files.text(File).value_or(""), Name) != StringRef::npos;
  };
  if (any_of(Parsed.Units,
             [&](const Unit &U) { return any_of(U.UserFiles, NamesIt); }))
    return true;
  // The model may be meant for files that this run does not read.
  return (Parsed.Scope == Extent::Program || !Parsed.Failures.empty()) &&
         mayHold(Folder, [&](StringRef File) {
           return sys::path::has_extension(File) &&
                  fileKindOf(File) <= FileKind::Header && NamesIt(File);
         });
}

std::vector<std::string> wakeproof::unusedSettings(const Config &Settings,
                                                   const Parses &Parsed) {
  const StringRef Folder = sys::path::parent_path(Settings.Path);
  std::vector<std::string> Warnings;
  for (const std::string &Glob : Settings.Exclude)
    if (!excludesSomething(Glob, Folder))
      Warnings.push_back(Settings.Path + ": warning: the glob " + quote(Glob) +
                         " excludes no file");
  Sources Files;
  for (const ModelRecord &Model : Settings.Models)
    if (!Parsed.Units.empty() &&
        !isNamedSomewhere(Model.Function, Folder, Parsed, Files))
      Warnings.push_back(placeText(Model.Place) + ": warning: the model of " +
                         quote(Model.Function) + " matches no function");
  return Warnings;
}
