#include "checks/Display.h"
#include "checks/formats/Printers.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace wakeproof {
namespace {

std::string percentEncode(StringRef Path) {
  std::string Uri;
  for (const char C : Path)
    Uri += isAlnum(C) || StringRef("-._~/").contains(C)
               ? std::string(1, C)
               : "%" + toHex(StringRef(&C, 1));
  return Uri;
}

/// In a message, "[text](target)" would be a link.
json::Object message(StringRef Bytes) {
  const std::string Plain = toUtf8(Bytes);
  const bool LooksLinked = StringRef(Plain).contains("](");
  std::string Text;
  for (const char C : Plain) {
    if (LooksLinked && StringRef("[]\\").contains(C))
      Text += '\\';
    Text += C;
  }
  return json::Object{{"text", std::move(Text)}};
}

/// The nearest entry of the Common Weakness Enumeration.
unsigned weaknessOf(Fault Kind) {
  constexpr unsigned ImproperSynchronization = 662;
  constexpr unsigned ImproperLocking = 667;
  constexpr unsigned MultipleLocks = 764;
  constexpr unsigned Deadlock = 833;
  constexpr unsigned InfiniteLoop = 835;
  switch (Kind) {
  case Fault::LostWakeup:
  case Fault::Starvation:
    return ImproperSynchronization;
  case Fault::LockLeak:
  case Fault::Misuse:
    return ImproperLocking;
  case Fault::SelfLock:
    return MultipleLocks;
  case Fault::Livelock:
    return InfiniteLoop;
  case Fault::LockCycle:
  case Fault::ForkCycle:
  case Fault::CallbackUnderLock:
    return Deadlock;
  }
  llvm_unreachable("unknown fault");
}

json::Object rule(const CheckInfo &Check) {
  const std::string Weakness = std::to_string(weaknessOf(Check.Kind));
  const std::string Link =
      "https://cwe.mitre.org/data/definitions/" + Weakness + ".html";
  return json::Object{
      {"id", Check.Name},
      {"name", Check.Name},
      {"shortDescription", message(Check.Description)},
      {"fullDescription", message(Check.Help)},
      {"help",
       json::Object{
           {"text", (Check.Description + " " + Check.Help).str()},
           {"markdown", ("**" + Check.Description + "**\n\n" + Check.Help +
                         "\n\nSee `docs/checks/" + Check.Name +
                         ".md` and [CWE-" + Weakness + "](" + Link + ").")
                            .str()}}},
      {"helpUri", Link},
      {"defaultConfiguration", json::Object{{"level", "warning"}}},
      {"properties",
       json::Object{{"precision", "high"},
                    {"problem.severity", "warning"},
                    {"tags", json::Array{"correctness", "concurrency",
                                         "external/cwe/cwe-" + Weakness}}}}};
}

class SarifBuilder {
public:
  explicit SarifBuilder(const PrintJob &Job) : Job(Job) {}

  json::Object run() const {
    json::Array Rules;
    for (const CheckInfo &Check : allChecks())
      Rules.push_back(rule(Check));
    json::Array Results;
    for (const Finding &F : Job.R.Findings)
      Results.push_back(result(F));
    json::Array Verdicts;
    for (const EntryVerdict &V : Job.R.Verdicts)
      Verdicts.push_back(json::Object{{"entry", toUtf8(V.Entry)},
                                      {"verdict", verdictName(V.Outcome)},
                                      {"reason", toUtf8(V.Reason)}});
    json::Object Sites;
    for (const Verdict Outcome : {Verdict::Deadlock, Verdict::Unknown,
                                  Verdict::Bounded, Verdict::Proved})
      Sites[verdictName(Outcome)] =
          count_if(Job.R.Sites,
                   [&](const SiteResult &S) { return S.Outcome == Outcome; });
    json::Object Driver{{"name", "wakeproof"},
                        {"semanticVersion", WAKEPROOF_PROJECT_VERSION},
                        {"rules", std::move(Rules)}};
    return json::Object{
        {"tool", json::Object{{"driver", std::move(Driver)}}},
        {"columnKind", "unicodeCodePoints"},
        {"invocations", json::Array{invocation()}},
        {"results", std::move(Results)},
        {"properties", json::Object{{"verdicts", std::move(Verdicts)},
                                    {"sites", std::move(Sites)}}}};
  }

private:
  json::Object artifact(StringRef File) const {
    const std::string Path = pathFromRoot(File, Job.Options.Root);
    if (StringRef(Path).starts_with("/"))
      return json::Object{{"uri", "file://" + percentEncode(Path)}};
    return json::Object{{"uri", percentEncode(Path)},
                        {"uriBaseId", "%SRCROOT%"}};
  }

  json::Object region(const SourcePlace &Place, unsigned Length) const {
    const StringRef Line = Job.Files.line(Place.File, Place.Line).value_or("");
    const unsigned Column = std::max(Place.Column, 1U);
    return json::Object{{"startLine", Place.Line},
                        {"startColumn", codePointColumn(Line, Column)},
                        {"endLine", Place.Line},
                        {"endColumn", codePointColumn(Line, Column + Length)}};
  }

