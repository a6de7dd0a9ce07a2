#include "analyzer/driver/Exchange.h"

#include "analyzer/driver/Record.h"
#include "analyzer/driver/Version.h"
#include "checks/ResultJson.h"

#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;
using namespace wakeproof;

namespace {

struct FileFormat {
  llvm::StringLiteral Name;
  unsigned Version;
  llvm::StringLiteral Maker;
  size_t MinFields;

  std::string header(StringRef Release = toolVersion()) const {
    return ("wakeproof-" + Name + " " + Twine(Version) + " " + Release).str();
  }
};

constexpr FileFormat UnitFormat{"summary", 1, "wakeproof extract", 2};
constexpr FileFormat ShardFormat{"shard", 1, "wakeproof link -o", 3};

Error errorIn(StringRef Path, const Twine &Why) {
  return createStringError(Path + ": error: " + Why);
}

Expected<std::vector<std::string>>
readFields(StringRef Path, const FileFormat &Format, std::string &Release) {
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return errorIn(Path, Buffer.getError().message());
  StringRef Bytes = (*Buffer)->getBuffer();
  if (!Bytes.starts_with(("wakeproof-" + Format.Name + " ").str()))
    return errorIn(Path,
                   "not a " + Format.Name + " from '" + Format.Maker + "'");
  if (!Bytes.starts_with(Format.header("")))
    return errorIn(Path, "made by another version of wakeproof; run '" +
                             Format.Maker + "' again");
  StringRef Own = Bytes.drop_front(Format.header("").size()).split(' ').first;
  auto Fields = splitRecord(unseal(Format.header(Own), Bytes).value_or(""));
  if (!Fields || Fields->size() < Format.MinFields)
    return errorIn(Path,
                   "cut off or damaged; run '" + Format.Maker + "' again");
  if (!Release.empty() && Release != Own)
    return errorIn(Path, "made by wakeproof " + Own + ", but the others by " +
                             Release + "; run '" + Format.Maker + "' again");
  Release = Own;
  return std::vector<std::string>(Fields->begin(), Fields->end());
}

std::string spell(Shard Share) {
  return std::to_string(Share.Index) + "/" + std::to_string(Share.Count);
}

Expected<ShardResult> readShard(StringRef Path, std::string &Release) {
  auto Fields = readFields(Path, ShardFormat, Release);
  if (!Fields)
    return Fields.takeError();
  Expected<Shard> Share = parseShard((*Fields)[0]);
  if (!Share)
    return errorIn(Path, toString(Share.takeError()));
  auto Results = parseResults((*Fields)[2]);
  if (!Results)
    return errorIn(Path, toString(Results.takeError()));
  ShardResult Part{*Share, (*Fields)[1], {std::move(*Results), {}}};
  for (size_t I = ShardFormat.MinFields; I + 1 < Fields->size(); I += 2)
    Part.Done.Failures.push_back({(*Fields)[I], (*Fields)[I + 1]});
  return Part;
}

} // namespace

std::string wakeproof::encodeUnit(const Unit &U) {
  return seal(UnitFormat.header(), makeRecord({U.File, U.Summary}));
}

Expected<Unit> wakeproof::readUnit(StringRef Path, std::string &Release) {
  auto Fields = readFields(Path, UnitFormat, Release);
  if (!Fields)
    return Fields.takeError();
  return Unit{std::move((*Fields)[0]), std::move((*Fields)[1]), {}};
}

std::string wakeproof::encodeShard(const ShardResult &Part) {
  std::string Record = makeRecord(
      {spell(Part.Share), Part.Question, serializeResults(Part.Done.Results)});
  for (const Failure &F : Part.Done.Failures)
    Record += makeRecord({F.File, F.Message});
  return seal(ShardFormat.header(), Record);
}

Expected<Outcome> wakeproof::mergeShards(ArrayRef<std::string> Paths) {
  std::map<unsigned, ShardResult> Parts;
  std::string Release;
  for (const std::string &Path : Paths) {
    Expected<ShardResult> Part = readShard(Path, Release);
    if (!Part)
      return Part.takeError();
    Shard Share = Part->Share;
    if (!Parts.empty() && (Parts.begin()->second.Question != Part->Question ||
                           Parts.begin()->second.Share.Count != Share.Count))
      return errorIn(Path, "not of the same run as '" + Paths.front() +
                               "': the summaries, the options or the number of "
                               "shards differ");
    if (!Parts.try_emplace(Share.Index, std::move(*Part)).second)
      return errorIn(Path, "shard " + spell(Share) + " is given twice");
  }
  Outcome Merged;
  unsigned Count = Parts.empty() ? 1 : Parts.begin()->second.Share.Count;
  for (unsigned Index = 1; Index <= Count; ++Index) {
    auto Part = Parts.find(Index);
    if (Part == Parts.end())
      return createStringError("shard " + spell({Index, Count}) +
                               " is missing");
    append_range(Merged.Results, Part->second.Done.Results);
    // Each shard meets the summaries that cannot be read.
    for (Failure &F : Part->second.Done.Failures)
      if (none_of(Merged.Failures, [&](const Failure &Known) {
            return Known.Message == F.Message;
          }))
        Merged.Failures.push_back(std::move(F));
  }
  return Merged;
}

Expected<Shard> wakeproof::parseShard(StringRef Text) {
  Shard Share;
  auto [Index, Count] = Text.split('/');
  if (Index.getAsInteger(10, Share.Index) ||
      Count.getAsInteger(10, Share.Count) || Share.Index == 0 ||
      Share.Index > Share.Count)
    return createStringError("'" + Text +
                             "' is no shard; write I/N, with I from 1 to N");
  return Share;
}
