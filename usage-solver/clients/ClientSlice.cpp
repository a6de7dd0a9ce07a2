#include "usage-solver/clients/ClientSlice.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/slice/Harness.h"
#include "usage-solver/slice/Relevance.h"

namespace wakeproof {

using namespace ir;

ClientSlice::ClientSlice(ModuleView &View, const Entry &E,
                         std::vector<Symbol> Methods,
                         const SolverOptions &Options,
                         llvm::ArrayRef<Symbol> SetUp)
    : Class(E), Methods(std::move(Methods)),
      Code(slice(View, addClientHarness(View, E, this->Methods, SetUp),
                 !Options.Policy.isAny())),
      Context(Code, Entry::Client, Options.Policy),
      Budget(1 + Options.MaxMarkings / budget::ClassShares *
                     budget::LargeSlice /
                     std::max(budget::LargeSlice, Code.Code.size())) {
  const Function *Destructor =
      E.Destructor ? View.function(E.Destructor) : nullptr;
  Context.HasOwner = Destructor && (Destructor->Flags & Internal);
}

bool ClientSlice::synchronizes() const {
  return llvm::any_of(Code.Code, [](const Statement &S) {
    return S.Routine != 0 &&
           (wakeproof::synchronizes(S.Opcode) || S.Opcode == Op::OnceBegin ||
            (S.Opcode == Op::Load && (S.Mode & Polled)));
  });
}

std::vector<RoutineId> ClientSlice::methodRoutines() const {
  llvm::DenseMap<Symbol, RoutineId> Called;
  for (const Statement &Fork : Code.codeOf(0))
    if (Fork.Opcode == Op::Fork)
      for (const Statement &Call : Code.codeOf(Fork.Targets.front().second))
        Called.insert(Call.Targets.begin(), Call.Targets.end());
  std::vector<RoutineId> Routines;
  for (const Symbol Method : Methods)
    Routines.push_back(Called.try_emplace(Method, NoRoutine).first->second);
  return Routines;
}

bool ClientSlice::clientsCanJoin() const {
  std::vector<RoutineId> Starts = methodRoutines();
  llvm::erase(Starts, NoRoutine);
  llvm::SetVector<RoutineId> Reached(Starts.begin(), Starts.end());
  for (size_t Next = 0; Next < Reached.size(); ++Next) {
    for (const Statement &S : Code.codeOf(Reached[Next])) {
      if (S.Opcode == Op::Join)
        return true;
      for (const RoutineId Callee : llvm::make_second_range(S.Targets))
        if (S.Opcode == Op::Call && Callee != NoRoutine)
          Reached.insert(Callee);
    }
  }
  return false;
}

} // namespace wakeproof
