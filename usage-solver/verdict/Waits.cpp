#include "usage-solver/verdict/Waits.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/SetVector.h"

#include <set>

namespace wakeproof {

static bool isUsersCode(const Program &P, Site At) {
  return userSite(P, Frame{At}) != NoSite;
}

/// Whether the routine of \p At does nothing but wait, so that its callers name
/// what is waited for. It writes no data, and wakes and starts no thread.
static bool onlyWaits(const Program &P, Site At) {
  llvm::SmallSetVector<RoutineId, 16> Reached;
  Reached.insert(P.Code[At].Routine);
  for (size_t Next = 0; Next < Reached.size(); ++Next)
    for (const Statement &S : P.codeOf(Reached[Next])) {
      if (llvm::is_contained(
              {ir::Op::Notify, ir::Op::NotifyAll, ir::Op::Fork, ir::Op::Join},
              S.Opcode) ||
          (S.Opcode == ir::Op::Store && P.Routines[S.Routine].isUsers()))
        return false;
      for (const RoutineId Callee : llvm::make_second_range(S.Targets))
        if (Callee != NoRoutine)
          Reached.insert(Callee);
    }
  return true;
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
      if (!onlyWaits(P, F.At))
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
    if (!isUsersCode(P, At) || onlyWaits(P, At))
      for (const Site Call : Callers[P.Code[At].Routine])
        Sites.insert(Call);
  }
  return {Waits.begin(), Waits.end()};
}

} // namespace wakeproof
