#include "checks/wording/Diagnosis.h"

#include "checks/Display.h"
#include "checks/wording/Names.h"
#include "checks/wording/Schedule.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

constexpr size_t MaxCallers = 3;

std::vector<Note> callNotes(const Story &S) {
  std::vector<Note> Notes;
  for (const StuckThread &Stuck : S.W.Stuck) {
    const bool IsBlamed = &Stuck == &S.blamed();
    size_t Count = 0;
    if (IsBlamed && (S.W.Kind == Fault::SelfLock || S.W.Kind == Fault::Misuse))
      Count = MaxCallers;
    else if (S.W.Kind == Fault::LockCycle && Stuck.At != Obstacle::Join)
      Count = 1;
    for (const SourcePlace &Caller : ArrayRef(Stuck.Callers).take_front(Count))
      if (Caller.Line != 0)
        Notes.push_back(
            {S.name(Stuck.Thread) + " gets there through this call", Caller});
  }
  return Notes;
}

Note assumptionNote(const Assumption &Assumed) {
  static constexpr StringLiteral Relations[] = {
      " is ",       " is not ",      " is below ", " is at most ",
      " is above ", " is at least ", " leads to "};
  const auto Shown = [](StringRef Expression) {
    int64_t Number = 0;
    return Expression.getAsInteger(10, Number) ? quote(Expression)
                                               : Expression.str();
  };
  return {toUtf8(Shown(Assumed.Subject) + Relations[Assumed.Relation].str() +
                 Shown(Assumed.Other)),
          Assumed.Place};
}

} // namespace

Diagnosis diagnose(const Story &S) {
  switch (S.W.Kind) {
  case Fault::LostWakeup:
    return lost_wakeup::diagnose(S);
  case Fault::LockCycle:
    return lock_cycle::diagnose(S);
  case Fault::SelfLock:
    return self_lock::diagnose(S);
  case Fault::LockLeak:
    return lock_leak::diagnose(S);
  case Fault::Livelock:
    return livelock::diagnose(S);
  case Fault::Misuse:
    return misuse::diagnose(S);
  case Fault::Starvation:
    return starvation::diagnose(S);
  case Fault::ForkCycle:
    return fork_cycle::diagnose(S);
  case Fault::CallbackUnderLock:
    return callback_under_lock::diagnose(S);
  }
  llvm_unreachable("unknown fault");
}

Finding describe(const Story &S, const Diagnosis &D) {
  Finding F;
  F.Check = S.W.Kind;
  F.Message = toUtf8(D.Message);
  F.Place = S.blamed().Place;
  F.Advice = {toUtf8(D.Advice.Text), D.Advice.Place};
  F.Schedule = condensedSchedule(S, D.LastDeed);
  for (ScheduleNote &Step : F.Schedule)
    Step.Text = toUtf8(Step.Text);
  F.Context = callNotes(S);
  for (Note &Call : F.Context)
    Call.Text = toUtf8(Call.Text);
  for (const StuckThread &Stuck : S.W.Stuck)
    F.Blocked.push_back(
        {toUtf8(S.name(Stuck.Thread)), toUtf8(S.plight(Stuck)), Stuck.Place});
  for (const Assumption &Assumed : S.W.Assumes)
    F.Assumes.push_back(assumptionNote(Assumed));
  F.Evidence = S.W;
  return F;
}

} // namespace wakeproof
