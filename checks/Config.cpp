#include "checks/Config.h"

#include "checks/Check.h"
#include "checks/Display.h"
#include "checks/Report.h"
#include "checks/wording/Names.h"
#include "usage-solver/Decode.h"
#include "usage-solver/schedule/Policy.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/GlobPattern.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/YAMLParser.h"

#include <set>

using namespace llvm;

namespace wakeproof {
namespace {

constexpr size_t MaxBraceExpansions = 1024;

StringRef trimGlob(StringRef Glob) {
  Glob.consume_front("./");
  return Glob.rtrim('/');
}

/// Walks the nodes itself, since yaml::Input cannot tell where a value stands.
/// It stops at the first error, and so never descends into what it refuses.
class ConfigParser {
public:
  ConfigParser(StringRef Text, StringRef Path) : Stream(Text, Manager) {
    Result.Path = Path;
    Manager.setDiagHandler(
        [](const SMDiagnostic &D, void *Self) {
          static_cast<ConfigParser *>(Self)->fail(D.getLoc(), D.getMessage());
        },
        this);
  }

  Expected<Config> run() {
    yaml::document_iterator Document = Stream.begin();
    if (readMap(Document->getRoot(),
                {"version", "checks", "exclude", "budgets", "require",
                 "scheduler", "fairness", "models", "baseline"},
                [&](StringRef Key, yaml::Node *Value) {
                  return readSetting(Key, Value);
                }) &&
        ++Document != Stream.end())
      fail(Document->getRoot(), "expected one YAML document");
    if (!Failure.empty())
      return createStringError(Failure);
    return std::move(Result);
  }

private:
  SourcePlace placeOf(SMLoc Loc) const {
    if (!Loc.isValid() || Manager.FindBufferContainingLoc(Loc) == 0)
      return {Result.Path};
    const auto [Line, Column] = Manager.getLineAndColumn(Loc);
    return {Result.Path, Line, Column};
  }

  bool fail(SMLoc Loc, const Twine &Message) {
    if (Failure.empty())
      Failure = placeText(placeOf(Loc)) + ": error: " + Message.str();
    return false;
  }

  bool fail(const yaml::Node *Node, const Twine &Message) {
    const SMLoc Start = Node ? Node->getSourceRange().Start : SMLoc();
    return fail(Start.isValid() ? Start : LastKey, Message);
  }

  bool check(const yaml::Node *Node, Error Failed) {
    return !Failed || fail(Node, toString(std::move(Failed)));
  }

  bool readText(yaml::Node *Node, std::string &Text) {
    SmallString<64> Storage;
    if (const auto *Scalar = dyn_cast_if_present<yaml::ScalarNode>(Node))
      Text = Scalar->getValue(Storage);
    else if (const auto *Block =
                 dyn_cast_if_present<yaml::BlockScalarNode>(Node))
      Text = Block->getValue();
    else if (isa_and_present<yaml::AliasNode>(Node))
      return fail(Node, "put a value that starts with '*' in quotes");
    else
      return fail(Node, "expected a single value");
    return Failure.empty();
  }

  bool refuseKey(const yaml::Node *Node, const std::string &Key,
                 ArrayRef<std::string> Known) {
    const std::string &Nearest =
        *min_element(Known, [&](StringRef A, StringRef B) {
          return A.edit_distance_insensitive(Key) <
                 B.edit_distance_insensitive(Key);
        });
    if (StringRef(Nearest).edit_distance_insensitive(Key) <= 2)
      return fail(Node, "unknown key " + quote(Key) + "; did you mean " +
                            quote(Nearest) + "?");
    return fail(Node, "unknown key " + quote(Key) + "; the keys here are " +
                          listOf(Known));
  }

  bool readMap(yaml::Node *Node, ArrayRef<std::string> Known,
               function_ref<bool(StringRef, yaml::Node *)> ReadValue) {
    if (isa_and_present<yaml::NullNode>(Node))
      return Failure.empty();
    auto *Map = dyn_cast_if_present<yaml::MappingNode>(Node);
    if (!Map)
      return fail(Node, "expected 'key: value' pairs");
    std::set<std::string> Seen;
    for (yaml::KeyValueNode &Pair : *Map) {
      std::string Key;
      if (!readText(Pair.getKey(), Key))
        return false;
      LastKey = Pair.getKey()->getSourceRange().Start;
      if (!is_contained(Known, Key))
        return refuseKey(Pair.getKey(), Key, Known);
      if (!Seen.insert(Key).second)
        return fail(Pair.getKey(), "the key " + quote(Key) + " stands twice");
      if (!ReadValue(Key, Pair.getValue()))
        return false;
    }
    return Failure.empty();
  }

  /// One item may stand without a list around it.
  bool readList(yaml::Node *Node, function_ref<bool(yaml::Node *)> ReadItem) {
    if (isa_and_present<yaml::NullNode>(Node))
      return Failure.empty();
    auto *List = dyn_cast_if_present<yaml::SequenceNode>(Node);
    if (!List)
      return ReadItem(Node);
    for (yaml::Node &Item : *List)
      if (!ReadItem(&Item))
        return false;
    return Failure.empty();
  }

