#include "analyzer/tool/SourceFlags.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace wakeproof;

SourceFlags::SourceFlags(ArrayRef<const char *> &Arguments)
    : Files(cl::Positional),
      Build("p", cl::value_desc("BUILD"),
            cl::desc("The folder with compile_commands.json")) {
  const auto *Dashes = find(Arguments, StringRef("--"));
  HasCompilerFlags = Dashes != Arguments.end();
  if (HasCompilerFlags)
    CompilerFlags.assign(Dashes + 1, Arguments.end());
  Arguments = {Arguments.begin(), Dashes};
}

/// The C and C++ files below \p Folder, or else its headers. Hidden folders and
/// CMake's own are left out.
static Expected<std::vector<std::string>> sourcesIn(StringRef Folder) {
  std::vector<std::string> Compiled;
  std::vector<std::string> Headers;
  std::error_code Failed;
  for (sys::fs::recursive_directory_iterator It(Folder, Failed,
                                                /*follow_symlinks=*/false),
       End;
       It != End && !Failed; It.increment(Failed)) {
    const StringRef Name = sys::path::filename(It->path());
    const FileKind Kind = fileKindOf(Name);
    if (Name.starts_with(".") || Name == "CMakeFiles")
      It.no_push();
    else if (Kind <= FileKind::Header && sys::path::has_extension(Name) &&
             sys::fs::is_regular_file(It->path()))
      (Kind == FileKind::Header ? Headers : Compiled).push_back(It->path());
  }
  if (Failed)
    return createStringError(Folder + ": error: " + Failed.message());
  if (Compiled.empty())
    Compiled = std::move(Headers);
  if (Compiled.empty())
    return createStringError(Folder + ": error: this folder has no C or C++ "
                                      "file, and no compile_commands.json");
  sort(Compiled);
  return Compiled;
}

Error SourceFlags::resolveFolders() {
  std::vector<std::string> Paths;
  for (const std::string &Path : Files) {
    const bool IsJson = StringRef(Path).ends_with(".json");
    if (IsJson && namesDatabase())
      return createStringError(Path +
                               ": error: there can be only one compile "
                               "database, and that is '" +
                               Build + "'");
    if (IsJson ||
        (!namesDatabase() && sys::fs::exists(Path + "/compile_commands.json")))
      Build = Path;
    else
      Paths.push_back(Path);
  }
  for (const std::string &Path : Paths)
    if (!namesDatabase() && !HasCompilerFlags && sys::fs::is_directory(Path))
      Build = Database::find(Path).value_or("");
  Resolved.emplace();
  for (const std::string &Path : Paths) {
    if (namesDatabase() || !sys::fs::is_directory(Path)) {
      Resolved->push_back(Path);
      continue;
    }
    Expected<std::vector<std::string>> Found = sourcesIn(Path);
    if (!Found)
      return Found.takeError();
    append_range(*Resolved, *Found);
  }
  return Error::success();
}

Expected<std::optional<Database>> SourceFlags::loadDatabase() const {
  std::optional<std::string> Path;
  const auto *Compiled = find_if(files(), [](StringRef File) {
    return !is_contained({FileKind::Proc, FileKind::IR}, fileKindOf(File));
  });
  if (namesDatabase())
    Path = Build;
  else if (files().empty())
    Path = Database::find(".");
  else if (!HasCompilerFlags && Compiled != files().end())
    Path = Database::find(*Compiled);
  if (!Path)
    return std::nullopt;
  return Database::load(*Path, CompilerFlags);
}
