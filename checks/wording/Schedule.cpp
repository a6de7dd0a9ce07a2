#include "checks/wording/Schedule.h"

#include "checks/wording/Importance.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

constexpr size_t MaxNotes = 16;
constexpr size_t MaxPeriod = 8;
/// With fewer rounds, folding would save nothing.
constexpr size_t MinRounds = 4;

/// A note before its ending is known.
struct Draft {
  ScheduleNote Note;
  /// Null for a note that stands for steps that are left out.
  const ScheduleStep *Step = nullptr;
  bool IsEssential = false;
};

std::string subject(const Story &S, unsigned Thread,
                    ArrayRef<std::string> Held) {
  return S.name(Thread) +
         (Held.empty() ? " " : ", holding " + quotedListOf(Held) + ", ");
}

/// A step in a model has no place, and takes that of its thread's last one.
SourcePlace placeOf(const Story &S, unsigned Index) {
  const unsigned Thread = S.W.Schedule[Index].Thread;
  const std::optional<unsigned> Placed = S.lastStep(
      [&](const ScheduleStep &Step) {
        return Step.Thread == Thread && Step.Place.Line != 0;
      },
      Index + 1);
  return Placed ? S.W.Schedule[*Placed].Place : S.blamed().Place;
}

ScheduleNote noteFor(const Story &S, unsigned Index, std::string Text) {
  return {S.W.Schedule[Index].Thread,
          std::move(Text),
          placeOf(S, Index),
          Index + 1,
          /*IsFinal=*/false,
          /*Repeats=*/S.W.LoopStart && Index >= *S.W.LoopStart};
}

std::string sentence(const Story &S, unsigned Index) {
  const ScheduleStep &Step = S.W.Schedule[Index];
  const bool IsKey = S.W.KeyStep == Index;
  const bool IsAccess = Step.Kind == Action::Read || Step.Kind == Action::Write;
  std::string Text = subject(S, Step.Thread,
                             IsAccess || Step.Kind == Action::Throw ||
                                     Step.Kind == Action::Fork
                                 ? ArrayRef(Step.Held)
                                 : ArrayRef<std::string>()) +
                     S.actionPhrase(Index);
  if (IsKey && S.W.Because == Cause::ChangedWithoutMutex)
    Text += " without holding " +
            (S.blamed().Mutex.empty() ? "the mutex" : quote(S.blamed().Mutex));
  else if (IsKey && S.W.Because == Cause::NoNotify)
    Text += ", but does not notify " + quote(S.blamed().Object);
  else if (IsKey && S.W.Because == Cause::WrongWaiter)
    Text += " and not " + S.name(S.blamed().Thread);
  return Text;
}

/// Reads of one test, such as `stop || !queue.empty()`, make one note.
bool continuesTest(const Draft &Last, const ScheduleStep &Step) {
  return Last.Step && Last.Step->Kind == Action::Read &&
         Step.Kind == Action::Read && Last.Step->Thread == Step.Thread &&
         Last.Step->Held == Step.Held && Last.Step->Object != Step.Object &&
         Last.Step->Place.File == Step.Place.File &&
         Last.Step->Place.Line == Step.Place.Line;
}

std::vector<Draft> draftNotes(const Story &S) {
  const std::vector<Importance> Rates = rateSteps(S);
  std::vector<Draft> Drafts;
  for (const auto &[Index, Step] : enumerate(S.W.Schedule)) {
    if (Rates[Index] == Importance::None)
      continue;
    const bool IsEssential = Rates[Index] == Importance::Essential;
    // One call on a container may write several of its cells.
    if (Step.Kind == Action::Write && !IsEssential && !Drafts.empty() &&
        Drafts.back().Note.Place == Step.Place &&
        Drafts.back().Note.Text == sentence(S, Index) &&
        S.Values.isContainer(Step.Object) &&
        Drafts.back().Note.StepsDone == Index) {
      Drafts.back().Note.StepsDone = Index + 1;
      continue;
    }
    if (Drafts.empty() || !continuesTest(Drafts.back(), Step)) {
      Drafts.push_back(
          {noteFor(S, Index, sentence(S, Index)), &Step, IsEssential});
      continue;
    }
    const std::string Deed = S.actionPhrase(Index);
    StringRef Rest = Deed;
    Rest.consume_front("finds ");
    Drafts.back().Note.Text += " and " + Rest.str();
    Drafts.back().Note.StepsDone = Index + 1;
    Drafts.back().IsEssential |= IsEssential;
  }
  return Drafts;
}

bool isSameDeed(const Draft &A, const Draft &B) {
  return !B.IsEssential && A.Step->Thread == B.Step->Thread &&
         A.Step->Kind == B.Step->Kind && A.Step->Object == B.Step->Object &&
         A.Step->Place == B.Step->Place;
}

Draft standIn(const Draft &LastOmitted, std::string Text) {
  Draft Result{LastOmitted.Note};
  Result.Note.Text = std::move(Text);
  return Result;
}

/// Keeps the first and the last round, since they show where values start and
/// end.
std::vector<Draft> foldRepetitions(ArrayRef<Draft> Drafts) {
  std::vector<Draft> Folded;
  while (!Drafts.empty()) {
    size_t Period = 1;
    size_t Rounds = 0;
    for (; Period <= MaxPeriod; ++Period) {
      size_t End = Period;
      while (End < Drafts.size() &&
             isSameDeed(Drafts[End - Period], Drafts[End]))
        ++End;
      Rounds = End / Period;
      if (Rounds >= MinRounds)
        break;
    }
    if (Rounds < MinRounds) {
      Folded.push_back(Drafts.front());
      Drafts = Drafts.drop_front();
      continue;
    }
    append_range(Folded, Drafts.take_front(Period));
    const size_t LastRound = (Rounds - 1) * Period;
    Folded.push_back(standIn(
        Drafts[LastRound - 1],
        (Period == 1 ? "the last step repeats "
                     : "the last " + countOf(Period, "step") + " repeat ") +
            countOf(Rounds - 2, "more time")));
    Drafts = Drafts.drop_front(LastRound);
  }
  return Folded;
}

