#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::lock_cycle {
namespace {

using Cycle = std::vector<const StuckThread *>;

bool takesLock(const StuckThread *Stuck) {
  return Stuck->At == Obstacle::Lock || Stuck->At == Obstacle::Once;
}

std::vector<std::string> objectsOf(const Cycle &Members) {
  std::vector<std::string> Objects;
  for (const StuckThread *Member : Members)
    Objects.push_back(Member->Object);
  return Objects;
}

/// The lock of \p Holder that another of \p Members needs.
std::string wantedLock(const Cycle &Members, const StuckThread &Holder) {
  for (const StuckThread *Member : Members)
    if (Member != &Holder && is_contained(Holder.Held, Member->Object))
      return Member->Object;
  return "";
}

std::string message(const Story &S, const Cycle &Members) {
  std::vector<std::string> Threads;
  for (const StuckThread *Member : Members)
    Threads.push_back(S.name(Member->Thread));
  if (Members.size() == 1)
    return quote(Threads[0]) + " can wait for ever " + S.awaited(*Members[0]) +
           ", which depends on " + quote(Threads[0]) + " itself";
  const std::string Opening =
      quotedListOf(Threads) + " can wait for each other for ever: ";
  for (const StuckThread *Member : Members)
    if (const StuckThread *Writer = S.writerAhead(*Member))
      return Opening + quote(S.name(Member->Thread)) + " cannot share " +
             quote(Member->Object) + " while the writer " +
             quote(S.name(Writer->Thread)) + " waits for it";
  if (all_of(Members, takesLock))
    return Opening + "they take " + quotedListOf(objectsOf(Members)) +
           (Members.size() == 2 ? " in opposite orders" : " in a circle");
  for (const StuckThread *Member : Members) {
    const std::string Lock = wantedLock(Members, *Member);
    if (!takesLock(Member) && !Lock.empty())
      return Opening + quote(S.name(Member->Thread)) + " holds " + quote(Lock) +
             " while it " + S.plight(*Member);
  }
  return Opening + "each waits for something that only the next would do";
}

Note advice(const Story &S, const Cycle &Members) {
  for (const StuckThread *Member : Members)
    if (S.writerAhead(*Member))
      return {"a waiting writer keeps new readers out: " +
                  (is_contained(Member->Held, Member->Object)
                       ? "do not take the shared lock on " +
                             quote(Member->Object) + " a second time"
                       : "order the shared lock on " + quote(Member->Object) +
                             " as if it were exclusive"),
              Member->Place};
  for (const StuckThread *Member : Members) {
    const std::string Lock = wantedLock(Members, *Member);
    if (Lock.empty() || Member->At == Obstacle::Lock)
      continue;
    if (Member->At == Obstacle::Sleep && Member->Mutex == Lock)
      return {"a wait gives up only one level of " + quote(Lock) +
                  ": hold it just once here",
              Member->Place};
    return {"release " + quote(Lock) + " before waiting " + S.awaited(*Member),
            Member->Place};
  }
  if (Members.size() > 1 && all_of(Members, takesLock))
    return {"take " + quotedListOf(objectsOf(Members)) +
                " in the same order everywhere, take them together, or "
                "release one before taking the next",
            Members.front()->Place};
  return {"break the circle: let one of these threads do what another waits "
          "for before it waits itself",
          Members.front()->Place};
}

} // namespace

CheckInfo info() {
  return {Fault::LockCycle, "deadlock-lock-cycle",
          "Threads wait for each other in a circle.",
          "Each thread holds a lock that the next one needs, or is the thread "
          "that the next one joins or waits for. Take locks in one order "
          "everywhere, or together with std::scoped_lock, and hold no other "
          "lock while waiting or joining."};
}

Diagnosis diagnose(const Story &S) {
  Cycle Members = S.cycle();
  if (Members.empty())
    for (const StuckThread &Stuck : S.W.Stuck)
      Members.push_back(&Stuck);

  // One place that goes against the order of many others is one cause.
  std::set<StringRef> Objects;
  for (const StuckThread *Member : Members)
    if (Member->At != Obstacle::Join)
      Objects.insert(identifierOf(Member->Object));
  std::string Detail;
  for (const StringRef Object : Objects)
    Detail += Object.str() + " ";

  Diagnosis D{message(S, Members), advice(S, Members)};
  for (const StuckThread *Member : Members) {
    D.Causes.push_back({Member->Place, Detail});
    D.Parts.push_back(partOf(*Member));
  }
  return D;
}

} // namespace wakeproof::lock_cycle
