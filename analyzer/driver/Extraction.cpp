#include "analyzer/driver/Extraction.h"

#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Record.h"
#include "analyzer/driver/RecordingFileSystem.h"
#include "analyzer/driver/Version.h"
#include "analyzer/driver/Workers.h"
#include "analyzer/models/ApiTable.h"
#include "usage-solver/ir/Summary.h"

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
  return Key;
}

std::string parse(const Command &C, const ParseOptions &Parsing,
                  const RunOptions &Run, FileSystemRef Files) {
  IntrusiveRefCntPtr<RecordingFileSystem> Recorder;
  if (Run.Store && !Files)
    Files = Recorder = makeIntrusiveRefCnt<RecordingFileSystem>();
  Expected<LoweredFile> Lowered =
      lowerFile(C, Parsing, createSourceFileSystem(Files), Run.UsesColor);
  if (!Lowered)
    return makeRecord({toString(Lowered.takeError())});

  std::string Bytes;
  raw_string_ostream OS(Bytes);
  ir::writeSummary(Lowered->Module, OS);
  std::string Seen = Recorder ? Recorder->recording().value_or("") : "";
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
    return Failure{Name.str(),
                   (Name + ": error: parsing " + toString(Record.takeError()) +
                    "; --in-process shows where")
                       .str()};
  auto Fields = splitRecord(*Record).value_or(std::vector<StringRef>(1));
  if (Fields.size() < FirstUserFile)
    return Failure{Name.str(), Fields.front().str()};
  return unitOf(Name, Fields);
}

} // namespace

Extraction wakeproof::extractUnits(ArrayRef<Command> Commands,
                                   ParseOptions Parsing, const RunOptions &Run,
                                   const FileSystemRef &Files) {
  Parsing.LeaksMemory = Run.Processes > 0;
  std::vector<std::variant<Unit, Failure>> Outcomes(Commands.size());
  {
    RecordingFileSystem Disk;
    Progress Line(Run.Shows, "parsing", Commands.size());
    Workers Pool(Run.Processes);
    for (size_t I = 0; I < Commands.size(); ++I) {
      const Command &C = Commands[I];
      StringRef Name = relativePath(C.File, Parsing.SourceRoot);
      if (Run.Store && !Files)
        if (auto Known =
                cachedUnit(Name, keyOf(C, Parsing), *Run.Store, Disk)) {
          Outcomes[I] = std::move(*Known);
          continue;
        }
      Pool.start([&] { return parse(C, Parsing, Run, Files); },
                 [&Outcomes, I, Name](Expected<std::string> Record) {
                   Outcomes[I] = receive(Name, std::move(Record));
                 });
      Line.show(I, Name);
    }
  }
  Extraction Result;
  for (auto &Outcome : Outcomes)
    if (auto *U = std::get_if<Unit>(&Outcome))
      Result.Units.push_back(std::move(*U));
    else
      Result.Failures.push_back(std::move(std::get<Failure>(Outcome)));
  return Result;
}
