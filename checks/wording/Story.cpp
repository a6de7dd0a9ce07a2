#include "checks/wording/Story.h"

#include "checks/Statements.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <deque>

using namespace llvm;

namespace wakeproof {
namespace {

std::string named(StringRef Noun, StringRef Object) {
  return Object.empty() ? "a " + Noun.str()
                        : "the " + Noun.str() + " " + quote(Object);
}

std::string awaitedPrimitive(const StuckThread &Stuck) {
  switch (Stuck.Primitive) {
  case ir::BlockKind::Future:
    return "for " + named("future", Stuck.Object);
  case ir::BlockKind::Latch:
    return "for " + named("latch", Stuck.Object);
  case ir::BlockKind::Barrier:
    return "at " + named("barrier", Stuck.Object);
  case ir::BlockKind::Semaphore:
    return "for " + named("semaphore", Stuck.Object);
  case ir::BlockKind::AtomicWait:
    return "for " + quote(Stuck.Object) + " to change";
  case ir::BlockKind::StopCallback:
    return "for " + named("stop callback", Stuck.Object) + " to return";
  case ir::BlockKind::Suspension:
    return "to be resumed";
  case ir::BlockKind::Event:
    return "for " + named("event", Stuck.Object);
  case ir::BlockKind::NextInstant:
    return "for the next instant";
  case ir::BlockKind::AtomicBlock:
    return "for another thread's atomic block to end";
  case ir::BlockKind::ThreadLimit:
    return "for room to start a thread";
  default:
    return "for " + quote(Stuck.Object);
  }
}

} // namespace

const StuckThread *Story::stuck(unsigned Thread) const {
  const auto It = find_if(
      W.Stuck, [&](const StuckThread &S) { return S.Thread == Thread; });
  return It == W.Stuck.end() ? nullptr : &*It;
}

std::string Story::names(ArrayRef<unsigned> Threads) const {
  std::vector<std::string> Names;
  for (const unsigned Thread : Threads)
    Names.push_back(name(Thread));
  return listOf(Names);
}

const ScheduleStep *Story::key() const {
  return W.KeyStep ? &W.Schedule[*W.KeyStep] : nullptr;
}

const SourcePlace &Story::keyPlace() const {
  return key() && key()->Place.Line != 0 ? key()->Place : blamed().Place;
}

StringRef Story::lineAt(const SourcePlace &Place) const {
  return Files.line(Place.File, Place.Line).value_or("");
}

std::optional<unsigned>
Story::lastStep(function_ref<bool(const ScheduleStep &)> Matches,
                size_t Before) const {
  for (size_t I = std::min(Before, W.Schedule.size()); I-- > 0;)
    if (Matches(W.Schedule[I]))
      return I;
  return std::nullopt;
}

std::optional<unsigned> Story::acquisition(unsigned Thread,
                                           StringRef Lock) const {
  return lastStep([&](const ScheduleStep &S) {
    return S.Thread == Thread && S.Object == Lock &&
           (S.Kind == Action::Lock || S.Kind == Action::LockShared) &&
           !is_contained(S.Held, Lock);
  });
}

std::vector<std::string> Story::heldAtEnd(unsigned Thread) const {
  if (const StuckThread *Stuck = stuck(Thread))
    return Stuck->Held;
  const std::optional<unsigned> Last =
      lastStep([&](const ScheduleStep &S) { return S.Thread == Thread; });
  if (!Last)
    return {};
  const ScheduleStep &Step = W.Schedule[*Last];
  std::vector<std::string> Held = Step.Held;
  if (Step.Kind == Action::Lock || Step.Kind == Action::LockShared)
    Held.push_back(Step.Object);
  else if (Step.Kind == Action::Unlock)
    llvm::erase(Held, Step.Object);
  else if (Step.Kind == Action::Sleep && !Held.empty())
    Held.pop_back();
  return Held;
}

bool Story::hasEnded(unsigned Thread) const {
  return any_of(W.Schedule, [&](const ScheduleStep &S) {
    return S.Thread == Thread && S.Kind == Action::End;
  });
}

bool Story::timesOutOnSemaphore(const ScheduleStep &Step) const {
  // The models of these calls only read the count, so the source must tell.
  const StringRef Callee = lineAt(Step.Place)
                               .substr(Step.Place.Column - 1)
                               .take_while(isIdentifierChar);
  return Step.Kind == Action::Read && Step.Value == "0" &&
         is_contained<StringRef>({"sem_timedwait", "sem_clockwait",
                                  "try_acquire_for", "try_acquire_until"},
                                 Callee);
}

std::optional<unsigned> Story::lastGivingUp() const {
  const std::optional<unsigned> Last = lastStep([&](const ScheduleStep &S) {
    return S.Thread != blamed().Thread &&
           (is_contained({Action::TimeOut, Action::TryLockFails, Action::Throw},
                         S.Kind) ||
            timesOutOnSemaphore(S));
  });
  if (!Last || W.Schedule[*Last].Place.Line == 0 ||
      any_of(drop_begin(W.Schedule, *Last), [&](const ScheduleStep &S) {
        return S.Thread == W.Schedule[*Last].Thread &&
               S.Kind == Action::Write &&
               (S.Object == blamed().Object || is_contained(W.Data, S.Object));
      }))
    return std::nullopt;
  return Last;
}

bool Story::queuesAsWriter(unsigned Step) const {
  // A writer first takes a gate, which has the lock's name.
  const ScheduleStep &S = W.Schedule[Step];
  const StuckThread *Writer = stuck(S.Thread);
  return S.Kind == Action::Lock && Writer && Writer->At == Obstacle::Lock &&
         Writer->Object == S.Object && Writer->Place == S.Place &&
         !is_contained(Writer->WaitsFor, S.Thread) &&
         is_contained(Writer->Held, S.Object) &&
         acquisition(S.Thread, S.Object) == Step;
}

const StuckThread *Story::writerAhead(const StuckThread &Reader) const {
  for (const unsigned Thread : Reader.WaitsFor)
    if (const std::optional<unsigned> Step = acquisition(Thread, Reader.Object);
        Reader.At == Obstacle::Lock && Step && queuesAsWriter(*Step))
      return stuck(Thread);
  return nullptr;
}

bool Story::isOnSemaphore(const ScheduleStep &Step) const {
  return Step.Kind == Action::Write && blamed().At == Obstacle::Other &&
         blamed().Primitive == ir::BlockKind::Semaphore &&
         Step.Object == blamed().Object;
}

bool Story::isPost(unsigned Step) const {
  const std::optional<unsigned> Earlier =
      lastStep([&](const ScheduleStep &S) { return isOnSemaphore(S); }, Step);
  int64_t Old = 0;
  int64_t New = 0;
  return isOnSemaphore(W.Schedule[Step]) && Earlier &&
         to_integer(W.Schedule[*Earlier].Value, Old) &&
         to_integer(W.Schedule[Step].Value, New) && New > Old;
}

std::vector<const StuckThread *> Story::cycle() const {
  for (const StuckThread &Start : W.Stuck) {
    std::deque<std::vector<const StuckThread *>> Paths{{&Start}};
    std::set<unsigned> Seen;
    for (; !Paths.empty(); Paths.pop_front())
      for (const unsigned Next : Paths.front().back()->WaitsFor) {
        if (Next == Start.Thread)
          return Paths.front();
        if (stuck(Next) && Seen.insert(Next).second) {
          Paths.push_back(Paths.front());
          Paths.back().push_back(stuck(Next));
        }
      }
  }
  return {};
}

std::string Story::finalState(ArrayRef<std::string> Objects) const {
  std::vector<std::string> Facts;
  for (const std::string &Object : Objects) {
    const std::optional<unsigned> Last = lastStep([&](const ScheduleStep &S) {
      return S.Object == Object &&
             (S.Kind == Action::Read || S.Kind == Action::Write);
    });
    if (!Last || W.Schedule[*Last].Value.empty())
      continue;
    const std::string &Value = W.Schedule[*Last].Value;
    Facts.push_back(
        quote(Object) +
        (Values.isContainer(Object) && Value != "0" && Value != "set"
             ? " holds " + Value + (Value == "1" ? " item" : " items")
             : " is " + Values.state(Object, Value)));
  }
  return listOf(Facts);
}

std::string Story::writePhrase(unsigned Step) const {
  const ScheduleStep &S = W.Schedule[Step];
  const std::string Object = quote(S.Object);
  if (S.Value.empty())
    return "changes " + Object;
  if (isOnSemaphore(S) &&
      lastStep([&](const ScheduleStep &E) { return isOnSemaphore(E); }, Step))
    return (isPost(Step) ? "releases " : "acquires ") + Object +
           ", whose count is then " + S.Value;
  if (!Values.isContainer(S.Object))
    return "sets " + Object + " to " + Values.state(S.Object, S.Value);
  if (S.Value == "0")
    return "empties " + Object;
  const std::optional<unsigned> Earlier = lastStep(
      [&](const ScheduleStep &E) {
        return E.Object == S.Object && E.Kind == Action::Write;
      },
      Step);
  int64_t Old = 0;
  int64_t New = 0;
  if (StringRef(S.Value).getAsInteger(10, New) ||
      (Earlier && StringRef(W.Schedule[*Earlier].Value).getAsInteger(10, Old)))
    return "changes " + Object;
  return (New > Old ? "adds to " : "takes from ") + Object +
         (New == 1 && Old == 0 ? "" : ", which then holds " + S.Value);
}

std::string Story::inputPhrase(const ScheduleStep &Step) const {
  StringRef Input = Step.Object;
  const bool IsDerived = Input.consume_front("a value computed from ");
  // The solver may describe the input instead of naming it.
  const std::string Name = Input.empty() || Input == "input" ? "input"
                           : Input.contains(' ')             ? Input.str()
                                                             : quote(Input);
  if (IsDerived || Input.empty() || Step.Value.empty())
    return "takes a branch that depends on " + Name;
  if (StringRef Number = Step.Value;
      Input == "each number" && Number.consume_front("is "))
    return "gets " + Number.split(',').first.str() +
           ", or the nearest possible value, for each number from outside";
  return "takes the path on which " + Name + " " + Step.Value;
}

std::string Story::notifyPhrase(unsigned Step) const {
  const ScheduleStep &S = W.Schedule[Step];
  const std::string Deed = "notifies " + quote(S.Object);
  if (!S.Others.empty())
    return Deed + ", which wakes " + names(S.Others);
  const bool SleepsLater =
      any_of(drop_begin(W.Schedule, Step), [&](const ScheduleStep &Later) {
        return Later.Kind == Action::Sleep && Later.Object == S.Object;
      });
  return Deed + ", but nobody sleeps on it" + (SleepsLater ? " yet" : "");
}

std::string Story::actionPhrase(unsigned Step) const {
  const ScheduleStep &S = W.Schedule[Step];
  const std::string Object = quote(S.Object);
  const auto Target = [&]() -> std::string {
    if (S.Others.empty())
      return "a thread";
    return S.Others.front() == S.Thread ? "itself" : names(S.Others);
  };
  switch (S.Kind) {
  case Action::Lock:
    if (queuesAsWriter(Step))
      return "queues as a writer for " + Object;
    return "locks " + Object + (is_contained(S.Held, S.Object) ? " again" : "");
  case Action::LockShared:
    return "takes a shared lock on " + Object;
  case Action::TryLockFails:
    return "tries to lock " + Object + " and fails";
  case Action::Unlock:
    return "unlocks " + Object;
  case Action::Read: {
    if (timesOutOnSemaphore(S))
      return "times out on " + Object;
    if (S.Value.empty())
      return "reads " + Object;
    const std::string State = Values.state(S.Object, S.Value);
    const bool IsAdjective = is_contained(
        {"true", "false", "empty", "non-empty", "null", "non-null"},
        StringRef(State));
    if (Values.isContainer(S.Object) && !IsAdjective)
      return "finds " + S.Value + (S.Value == "1" ? " item" : " items") +
             " in " + Object;
    return "finds " + Object + (IsAdjective ? " " : " equal to ") + State;
  }
  case Action::Write:
    return writePhrase(Step);
  case Action::Sleep:
    return "falls asleep on " + Object;
  case Action::WakeSpuriously:
    return "wakes spuriously";
  case Action::TimeOut:
    return "times out" + (S.Object.empty() ? "" : " on " + Object);
  case Action::Notify:
  case Action::NotifyAll:
    return notifyPhrase(Step);
  case Action::Fork:
    return "starts " + (S.Others.empty() ? "a thread" : names(S.Others));
  case Action::Join:
    return "joins " + (S.Others.empty() ? "a thread" : names(S.Others));
  case Action::Detach:
    return "detaches " + (S.Others.empty() ? "a thread" : names(S.Others));
  case Action::Input:
    return inputPhrase(S);
  case Action::Throw: {
    const std::string Type = typeThrownAt(S.Place, Files);
    return "throws " + (Type.empty() ? "an exception" : quote(Type));
  }
  case Action::Call:
    if (W.Kind == Fault::CallbackUnderLock)
      return "runs the callback, which calls " + Object;
    return S.Object.empty() ? "sets up the objects" : "calls " + Object;
  case Action::Yield:
    return "yields";
  case Action::Suspend:
    return "suspends " + Target();
  case Action::Resume:
    return "resumes " + Target();
  case Action::Terminate:
    return "terminates " + Target();
  case Action::Cooperate:
    return "is done for this instant";
  case Action::Generate:
    return "generates " + Object;
  case Action::Await:
    return S.Others.empty() ? "finds " + Object + " present"
                            : "joins " + Target();
  case Action::End:
    return S.Held.empty() ? "ends"
                          : "ends, still holding " + quotedListOf(S.Held);
  }
  llvm_unreachable("unknown action");
}

std::string Story::awaited(const StuckThread &Stuck) const {
  const std::string Object = quote(Stuck.Object);
  switch (Stuck.At) {
  case Obstacle::Lock:
    return "to lock " + Object;
  case Obstacle::Once:
    return "for the one-time initialization of " + Object;
  case Obstacle::Sleep:
    return "on " + Object;
  case Obstacle::Join:
    return "to join " +
           (Stuck.WaitsFor.empty() ? Object : names(Stuck.WaitsFor));
  case Obstacle::Destroy:
    return "to destroy " + Object;
  case Obstacle::Other:
    return awaitedPrimitive(Stuck);
  case Obstacle::Loop:
    if (&Stuck == &blamed() && !W.Data.empty())
      return "in a loop that tests " + quotedListOf(W.Data);
    return Stuck.Object.empty() ? "in a loop"
                                : "in a loop that tests " + Object;
  case Obstacle::None:
    return "";
  }
  llvm_unreachable("unknown obstacle");
}

std::string Story::plight(const StuckThread &Stuck) const {
  if (Stuck.At == Obstacle::None)
    return "";
  if (Stuck.At == Obstacle::Loop)
    return "circles " + awaited(Stuck);
  return (Stuck.At == Obstacle::Sleep ? "sleeps " : "waits ") + awaited(Stuck);
}

StringRef findFlaw(const Witness &W) {
  const auto IsThread = [&](unsigned T) { return T < W.Threads.size(); };
  if (W.Stuck.empty())
    return "a witness has no stuck thread";
  for (const ScheduleStep &Step : W.Schedule)
    if (!IsThread(Step.Thread) || !all_of(Step.Others, IsThread))
      return "a step names a thread that does not exist";
  for (const StuckThread &Stuck : W.Stuck)
    if (!IsThread(Stuck.Thread) || !all_of(Stuck.WaitsFor, IsThread))
      return "a stuck thread does not exist";
  if (W.KeyStep && *W.KeyStep >= W.Schedule.size())
    return "the key step lies past the schedule";
  if (W.LoopStart && *W.LoopStart > W.Schedule.size())
    return "the loop lies past the schedule";
  return "";
}

} // namespace wakeproof