  bool readChecks(yaml::Node *Node) {
    std::string Globs;
    if (!readText(Node, Globs))
      return false;
    Result.Checks += (Result.Checks.empty() ? "" : ",") + Globs;
    return check(Node, CheckFilter().apply(Globs));
  }

  bool readExclude(yaml::Node *Node) {
    std::string &Glob = Result.Exclude.emplace_back();
    return readText(Node, Glob) &&
           check(Node,
                 GlobPattern::create(Glob, MaxBraceExpansions).takeError());
  }

  bool readMarkings(yaml::Node *Node) {
    std::string Text;
    uint64_t Count = 0;
    if (!readText(Node, Text))
      return false;
    if (StringRef(Text).getAsInteger(10, Count) || Count == 0)
      return fail(Node, "'markings' must be a positive whole number, not " +
                            quote(Text));
    Result.MaxMarkings = Count;
    return true;
  }

  bool readModel(yaml::Node *Node) {
    ModelRecord &Model = Result.Models.emplace_back();
    const auto ReadField = [&](StringRef Key, yaml::Node *Value) {
      if (Model.Place.Line == 0)
        Model.Place = placeOf(LastKey);
      if (Key == "function")
        return readText(Value, Model.Function);
      return readText(Value,
                      Key == "effect" ? Model.Effect : Model.Fields[Key.str()]);
    };
    if (!readMap(Node, {"function", "effect", "object", "mutex", "success"},
                 ReadField))
      return false;
    if (Model.Function.empty() || Model.Effect.empty())
      return fail(LastKey, "a model needs a 'function' and an 'effect'");
    return true;
  }

  bool readSetting(StringRef Key, yaml::Node *Value) {
    if (Key == "checks")
      return readList(Value, [&](yaml::Node *N) { return readChecks(N); });
    if (Key == "exclude")
      return readList(Value, [&](yaml::Node *N) { return readExclude(N); });
    if (Key == "models")
      return readList(Value, [&](yaml::Node *N) { return readModel(N); });
    if (Key == "budgets")
      return readMap(Value, {"markings"},
                     [&](StringRef, yaml::Node *N) { return readMarkings(N); });
    if (Key == "scheduler")
      return readText(Value, Result.Scheduler) &&
             check(Value, parseScheduler(Result.Scheduler).takeError());
    if (Key == "fairness")
      return readText(Value, Result.Fairness) &&
             check(Value, parseFairness(Result.Fairness).takeError());
    std::string Text;
    if (!readText(Value, Text))
      return false;
    if (Key == "baseline") {
      SmallString<128> File(sys::path::is_absolute(Text)
                                ? ""
                                : sys::path::parent_path(Result.Path));
      sys::path::append(File, Text);
      Result.BaselineFile = File.str();
      return !Text.empty() || fail(Value, "'baseline' needs a file");
    }
    if (Key == "require")
      return check(Value, parseRequirement(Text).moveInto(Result.Require));
    return Text == "1" ||
           fail(Value, "this wakeproof reads version 1, not " + quote(Text));
  }

  SourceMgr Manager;
  yaml::Stream Stream;
  Config Result;
  SMLoc LastKey;
  std::string Failure;
};

} // namespace

bool globExcludes(StringRef Glob, StringRef Folder, StringRef File) {
  const std::string Path = Glob.starts_with("/") ? "/" + pathFromRoot(File, "/")
                                                 : pathFromRoot(File, Folder);
  const std::optional<GlobPattern> Pattern = expectedToStdOptional(
      GlobPattern::create(trimGlob(Glob), MaxBraceExpansions));
  for (StringRef Part = Path; Pattern && !Part.empty();
       Part = sys::path::parent_path(Part))
    // The "./" lets "*/test" match a folder at the top as well.
    if (Pattern->match(Part) ||
        (Glob.starts_with("*") && Pattern->match("./" + Part.str())))
      return true;
  return false;
}

bool Config::excludes(StringRef File) const {
  return any_of(Exclude, [&](StringRef Glob) {
    return globExcludes(Glob, sys::path::parent_path(Path), File);
  });
}

Expected<Config> parseConfig(StringRef Text, StringRef Path) {
  Expected<std::string> Decoded = decodeText(Text, Path);
  if (!Decoded)
    return Decoded.takeError();
  return ConfigParser(*Decoded, Path).run();
}

Expected<Config> readConfig(StringRef Path) {
  const auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return createStringError(Path + ": error: cannot read the configuration: " +
                             Buffer.getError().message());
  return parseConfig((*Buffer)->getBuffer(), Path);
}

Expected<Config> findConfig(StringRef Start) {
  SmallString<128> Absolute(Start);
  if (const std::error_code Failed = sys::fs::make_absolute(Absolute))
    return createFileError(Start, Failed);
  sys::path::remove_dots(Absolute, /*remove_dot_dot=*/true);
  for (StringRef Folder = Absolute; !Folder.empty();
       Folder = sys::path::parent_path(Folder)) {
    SmallString<128> Path(Folder);
    sys::path::append(Path, ConfigFileName);
    if (sys::fs::exists(Path))
      return readConfig(Path);
  }
  return Config();
}

} // namespace wakeproof
