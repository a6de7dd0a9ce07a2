#include "checks/wording/Diagnosis.h"

#include "checks/Display.h"
#include "checks/Statements.h"
#include "checks/wording/Names.h"
#include "checks/wording/Schedule.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

constexpr size_t MaxCallers = 3;

/// What \p Stuck's caller with this \p Index does, as in "calls 'f' here".
std::string callPhrase(const Story &S, const StuckThread &Stuck, size_t Index) {
  const SourcePlace &Place = Stuck.Callers[Index];
  StringRef Callee = Stuck.Function;
  if (Index > 0)
    Callee = Index <= Stuck.CallerFunctions.size()
                 ? StringRef(Stuck.CallerFunctions[Index - 1])
                 : "";
  if (Callee.empty())
    return "gets there through this call";
  if (S.lineAt(Place).substr(Place.Column - 1).starts_with("}"))
    return "runs " + quote(Callee) + " at the end of this scope";
  return "gets there through this call of " +
         (withoutPlace(Callee) == "lambda" ? "a lambda" : quote(Callee));
}

std::vector<Note> callNotes(const Story &S) {
  std::vector<Note> Notes;
  for (const StuckThread &Stuck : S.W.Stuck) {
    const bool IsBlamed = &Stuck == &S.blamed();
    size_t Count = 0;
    if (IsBlamed && (S.W.Kind == Fault::SelfLock || S.W.Kind == Fault::Misuse))
      Count = MaxCallers;
    else if (S.W.Kind == Fault::LockCycle && Stuck.At != Obstacle::Join)
      Count = 1;
    for (const auto [Index, Caller] : enumerate(Stuck.Callers)) {
      // Nothing in the source shows that a destructor runs.
      const bool IsImplicit =
          Caller.Column != 0 &&
          S.lineAt(Caller).substr(Caller.Column - 1).starts_with("}");
      if (Caller.Line != 0 && (Index < Count || (IsBlamed && IsImplicit)))
        Notes.push_back(
            {S.name(Stuck.Thread) + " " + callPhrase(S, Stuck, Index), Caller});
    }
  }
  return Notes;
}

/// Where the last exception of the schedule leaves a try block.
std::optional<Note> handlerNote(const Story &S) {
  const std::optional<unsigned> Throw = S.lastStep(
      [](const ScheduleStep &Step) { return Step.Kind == Action::Throw; });
  if (!Throw)
    return std::nullopt;
  const ScheduleStep &Step = S.W.Schedule[*Throw];
  std::optional<SourcePlace> Handler = handlerAround(Step.Place, S.Files);
  for (const SourcePlace &Caller : Step.Callers)
    if (!Handler)
      Handler = handlerAround(Caller, S.Files);
  if (!Handler)
    return std::nullopt;
  return Note{"the exception skips the rest of the try block, and gets here",
              *Handler};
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

FaultPart partOf(const StuckThread &Stuck) {
  return {Stuck.Place, withoutPlace(Stuck.Function).str(),
          Stuck.At == Obstacle::Join ? "" : identifierOf(Stuck.Object).str()};
}

FaultPart partOf(const ScheduleStep &Step) {
  return {Step.Place, "", identifierOf(Step.Object).str()};
}

Witness withoutIdleThreads(Witness W) {
  std::set<unsigned> Involved = {W.Stuck.front().Thread};
  if (W.KeyStep) {
    const ScheduleStep &Key = W.Schedule[*W.KeyStep];
    Involved.insert(Key.Thread);
    Involved.insert(Key.Others.begin(), Key.Others.end());
  }
  // First come those for whom it waits, and then those that wait for any of
  // them. A thread that joins several does not involve the others.
  for (size_t Round = 0; Round < W.Stuck.size(); ++Round)
    for (const StuckThread &Stuck : W.Stuck)
      if (Involved.contains(Stuck.Thread))
        Involved.insert(Stuck.WaitsFor.begin(), Stuck.WaitsFor.end());
  for (size_t Round = 0; Round < W.Stuck.size(); ++Round)
    for (const StuckThread &Stuck : W.Stuck)
      if (any_of(Stuck.WaitsFor,
                 [&](unsigned Other) { return Involved.contains(Other); }))
        Involved.insert(Stuck.Thread);
  // A wait names nobody, so any other thread may be the one that should end
  // it, unless it only stands where another one does.
  const bool NeedsAnyone = !is_contained(
      {Fault::LockCycle, Fault::SelfLock, Fault::LockLeak}, W.Kind);
  std::set<SourcePlace> Places;
  for (const StuckThread &Stuck : W.Stuck)
    if (Places.insert(Stuck.Place).second && NeedsAnyone)
      Involved.insert(Stuck.Thread);
  llvm::erase_if(W.Stuck, [&](const StuckThread &Stuck) {
    return !Involved.contains(Stuck.Thread);
  });
  return W;
}

std::vector<BlockedThread> blockedThreads(const Story &S) {
  std::vector<BlockedThread> Blocked;
  for (const StuckThread &Stuck : S.W.Stuck)
    Blocked.push_back(
        {toUtf8(S.name(Stuck.Thread)), toUtf8(S.plight(Stuck)), Stuck.Place});
  return Blocked;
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
  if (std::optional<Note> Handler = handlerNote(S))
    F.Context.push_back(std::move(*Handler));
  F.Parts = D.Parts.empty() ? std::vector{partOf(S.blamed())} : D.Parts;
  for (const Assumption &Assumed : S.W.Assumes)
    F.Assumes.push_back(assumptionNote(Assumed));
  F.Evidence = S.W;
  return F;
}

} // namespace wakeproof
