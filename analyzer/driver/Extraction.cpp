#include "analyzer/driver/Extraction.h"

#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Record.h"
#include "analyzer/driver/RecordingFileSystem.h"
#include "analyzer/driver/SharedPreamble.h"
#include "analyzer/driver/Version.h"
#include "analyzer/driver/Workers.h"
#include "analyzer/models/ApiTable.h"
#include "usage-solver/ir/Summary.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"

#include <variant>

using namespace llvm;
using namespace wakeproof;

namespace {

/// The fields of what a job returns. A failed job returns only its message.
enum Field : uint8_t { Recording, Summary, FirstUserFile };

/// All that decides a module, but for what is on the disk.
std::string keyOf(const Command &C, const ParseOptions &Parsing) {
  const auto &[Entries, KeepExternal, UserModels, SourceRoot, LeaksMemory] =
      Parsing;
  std::string Key = makeRecord(
      {"unit", C.File, C.Directory, makeRecord(C.Arguments), SourceRoot,
       std::string{char(C.IsForeign), char(Entries), char(KeepExternal)},
       UserModels ? UserModels->fingerprint() : "", clangResourceFolder()});
  for (StringRef Name : {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH",
                         "SDKROOT", "CLANG_NO_DEFAULT_CONFIG"})
    appendField(Key, sys::Process::GetEnv(Name).value_or(""));
  // Each version of a file has its own slot, so undoing an edit costs no parse.
  if (sys::fs::is_regular_file(C.File))
    if (const auto Text = MemoryBuffer::getFile(C.File))
      appendField(Key, digestOf((*Text)->getBuffer()));
  return Key;
}

std::string parse(const Command &C, const ParseOptions &Parsing,
                  const RunOptions &Run, FileSystemRef Files,
                  const SharedPreamble &Shared) {
  IntrusiveRefCntPtr<RecordingFileSystem> Recorder;
  if (Run.Store && !Files)
    Files = Recorder = makeIntrusiveRefCnt<RecordingFileSystem>();
  Expected<LoweredFile> Lowered =
      lowerFile(C, Parsing, createSourceFileSystem(Files), Run.UsesColor,
                Shared.Compiled.get());
  // The shared headers may clash with the file's own names or macros.
  if (Shared.HasLibraryHeaders && (!Lowered || Lowered->ConfiguresLibrary)) {
    consumeError(Lowered.takeError());
    Lowered =
        lowerFile(C, Parsing, createSourceFileSystem(Files), Run.UsesColor);
  }
  if (!Lowered)
    return makeRecord({toString(Lowered.takeError())});

  std::string Bytes;
  raw_string_ostream OS(Bytes);
  ir::writeSummary(Lowered->Module, OS);
  std::string Seen =
      Recorder && Shared.Recording ? Recorder->recording().value_or("") : "";
  if (!Seen.empty())
    Seen += Shared.Recording.value_or("");
  std::string Record =
      makeRecord({Seen, Bytes}) + makeRecord(Lowered->UserFiles);
  if (!Seen.empty())
    Run.Store->store(keyOf(C, Parsing), Record);
  return Record;
}

Unit unitOf(StringRef Name, ArrayRef<StringRef> Fields) {
  return {Name.str(),
          Fields[Summary].str(),
          {Fields.begin() + FirstUserFile, Fields.end()}};
}

std::optional<Unit> cachedUnit(StringRef Name, StringRef Key,
                               const Cache &Store, RecordingFileSystem &Disk) {
  std::string Record = Store.load(Key).value_or("");
  auto Fields = splitRecord(Record);
  if (!Fields || Fields->size() < FirstUserFile ||
      !Disk.confirms((*Fields)[Recording]))
    return std::nullopt;
  return unitOf(Name, *Fields);
}

std::variant<Unit, Failure> receive(StringRef Name,
                                    Expected<std::string> Record) {
  if (!Record)
    return Failure{
        Name.str(),
        (Name + ": error: parsing " + toString(Record.takeError())).str()};
  auto Fields = splitRecord(*Record).value_or(std::vector<StringRef>(1));
  if (Fields.size() < FirstUserFile)
    return Failure{Name.str(), Fields.front().str()};
  return unitOf(Name, Fields);
}

/// The indices of commands that differ only in their file.
using Batch = std::vector<size_t>;

std::string flagsOf(const Command &C) {
  if (C.Arguments.empty())
    return "";
  return makeRecord({C.Directory, sys::path::extension(C.Arguments.back())}) +
         makeRecord(ArrayRef(C.Arguments).drop_back());
}

} // namespace

Extraction wakeproof::extractUnits(ArrayRef<Command> Commands,
                                   ParseOptions Parsing, const RunOptions &Run,
                                   const FileSystemRef &Files) {
  Parsing.LeaksMemory = Run.Processes > 0;
  auto NameOf = [&](size_t I) {
    return relativePath(Commands[I].File, Parsing.SourceRoot);
  };
  std::vector<std::variant<Unit, Failure>> Outcomes(Commands.size());
  MapVector<std::string, Batch, StringMap<unsigned>> Stale;
  size_t NumStale = 0;
  RecordingFileSystem Disk;
  for (auto [I, C] : enumerate(Commands)) {
    std::optional<Unit> Known;
    if (Run.Store && !Files)
      Known = cachedUnit(NameOf(I), keyOf(C, Parsing), *Run.Store, Disk);
    if (Known) {
      Outcomes[I] = std::move(*Known);
    } else {
      Stale[flagsOf(C)].push_back(I);
      ++NumStale;
    }
  }

  Progress Line(Run.Shows, "parsing", NumStale);
  Workers Pool(Run.Processes, Run.Limits);
  size_t NumStarted = 0;
  for (const Batch &Alike : make_second_range(Stale)) {
    const SharedPreamble Shared = buildSharedPreamble(
        map_to_vector(Alike, [&](size_t I) { return &Commands[I]; }), Parsing,
        Files);
    for (size_t I : Alike) {
      Pool.start(
          [&] { return parse(Commands[I], Parsing, Run, Files, Shared); },
          [&, I](Expected<std::string> Record) {
            Outcomes[I] = receive(NameOf(I), std::move(Record));
          });
      Line.show(NumStarted++, NameOf(I));
    }
  }
  Pool.finish();

  Extraction Result;
  for (auto &Outcome : Outcomes)
    if (auto *U = std::get_if<Unit>(&Outcome))
      Result.Units.push_back(std::move(*U));
    else
      Result.Failures.push_back(std::move(std::get<Failure>(Outcome)));
  return Result;
}
