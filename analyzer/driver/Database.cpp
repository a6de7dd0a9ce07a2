#include "analyzer/driver/Database.h"

#include "analyzer/driver/IncludeScanner.h"
#include "analyzer/driver/Paths.h"
#include "usage-solver/Decode.h"

#include "clang/Tooling/JSONCompilationDatabase.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace wakeproof;
namespace tooling = clang::tooling;

static constexpr llvm::StringLiteral FileName = "compile_commands.json";

std::optional<std::string> Database::find(StringRef Start) {
  std::string Canonical = canonicalPath(Start);
  for (StringRef Folder = Canonical; !Folder.empty();
       Folder = sys::path::parent_path(Folder))
    for (StringRef Below : {"", "build"}) {
      SmallString<256> Path(Folder);
      sys::path::append(Path, Below, FileName);
      if (sys::fs::is_regular_file(Path))
        return std::string(Path);
    }
  return std::nullopt;
}

static bool compilesSource(const Command &C) {
  // CMake's entry for building a precompiled header.
  if (sys::path::filename(C.File).starts_with("cmake_pch."))
    return false;
  FileKind Kind = fileKindOf(C.File);
  return Kind == FileKind::C || Kind == FileKind::Cxx;
}

static Expected<std::vector<tooling::CompileCommand>>
readCommands(StringRef File) {
  auto Bytes = MemoryBuffer::getFile(File);
  if (!Bytes)
    return createStringError(
        File + ": error: " + Bytes.getError().message() +
        "; CMake writes this file with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and "
        "'bear -- make' does for other builds");
  Expected<std::string> Text = decodeText((*Bytes)->getBuffer(), File);
  if (!Text)
    return Text.takeError();
  // Clang reads it as YAML, and would take the first half of a cut-off file.
  if (Error E = json::parse(*Text).takeError())
    return createStringError(File +
                             ": error: not JSON: " + toString(std::move(E)));
  std::string Why;
  auto Parsed = tooling::JSONCompilationDatabase::loadFromBuffer(
      *Text, Why, tooling::JSONCommandLineSyntax::Gnu);
  if (!Parsed)
    return createStringError(File + ": error: not a compile database: " + Why);
  return Parsed->getAllCompileCommands();
}

Expected<Database> Database::load(StringRef Path,
                                  ArrayRef<std::string> ExtraFlags) {
  SmallString<256> File(Path);
  if (!sys::fs::is_regular_file(File) && !Path.ends_with(".json"))
    sys::path::append(File, FileName);
  auto Entries = readCommands(File);
  if (!Entries)
    return Entries.takeError();

  Database Result;
  Result.ExtraFlags = ExtraFlags;
  Result.Folder = sys::path::parent_path(canonicalPath(File));
  for (tooling::CompileCommand &Entry : *Entries) {
    std::string Directory = absolutePath(Entry.Directory, Result.Folder);
    Command C{canonicalPath(absolutePath(Entry.Filename, Directory)), Directory,
              std::move(Entry.CommandLine)};
    if (compilesSource(C))
      Result.Commands.push_back(std::move(C));
  }
  if (Result.Commands.empty())
    return createStringError(File + ": error: it lists no C or C++ file");
  std::ranges::stable_sort(Result.Commands, {}, &Command::File);
  auto Repeats = std::ranges::unique(Result.Commands, {}, &Command::File);
  Result.Commands.erase(Repeats.begin(), Repeats.end());
  return Result;
}

std::vector<std::string> Database::files() const {
  std::vector<std::string> Files;
  Files.reserve(Commands.size());
  for (const Command &C : Commands)
    Files.push_back(C.File);
  return Files;
}

/// Greater for a better lender: the same stem, then the same folders.
static std::pair<bool, size_t> nearness(StringRef File, StringRef Other) {
  return {sys::path::stem(File) == sys::path::stem(Other),
          std::ranges::mismatch(File, Other).in1 - File.begin()};
}

const Command *Database::includerOf(StringRef Header) const {
  std::vector<const Command *> Candidates;
  for (const Command &C : Commands)
    Candidates.push_back(&C);
  std::ranges::stable_sort(Candidates, std::greater(), [&](const Command *C) {
    return nearness(Header, C->File);
  });
  IncludeScanner Scanner;
  for (const Command *C : Candidates)
    if (auto Adapted = expectedToOptional(adaptCommand(*C)))
      if (Scanner.includes(C->File, Header, includeFoldersOf(*Adapted)))
        return C;
  return nullptr;
}

Expected<Command> Database::commandFor(StringRef File) const {
  std::string Canonical = canonicalPath(File);
  FileKind Kind = fileKindOf(Canonical);
  auto Own = std::ranges::lower_bound(Commands, Canonical, {}, &Command::File);
  const Command *Lender = nullptr;
  if (Own != Commands.end() && Own->File == Canonical)
    Lender = &*Own;
  else if (Kind == FileKind::Header)
    Lender = includerOf(Canonical);
  else if (Kind != FileKind::C && Kind != FileKind::Cxx)
    return commandFromFlags(File, ExtraFlags);
  if (!Lender) {
    FileKind Wanted = Kind == FileKind::Header ? FileKind::Cxx : Kind;
    Lender = &*std::ranges::max_element(Commands, {}, [&](const Command &C) {
      return std::pair(fileKindOf(C.File) == Wanted,
                       nearness(Canonical, C.File));
    });
  }

  Command Original = *Lender;
  append_range(Original.Arguments, ExtraFlags);
  Expected<Command> Result = adaptCommand(std::move(Original));
  if (!Result || Lender->File == Canonical)
    return Result;
  // A standard of the wrong language is dropped like any flag Clang rejects.
  Result->File = Canonical;
  if (Kind == FileKind::Header)
    Result->Arguments.back() =
        fileKindOf(Lender->File) == FileKind::C && File.ends_with(".h")
            ? "-xc-header"
            : "-xc++-header";
  else
    Result->Arguments.back() = Kind == FileKind::C ? "-xc" : "-xc++";
  Result->Arguments.push_back(Canonical);
  return Result;
}
