#include "usage-solver/verdict/Waits.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/SetVector.h"

#include <set>

namespace wakeproof {

static bool isUsersCode(const Program &P, Site At) {
  return userSite(P, Frame{At}) != NoSite;
}

static bool isInWaitWrapper(const Program &P, Site At) {
  const llvm::StringRef Full =
      P.View->text(P.routineAt(At).Source->DisplayName);
  llvm::StringRef Name = Full.substr(Full.rfind(':') + 1);
  Name.consume_front_insensitive("timed");
  return Name.ltrim('_').equals_insensitive("wait");
}

std::vector<SourcePlace> waitsAmong(const TransitionCache &Transitions,
                                    llvm::ArrayRef<StateId> States) {
  const Program &P = Transitions.Names.Code;
  std::set<SourcePlace> Waits;
  llvm::DenseSet<StateId> Seen;
  llvm::DenseMap<Site, unsigned> Visits;
  for (const StateId State : States) {
    const Site At = Transitions.States.info(State).At;
    if (P.Code[At].Opcode != ir::Op::Wait || !Seen.insert(State).second ||
        ++Visits[At] > budget::StatesPerWait)
      continue;
    const ThreadState Thread = Transitions.States.load(State);
    for (const Frame &F : llvm::reverse(Thread.Frames)) {
      if (!isUsersCode(P, F.At))
        continue;
      Waits.insert(P.View->place(P.Code[F.At].Loc));
      if (!isInWaitWrapper(P, F.At))
        break;
    }
  }
  return {Waits.begin(), Waits.end()};
}

std::vector<SourcePlace> waitsIn(const Program &P) {
  llvm::SetVector<Site> Sites;
  std::vector<llvm::SmallVector<Site, 1>> Callers(P.Routines.size());
  for (auto [At, S] : llvm::enumerate(P.Code)) {
    if (S.Opcode == ir::Op::Wait)
      Sites.insert(At);
    for (const RoutineId Callee : llvm::make_second_range(S.Targets))
      if (S.Opcode == ir::Op::Call && Callee != NoRoutine)
        Callers[Callee].push_back(At);
  }
  std::set<SourcePlace> Waits;
  for (size_t Next = 0; Next < Sites.size(); ++Next) {
    const Site At = Sites[Next];
    if (isUsersCode(P, At))
      Waits.insert(P.View->place(P.Code[At].Loc));
    if (!isUsersCode(P, At) || isInWaitWrapper(P, At))
      for (const Site Call : Callers[P.Code[At].Routine])
        Sites.insert(Call);
  }
  return {Waits.begin(), Waits.end()};
}

} // namespace wakeproof
