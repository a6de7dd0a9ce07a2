#include "checks/Display.h"
#include "checks/formats/Printers.h"
#include "checks/wording/Diagnosis.h"
#include "checks/wording/Schedule.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/JSON.h"

#include <map>

using namespace llvm;

namespace wakeproof {
namespace {

constexpr char Page[] =
#include "checks/page/Page.inc"
    ;
constexpr StringLiteral DataMarker = "/*DATA*/";

/// How much source stands around each place.
constexpr unsigned ContextLines = 25;

/// Replays a witness, to tell what each thread holds and awaits.
class Replay {
public:
  explicit Replay(const Story &S) : S(S), Threads(S.W.Threads.size()) {
    for (const auto &[Index, Step] : enumerate(S.W.Schedule)) {
      Threads[Step.Thread].Steps.push_back(Index);
      if (Step.Kind == Action::Fork)
        for (const unsigned Child : Step.Others)
          Threads[Child].Status = "not started";
    }
  }

  void advanceTo(const ScheduleNote &Note) {
    for (; Done < Note.StepsDone; ++Done)
      run(S.W.Schedule[Done]);
    if (!Note.IsFinal)
      return;
    ThreadState &Thread = Threads[Note.Thread];
    Thread.IsStuck = true;
    const std::string Plight = S.plight(*S.stuck(Note.Thread));
    Thread.Status = Plight.empty() ? "at fault" : Plight;
  }

  json::Array snapshot() const {
    json::Array States;
    for (const auto &[Index, Thread] : enumerate(Threads)) {
      // A step lists the locks that are held just before it.
      const std::vector<std::string> Held =
          Thread.Taken < Thread.Steps.size()
              ? S.W.Schedule[Thread.Steps[Thread.Taken]].Held
              : S.heldAtEnd(Index);
      json::Array Locks;
      if (Thread.Taken > 0)
        for (const std::string &Lock : Held)
          Locks.push_back(toUtf8(Lock));
      States.push_back(json::Object{{"status", toUtf8(Thread.Status)},
                                    {"stuck", Thread.IsStuck},
                                    {"holds", std::move(Locks)}});
    }
    return States;
  }

private:
  struct ThreadState {
    std::string Status = "runs";
    bool IsStuck = false;
    std::vector<unsigned> Steps;
    size_t Taken = 0;
  };

  void run(const ScheduleStep &Step) {
    ThreadState &Thread = Threads[Step.Thread];
    ++Thread.Taken;
    if (Step.Kind == Action::Sleep)
      Thread.Status = "sleeps on '" + Step.Object + "'";
    else
      Thread.Status = Step.Kind == Action::End ? "has ended" : "runs";
    if (Step.Kind == Action::Fork || Step.Kind == Action::Notify ||
        Step.Kind == Action::NotifyAll)
      for (const unsigned Other : Step.Others)
        Threads[Other].Status = Step.Kind == Action::Fork ? "runs" : "is woken";
  }

  const Story &S;
  std::vector<ThreadState> Threads;
  unsigned Done = 0;
};

/// The data that page/report.js draws.
class PageData {
public:
  explicit PageData(const PrintJob &Job) : Job(Job) {}

  json::Object build() {
    json::Array Findings;
    for (const Finding &F : Job.R.Findings)
      Findings.push_back(finding(F));
    json::Array Verdicts;
    for (const EntryVerdict &V : Job.R.Verdicts)
      Verdicts.push_back(json::Object{
          {"entry", toUtf8(V.Entry)},
          {"verdict", verdictName(V.Outcome)},
          {"reason", toUtf8(V.Reason)},
          {"where",
           where(V.ReasonPlace.File.empty() ? V.Place : V.ReasonPlace)}});
    json::Array Failures;
    for (const FailedFile &Failure : Job.R.Failures)
      Failures.push_back(json::Object{{"where", where({Failure.File})},
                                      {"reason", toUtf8(Failure.Reason)}});
    return json::Object{{"summary", summaryLine(Job.R)},
                        {"findings", std::move(Findings)},
                        {"verdicts", std::move(Verdicts)},
                        {"failures", std::move(Failures)},
                        {"sites", sites()},
                        {"nestings", nestings()},
                        {"sources", sources()}};
  }

private:
  struct Excerpt {
    size_t Index;
    std::set<unsigned> Lines;
  };

  std::string where(const SourcePlace &Place) const {
    return toPrintable(
        placeText({pathFromRoot(Place.File, Job.Options.Root), Place.Line}));
  }