/// Leaves out the middle: the first steps set the scene, and the last ones
/// lead to the hang.
std::vector<Draft> shorten(std::vector<Draft> Drafts) {
  if (Drafts.size() <= MaxNotes)
    return Drafts;
  const size_t From = MaxNotes / 4;
  const size_t To = Drafts.size() - MaxNotes / 2;
  std::vector<Draft> Kept;
  for (size_t I = 0; I < Drafts.size();) {
    size_t End = I;
    while (End >= From && End < To && !Drafts[End].IsEssential)
      ++End;
    if (End - I < 2) {
      Kept.push_back(Drafts[I++]);
      continue;
    }
    const unsigned Omitted =
        Drafts[End - 1].Note.StepsDone - Drafts[I - 1].Note.StepsDone;
    Kept.push_back(
        standIn(Drafts[End - 1], countOf(Omitted, "step") +
                                     " are left out here; the JSON and HTML "
                                     "formats have them"));
    I = End;
  }
  return Kept;
}

std::string holderClause(const Story &S, const StuckThread &Stuck) {
  if (Stuck.WaitsFor.empty())
    return "";
  const std::string Others = S.names(Stuck.WaitsFor);
  const bool IsOne = Stuck.WaitsFor.size() == 1;
  const bool IsSelf = IsOne && Stuck.WaitsFor.front() == Stuck.Thread;
  switch (Stuck.At) {
  case Obstacle::Lock:
    if (const StuckThread *Writer = S.writerAhead(Stuck))
      return ", behind the waiting writer " + S.name(Writer->Thread);
    return IsSelf ? ", which it holds itself"
                  : ", which " + Others + (IsOne ? " holds" : " hold");
  case Obstacle::Once:
    return IsSelf ? ", which it is running itself"
                  : ", which " + Others + " is running";
  case Obstacle::Destroy:
    return ", on which " + Others + (IsOne ? " sleeps" : " sleep");
  default:
    return "";
  }
}

std::string finalSentence(const Story &S, const StuckThread &Stuck) {
  std::vector<std::string> Held = Stuck.Held;
  llvm::erase(Held, Stuck.Object);
  const std::string Plight = S.plight(Stuck);
  const auto [Verb, Rest] = StringRef(Plight).split(' ');
  return subject(S, Stuck.Thread, Held) + Verb.str() + " for ever " +
         Rest.str() + holderClause(S, Stuck);
}

void appendEnding(const Story &S, StringRef LastDeed,
                  std::vector<ScheduleNote> &Notes) {
  for (ScheduleNote &Note : Notes)
    if (Note.Repeats)
      Note.Text += " (again and again)";
  for (const StuckThread &Stuck : S.W.Stuck) {
    const bool IsBlocked = Stuck.At != Obstacle::None;
    if (!IsBlocked && (&Stuck != &S.blamed() || LastDeed.empty()))
      continue;
    Notes.push_back({Stuck.Thread,
                     IsBlocked ? finalSentence(S, Stuck)
                               : S.name(Stuck.Thread) + " " + LastDeed.str(),
                     Stuck.Place, static_cast<unsigned>(S.W.Schedule.size()),
                     /*IsFinal=*/true});
  }
}

bool isLastSleep(const Story &S, const Draft &D) {
  if (!D.Step || D.Step->Kind != Action::Sleep || D.Note.Repeats)
    return false;
  const StuckThread *Stuck = S.stuck(D.Step->Thread);
  return Stuck && Stuck->At == Obstacle::Sleep &&
         S.lastStep([&](const ScheduleStep &Step) {
           return Step.Thread == Stuck->Thread;
         }) == D.Note.StepsDone - 1;
}

} // namespace

std::vector<ScheduleNote> condensedSchedule(const Story &S,
                                            StringRef LastDeed) {
  std::vector<Draft> Drafts = shorten(foldRepetitions(draftNotes(S)));
  // "Falls asleep" right before "sleeps for ever" would say it twice.
  std::set<unsigned> JustAsleep;
  for (; !Drafts.empty() && isLastSleep(S, Drafts.back()); Drafts.pop_back())
    JustAsleep.insert(Drafts.back().Note.Thread);

  std::vector<ScheduleNote> Notes;
  for (Draft &D : Drafts)
    Notes.push_back(std::move(D.Note));
  appendEnding(S, LastDeed, Notes);
  for (ScheduleNote &Note : Notes)
    if (Note.IsFinal && JustAsleep.contains(Note.Thread)) {
      const StuckThread &Stuck = *S.stuck(Note.Thread);
      Note.Text = subject(S, Note.Thread, Stuck.Held) + "falls asleep " +
                  S.awaited(Stuck) + ", and nothing will wake it";
    }
  return Notes;
}

std::vector<ScheduleNote> completeSchedule(const Story &S, StringRef LastDeed) {
  std::vector<ScheduleNote> Notes;
  for (const auto &[Index, Step] : enumerate(S.W.Schedule))
    Notes.push_back(
        noteFor(S, Index, S.name(Step.Thread) + " " + S.actionPhrase(Index)));
  appendEnding(S, LastDeed, Notes);
  return Notes;
}

} // namespace wakeproof