  /// Marks the rest of the line, since a place has no length.
  json::Object location(const SourcePlace &Place, StringRef Text = "") const {
    json::Object Location;
    if (!Text.empty())
      Location["message"] = message(Text);
    if (Place.File.empty())
      return Location;
    json::Object Physical{{"artifactLocation", artifact(Place.File)}};
    if (Place.Line != 0) {
      const StringRef Rest = Job.Files.line(Place.File, Place.Line)
                                 .value_or("")
                                 .substr(std::max(Place.Column, 1U) - 1);
      Physical["region"] =
          region(Place, std::max<size_t>(Rest.rtrim().size(), 1));
    }
    Location["physicalLocation"] = std::move(Physical);
    return Location;
  }

  json::Array threadFlows(const Finding &F) const {
    json::Array Flows;
    const std::vector<Note> Numbered = notesOf(F);
    for (const auto &[Thread, Name] : enumerate(F.Evidence.Threads)) {
      json::Array Steps;
      for (const auto &[Index, Step] : enumerate(F.Schedule))
        if (Step.Thread == Thread)
          Steps.push_back(json::Object{
              {"executionOrder", Index + 1},
              {"importance", Step.IsFinal ? "essential" : "important"},
              {"location", location(Step.Place, Numbered[Index].Text)}});
      if (!Steps.empty())
        Flows.push_back(json::Object{{"id", toUtf8(Name)},
                                     {"message", message(Name)},
                                     {"locations", std::move(Steps)}});
    }
    return Flows;
  }

  json::Object fix(const Fix &Repair) const {
    std::map<StringRef, json::Array> ByFile;
    for (const Edit &E : Repair.Edits)
      ByFile[E.Place.File].push_back(json::Object{
          {"deletedRegion", region(E.Place, E.Length)},
          {"insertedContent", json::Object{{"text", toUtf8(E.Replacement)}}}});
    json::Array Changes;
    for (auto &[File, Replacements] : ByFile)
      Changes.push_back(
          json::Object{{"artifactLocation", artifact(File)},
                       {"replacements", std::move(Replacements)}});
    return json::Object{{"description", message(Repair.Description)},
                        {"artifactChanges", std::move(Changes)}};
  }

  json::Object result(const Finding &F) const {
    json::Array Related;
    for (const Note &N : notesOf(F)) {
      json::Object Location = location(N.Place, N.Text);
      Location["id"] = Related.size() + 1;
      Related.push_back(std::move(Location));
    }
    json::Object Result{
        {"ruleId", checkFor(F.Check).Name},
        {"ruleIndex", static_cast<int>(F.Check)},
        {"level", "warning"},
        {"message",
         message(F.Message + ".\nTo fix it: " + F.Advice.Text + ".")},
        {"locations", json::Array{location(F.Place)}},
        {"relatedLocations", std::move(Related)},
        // GitHub's uploader adds a primaryLocationLineHash of its own.
        {"partialFingerprints", json::Object{{"wakeproof/v2", F.Fingerprint}}}};
    if (!F.Schedule.empty())
      Result["codeFlows"] =
          json::Array{json::Object{{"threadFlows", threadFlows(F)}}};
    if (F.Repair)
      Result["fixes"] = json::Array{fix(*F.Repair)};
    return Result;
  }

  json::Object notification(StringRef Level, const SourcePlace &Place,
                            StringRef Text) const {
    json::Object Result{{"level", Level}, {"message", message(Text)}};
    if (!Place.File.empty())
      Result["locations"] = json::Array{location(Place)};
    return Result;
  }

  json::Object invocation() const {
    json::Array Notifications;
    for (const FailedFile &Failure : Job.R.Failures)
      Notifications.push_back(
          notification("error", {Failure.File}, Failure.Reason));
    for (const EntryVerdict &V : Job.R.Verdicts)
      if (V.Outcome == Verdict::Unknown)
        Notifications.push_back(notification(
            "note", V.ReasonPlace.File.empty() ? V.Place : V.ReasonPlace,
            "'" + V.Entry + "' is unknown: " + V.Reason));
    for (const SiteResult &Site : Job.R.Sites)
      if (isListed(Site, Job.Options))
        Notifications.push_back(
            notification("note", Site.Place, describeSite(Site)));
    return json::Object{
        {"executionSuccessful", Job.R.Failures.empty()},
        {"toolExecutionNotifications", std::move(Notifications)}};
  }

  const PrintJob &Job;
};

} // namespace

void printSarif(const PrintJob &Job) {
  json::OStream(Job.OS, 2).value(
      json::Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                   {"version", "2.1.0"},
                   {"runs", json::Array{SarifBuilder(Job).run()}}});
  Job.OS << '\n';
}

} // namespace wakeproof