  json::Array sites() const {
    json::Array Sites;
    for (const SiteResult &Site : Job.R.Sites)
      Sites.push_back(json::Object{{"file", where({Site.Place.File})},
                                   {"line", Site.Place.Line},
                                   {"kind", siteKindName(Site.Kind)},
                                   {"object", toUtf8(Site.Object)},
                                   {"inside", toUtf8(Site.Function)},
                                   {"verdict", verdictName(Site.Outcome)},
                                   {"reason", toUtf8(Site.Reason)}});
    return Sites;
  }

  json::Array nestings() const {
    json::Array Nestings;
    for (const LockNesting &N : Job.R.Nestings)
      Nestings.push_back(json::Object{{"outer", toUtf8(N.Outer)},
                                      {"inner", toUtf8(N.Inner)},
                                      {"where", where(N.Place)},
                                      {"onCycle", N.IsOnCycle}});
    return Nestings;
  }

  json::Object place(const SourcePlace &Place) {
    Excerpt &E = Excerpts.try_emplace(Place.File, Excerpt{Excerpts.size(), {}})
                     .first->second;
    E.Lines.insert(Place.Line);
    return json::Object{{"source", E.Index}, {"line", Place.Line}};
  }

  json::Object note(const Note &N) {
    return json::Object{{"text", toUtf8(N.Text)}, {"place", place(N.Place)}};
  }

  json::Array steps(const Story &S, ArrayRef<ScheduleNote> Notes) {
    json::Array Steps;
    Replay State(S);
    for (const ScheduleNote &N : Notes) {
      State.advanceTo(N);
      json::Object Step = note({N.Text, N.Place});
      Step["thread"] = N.Thread;
      Step["final"] = N.IsFinal;
      Step["done"] = N.StepsDone;
      Step["threads"] = State.snapshot();
      Steps.push_back(std::move(Step));
    }
    return Steps;
  }

  static json::Array waits(const Story &S) {
    json::Array Waits;
    for (const StuckThread &Stuck : S.W.Stuck)
      if (Stuck.At != Obstacle::None)
        Waits.push_back(json::Object{{"thread", Stuck.Thread},
                                     {"label", toUtf8(S.plight(Stuck))},
                                     {"on", json::Array(Stuck.WaitsFor)}});
    return Waits;
  }

  json::Object finding(const Finding &F) {
    const Story S(F.Evidence, Job.Files);
    json::Array Threads;
    for (const std::string &Name : S.W.Threads)
      Threads.push_back(toUtf8(Name));
    json::Array Context;
    for (const Note &N : F.Assumes)
      Context.push_back(note({"this assumes that " + N.Text, N.Place}));
    for (const Note &N : F.Context)
      Context.push_back(note(N));
    return json::Object{
        {"check", checkFor(F.Check).Name},
        {"help", checkFor(F.Check).Help},
        {"warning", note({F.Message, F.Place})},
        {"advice", note(F.Advice)},
        {"context", std::move(Context)},
        {"threads", std::move(Threads)},
        {"steps", steps(S, F.Schedule)},
        {"trace", steps(S, completeSchedule(S, diagnose(S).LastDeed))},
        {"waits", waits(S)}};
  }

  json::Array sources() const {
    std::vector<json::Value> Sources(Excerpts.size(), nullptr);
    for (const auto &[File, E] : Excerpts) {
      json::Array Lines;
      unsigned Next = 1;
      for (const unsigned Line : E.Lines) {
        Next = std::max(Next, Line - std::min(Line, ContextLines));
        const unsigned Last =
            std::min(Line + ContextLines, Job.Files.lineCount(File));
        for (; Line != 0 && Next <= Last; ++Next)
          Lines.push_back(json::Array{
              Next, toPrintable(Job.Files.line(File, Next).value_or(""))});
      }
      Sources[E.Index] =
          json::Object{{"name", where({File})}, {"lines", std::move(Lines)}};
    }
    return json::Array(Sources);
  }

  const PrintJob &Job;
  std::map<std::string, Excerpt> Excerpts;
};

} // namespace

void printHtml(const PrintJob &Job) {
  std::string Data;
  raw_string_ostream(Data) << json::Value(PageData(Job).build());
  const auto [Before, After] = StringRef(Page).split(DataMarker);
  Job.OS << Before;
  // With no '<' in it, the data cannot end its script element.
  for (const char C : Data) {
    if (C == '<')
      Job.OS << "\\u003c";
    else
      Job.OS << C;
  }
  Job.OS << After;
}

} // namespace wakeproof
