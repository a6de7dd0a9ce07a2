#include "checks/ResultJson.h"

#include "checks/Nesting.h"
#include "checks/wording/Story.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

#include <limits>

using namespace llvm;

namespace wakeproof {
namespace {

/// Enumerators are stored as numbers, so a change to Result.h needs a new one.
constexpr int64_t Version = 3;
/// Older shards lack the fields that isOptional() names.
constexpr int64_t OldestVersion = 2;

bool isOptional(StringRef Key) {
  return is_contained<StringRef>(
      {"assumes", "sites", "nestings", "stack", "callerFunctions"}, Key);
}

// Each record lists its fields once, for reading and for writing.

template <class T, class Record>
concept MaybeConst = std::same_as<std::remove_const_t<T>, Record>;

void fields(MaybeConst<SourcePlace> auto &P, auto &&Visit) {
  Visit("file", P.File);
  Visit("line", P.Line);
  Visit("column", P.Column);
}

void fields(MaybeConst<ScheduleStep> auto &S, auto &&Visit) {
  Visit("thread", S.Thread);
  Visit("does", S.Kind);
  Visit("object", S.Object);
  Visit("value", S.Value);
  Visit("others", S.Others);
  Visit("held", S.Held);
  Visit("place", S.Place);
  Visit("stack", S.Callers);
}

void fields(MaybeConst<LockNesting> auto &N, auto &&Visit) {
  Visit("outer", N.Outer);
  Visit("inner", N.Inner);
  Visit("place", N.Place);
  Visit("onCycle", N.IsOnCycle);
}

void fields(MaybeConst<StuckThread> auto &S, auto &&Visit) {
  Visit("thread", S.Thread);
  Visit("at", S.At);
  Visit("primitive", S.Primitive);
  Visit("object", S.Object);
  Visit("mutex", S.Mutex);
  Visit("place", S.Place);
  Visit("function", S.Function);
  Visit("callers", S.Callers);
  Visit("held", S.Held);
  Visit("waitsFor", S.WaitsFor);
  Visit("callerFunctions", S.CallerFunctions);
}

void fields(MaybeConst<SchedulerOutcome> auto &T, auto &&Visit) {
  Visit("scheduler", T.Scheduler);
  Visit("reaches", T.Reaches);
}

void fields(MaybeConst<Assumption> auto &A, auto &&Visit) {
  Visit("subject", A.Subject);
  Visit("relation", A.Relation);
  Visit("other", A.Other);
  Visit("place", A.Place);
}

void fields(MaybeConst<SiteResult> auto &S, auto &&Visit) {
  Visit("kind", S.Kind);
  Visit("object", S.Object);
  Visit("function", S.Function);
  Visit("place", S.Place);
  Visit("verdict", S.Outcome);
  Visit("reason", S.Reason);
  Visit("reasonPlace", S.ReasonPlace);
}

void fields(MaybeConst<Witness> auto &W, auto &&Visit) {
  Visit("fault", W.Kind);
  Visit("cause", W.Because);
  Visit("misuse", W.Misuse);
  Visit("threads", W.Threads);
  Visit("schedule", W.Schedule);
  Visit("loopStart", W.LoopStart);
  Visit("stuck", W.Stuck);
  Visit("keyStep", W.KeyStep);
  Visit("data", W.Data);
  Visit("trials", W.UnderSchedulers);
  Visit("preemptions", W.Preemptions);
  Visit("preemptionsSuffice", W.PreemptionsSuffice);
  Visit("assumes", W.Assumes);
}

void fields(MaybeConst<EntryResult> auto &R, auto &&Visit) {
  Visit("entry", R.Entry);
  Visit("entryPlace", R.EntryPlace);
  Visit("verdict", R.Outcome);
  Visit("reason", R.Reason);
  Visit("reasonPlace", R.ReasonPlace);
  Visit("witnesses", R.Witnesses);
  Visit("waits", R.Waits);
  Visit("files", R.Files);
  Visit("unreachedWaits", R.UnreachedWaits);
  Visit("markings", R.Markings);
  Visit("stoppedEarly", R.StoppedEarly);
  Visit("sites", R.Sites);
  Visit("nestings", R.Nestings);
}

template <class T> constexpr T Largest = std::numeric_limits<T>::max();
template <> constexpr Action Largest<Action> = Action::End;
template <> constexpr Obstacle Largest<Obstacle> = Obstacle::None;
template <> constexpr Fault Largest<Fault> = Fault::CallbackUnderLock;
template <> constexpr SiteKind Largest<SiteKind> = SiteKind::Join;
template <>
constexpr Assumption::Sort Largest<Assumption::Sort> = Assumption::Calls;
template <> constexpr Cause Largest<Cause> = Cause::NeverYields;
template <>
constexpr SchedulerOutcome::Answer Largest<SchedulerOutcome::Answer> =
    SchedulerOutcome::Undecided;
template <> constexpr Verdict Largest<Verdict> = Verdict::Proved;
template <>
constexpr ir::BlockKind Largest<ir::BlockKind> = ir::BlockKind::Other;
template <>
constexpr ir::MisuseKind Largest<ir::MisuseKind> =
    ir::MisuseKind::ResumeNotSuspended;

template <class T>
concept Number = std::is_enum_v<T> || std::is_integral_v<T>;
template <class T>
concept Optional = std::same_as<T, std::optional<unsigned>>;
template <class T>
concept List = std::same_as<T, std::vector<typename T::value_type>> ||
               std::same_as<T, ArrayRef<typename T::value_type>>;

template <class T> void write(json::OStream &J, const T &Value) {
  if constexpr (Number<T>) {
    J.value(static_cast<uint64_t>(Value));
  } else if constexpr (Optional<T>) {
    J.value(Value);
  } else if constexpr (std::same_as<T, std::string>) {
    if (json::isUTF8(Value))
      J.value(Value);
    else
      J.object([&] { J.attribute("hex", toHex(Value)); });
  } else if constexpr (List<T>) {
    J.array([&] {
      for (const auto &Item : Value)
        write(J, Item);
    });
  } else {
    J.object([&] {
      fields(Value, [&](StringRef Key, const auto &Field) {
        J.attributeBegin(Key);
        write(J, Field);
        J.attributeEnd();
      });
    });
  }
}

bool readText(const json::Value &From, std::string &Text) {
  if (const std::optional<StringRef> Plain = From.getAsString()) {
    Text = *Plain;
    return true;
  }
  const json::Object *Bytes = From.getAsObject();
  const std::optional<StringRef> Hex =
      Bytes ? Bytes->getString("hex") : std::nullopt;
  return Hex && tryGetFromHex(*Hex, Text);
}

template <class T> bool read(const json::Value &From, T &Value) {
  if constexpr (Number<T>) {
    const std::optional<uint64_t> N = From.getAsUINT64();
    if (!N || *N > static_cast<uint64_t>(Largest<T>))
      return false;
    Value = static_cast<T>(*N);
    return true;
  } else if constexpr (Optional<T>) {
    return From.getAsNull() || read(From, Value.emplace());
  } else if constexpr (std::same_as<T, std::string>) {
    return readText(From, Value);
  } else if constexpr (List<T>) {
    const json::Array *Items = From.getAsArray();
    return Items && all_of(*Items, [&](const json::Value &Item) {
             return read(Item, Value.emplace_back());
           });
  } else {
    const json::Object *Record = From.getAsObject();
    bool IsGood = Record != nullptr;
    fields(Value, [&](StringRef Key, auto &Field) {
      IsGood = IsGood && (Record->get(Key) ? read(*Record->get(Key), Field)
                                           : isOptional(Key));
    });
    return IsGood;
  }
}

template <class T>
void visitPlaces(T &Value, function_ref<void(std::string &)> Visit) {
  if constexpr (std::same_as<T, SourcePlace>) {
    if (!Value.File.empty())
      Visit(Value.File);
  } else if constexpr (List<T>) {
    for (auto &Item : Value)
      visitPlaces(Item, Visit);
  } else if constexpr (std::is_aggregate_v<T>) {
    fields(Value, [&](StringRef, auto &Field) { visitPlaces(Field, Visit); });
  }
}

} // namespace

std::string serializeResults(ArrayRef<EntryResult> Results) {
  std::string Text;
  raw_string_ostream OS(Text);
  json::OStream J(OS);
  J.object([&] {
    J.attribute("version", Version);
    J.attributeBegin("results");
    write(J, Results);
    J.attributeEnd();
  });
  return Text;
}

Expected<std::vector<EntryResult>> parseResults(StringRef Json) {
  if (isNestedTooDeeply(Json))
    return createStringError("the results are nested too deeply");
  Expected<json::Value> Parsed = json::parse(Json);
  if (!Parsed)
    return createStringError("the results are damaged: " +
                             toString(Parsed.takeError()));
  const json::Object *Root = Parsed->getAsObject();
  const int64_t Stored = Root ? Root->getInteger("version").value_or(0) : 0;
  if (Stored < OldestVersion || Stored > Version)
    return createStringError("these are no results of version " +
                             Twine(OldestVersion) + " to " + Twine(Version));
  std::vector<EntryResult> Results;
  if (!Root->get("results") || !read(*Root->get("results"), Results))
    return createStringError(
        "the results are damaged: a field is missing or out of range");
  for (const EntryResult &Result : Results)
    for (const Witness &W : Result.Witnesses)
      if (const StringRef Flaw = findFlaw(W); !Flaw.empty())
        return createStringError("the results are damaged: " + Flaw);
  return Results;
}

void forEachFileName(EntryResult &Result,
                     function_ref<void(std::string &)> Visit) {
  visitPlaces(Result, Visit);
  for (std::string &File : Result.Files)
    Visit(File);
}

} // namespace wakeproof
