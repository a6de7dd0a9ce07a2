#include "checks/Display.h"
#include "checks/formats/Printers.h"
#include "checks/wording/Diagnosis.h"
#include "checks/wording/Schedule.h"

#include "llvm/Support/JSON.h"

using namespace llvm;

namespace wakeproof {
namespace {

StringRef causeName(Cause Because) {
  switch (Because) {
  case Cause::None:
    return "";
  case Cause::ChangedWithoutMutex:
    return "changed-without-mutex";
  case Cause::NoNotify:
    return "no-notify";
  case Cause::NotifyBeforeWait:
    return "notify-before-wait";
  case Cause::WrongWaiter:
    return "wrong-waiter";
  case Cause::NeverTrue:
    return "never-true";
  case Cause::NeverYields:
    return "never-yields";
  }
  llvm_unreachable("unknown cause");
}

class JsonPrinter {
public:
  explicit JsonPrinter(const PrintJob &Job) : Job(Job), J(Job.OS, 2) {}

  void print() {
    J.object([&] {
      J.attribute("version", 1);
      list("findings", Job.R.Findings, [&](const Finding &F) { finding(F); });
      list("verdicts", Job.R.Verdicts,
           [&](const EntryVerdict &V) { verdict(V); });
      list("sites", Job.R.Sites, [&](const SiteResult &S) { site(S); });
      list("failures", Job.R.Failures, [&](const FailedFile &Failure) {
        text("file", shownPlace({Failure.File}, Job.Options).File);
        text("reason", Failure.Reason);
      });
      J.attributeObject("hidden", [&] {
        J.attribute("checks", Job.R.Hidden.ByChecks);
        J.attribute("path", Job.R.Hidden.ByPath);
        J.attribute("nolint", Job.R.Hidden.ByNoLint);
        J.attribute("baseline", Job.R.Hidden.ByBaseline);
      });
    });
  }

private:
  void text(StringRef Key, StringRef Bytes) { J.attribute(Key, toUtf8(Bytes)); }

  template <class Range, class Fn>
  void list(StringRef Key, const Range &Items, Fn PrintFields) {
    J.attributeArray(Key, [&] {
      for (const auto &Item : Items)
        J.object([&] { PrintFields(Item); });
    });
  }

  void place(const SourcePlace &Place) {
    text("file", shownPlace(Place, Job.Options).File);
    J.attribute("line", Place.Line);
    J.attribute("column", Place.Column);
  }

  void note(const Note &N) {
    text("message", N.Text);
    place(N.Place);
  }

  void steps(StringRef Key, const Witness &W, ArrayRef<ScheduleNote> Notes) {
    list(Key, Notes, [&](const ScheduleNote &Step) {
      text("thread", W.Threads[Step.Thread]);
      text("action", Step.Text);
      place(Step.Place);
      if (Step.Repeats)
        J.attribute("repeats", true);
    });
  }

  void finding(const Finding &F) {
    text("check", checkFor(F.Check).Name);
    text("message", F.Message);
    place(F.Place);
    text("fingerprint", F.Fingerprint);
    text("entry", F.Entry);
    if (F.Evidence.Because != Cause::None)
      text("cause", causeName(F.Evidence.Because));
    list("blocked", F.Blocked, [&](const BlockedThread &Blocked) {
      text("thread", Blocked.Thread);
      place(Blocked.Place);
      text("state", Blocked.Awaits);
    });
    steps("schedule", F.Evidence, F.Schedule);
    list("assumes", F.Assumes, [&](const Note &N) { note(N); });
    list("notes", F.Context, [&](const Note &N) { note(N); });
    J.attributeObject("advice", [&] { note(F.Advice); });
    if (!F.Evidence.UnderSchedulers.empty())
      trials(F.Evidence);
    if (F.Repair)
      J.attributeObject("fix", [&] { fix(*F.Repair); });
    const Story S(F.Evidence, Job.Files);
    steps("trace", F.Evidence, completeSchedule(S, diagnose(S).LastDeed));
  }

  void trials(const Witness &W) {
    list("schedulers", W.UnderSchedulers, [&](const SchedulerOutcome &Other) {
      text("scheduler", Other.Scheduler);
      text("reaches", answerName(Other.Reaches));
    });
    J.attributeObject("preemptions", [&] {
      J.attribute("atLeast", W.Preemptions);
      J.attribute("suffice", W.PreemptionsSuffice);
    });
  }

  void fix(const Fix &Repair) {
    text("description", Repair.Description);
    list("edits", Repair.Edits, [&](const Edit &E) {
      place(E.Place);
      J.attribute("length", E.Length);
      text("replacement", E.Replacement);
    });
  }

  void site(const SiteResult &S) {
    text("kind", siteKindName(S.Kind));
    text("object", S.Object);
    text("function", S.Function);
    place(S.Place);
    text("verdict", verdictName(S.Outcome));
    text("reason", S.Reason);
    if (!S.ReasonPlace.File.empty())
      J.attributeObject("reasonPlace", [&] { place(S.ReasonPlace); });
  }

  void verdict(const EntryVerdict &V) {
    text("entry", V.Entry);
    text("verdict", verdictName(V.Outcome));
    text("reason", V.Reason);
    place(V.Place);
    if (!V.ReasonPlace.File.empty())
      J.attributeObject("reasonPlace", [&] { place(V.ReasonPlace); });
    J.attribute("markings", V.Markings);
    list("waits", V.Waits, [&](const SourcePlace &Wait) { place(Wait); });
    list("unreachedWaits", V.UnreachedWaits,
         [&](const SourcePlace &Wait) { place(Wait); });
  }

  const PrintJob &Job;
  json::OStream J;
};

} // namespace

void printJson(const PrintJob &Job) {
  JsonPrinter(Job).print();
  Job.OS << '\n';
}

} // namespace wakeproof
