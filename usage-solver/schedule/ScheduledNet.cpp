#include "usage-solver/schedule/ScheduledNet.h"

namespace wakeproof {

using ir::Op;

static bool controlsThreads(const Statement &S, bool IsProcess) {
  switch (S.Opcode) {
  case Op::Suspend:
  case Op::Resume:
  case Op::Terminate:
  case Op::IsAlive:
  case Op::LimitThreads:
  case Op::AtomicBlock:
    return true;
  case Op::Fork:
    return S.Mode & ir::MayFail;
  case Op::Join:
  case Op::Detach:
    // A process may copy a handle, and use it when its thread is long gone.
    return IsProcess;
  default:
    return false;
  }
}

SearchMode chooseMode(const Program &P, ir::Entry::Sort Kind,
                      Scheduler Policy) {
  SearchMode Mode;
  Mode.IsProcess = Kind == ir::Entry::Process;
  Mode.TracksPermits = Kind == ir::Entry::Client;
  Mode.Instants = Policy.Kind == Scheduler::FairThreads;
  Mode.Controls =
      Mode.Instants || llvm::any_of(P.Code, [&](const Statement &S) {
        return controlsThreads(S, Mode.IsProcess);
      });
  Mode.Unreduced = Mode.Controls;
  Mode.NamesAll = Mode.OneAction = Mode.Controls || !Policy.isAny();
  return Mode;
}

StateId stateOf(const StateTable &States, llvm::ArrayRef<PlaceId> Marking,
                GroupId G) {
  for (const PlaceId P : Marking)
    if (isState(P) && States.info(meaningOf(P)).Group == G)
      return meaningOf(P);
  return NoState;
}

ScheduledNet::ScheduledNet(Encoder &Net)
    : Net(Net), Names(Net.Transitions.Names), States(Net.Transitions.States),
      TurnsCell(cellOf(FirstThread, Hidden::Turns)) {
  assert(Net.Transitions.Context.Mode.NamesAll &&
         Net.Transitions.Context.Mode.OneAction);
  Known.emplace_back().Order.push_back(FirstThread);
  Numbers[Known.front()] = 0;
}

CellId ScheduledNet::cellOf(GroupId G, Hidden Part) {
  return Names.cell(Names.root({Root::Group, G}),
                    Names.extend(0, Key::hidden(Part)));
}

bool ScheduledNet::holdsTurns(PlaceId P) const {
  return isFact(P) && Names.fact(meaningOf(P)).Cell == TurnsCell;
}

void ScheduledNet::store(const Turns &Now, petri::Tokens &Marking) {
  llvm::erase_if(Marking, [&](PlaceId P) { return holdsTurns(P); });
  const auto [It, IsNew] = Numbers.try_emplace(Now, Known.size());
  if (IsNew)
    Known.push_back(Now);
  if (const FactId F = Names.fact(TurnsCell, Value::integer(It->second)))
    Marking.insert(llvm::lower_bound(Marking, placeOfFact(F)), placeOfFact(F));
}

bool ScheduledNet::fireAll(llvm::ArrayRef<PlaceId> Marking, bool /*MayReduce*/,
                           Visitor Visit) {
  size_t Number = 0;
  GroupId Doomed = NoGroup;
  for (const PlaceId P : llvm::make_filter_range(Marking, isFact)) {
    const Catalog::Fact &F = Names.fact(meaningOf(P));
    const Catalog::Cell &C = Names.cell(F.Cell);
    if (F.Cell == TurnsCell)
      Number = F.Holds.Data;
    else if (Names.last(C.Path) == Key::hidden(Hidden::Doomed))
      Doomed = Names.root(C.Object).Origin;
  }
  Turns Now = Known[Number];
  // A terminated thread is removed first, and that uses up no turn.
  if (Doomed != NoGroup)
    fireThread(Marking, Doomed, Now, [](const Edge &, Turns &) {}, Visit);
  else
    fireTurn(Marking, std::move(Now), Visit);
  return false;
}

bool ScheduledNet::fireThread(llvm::ArrayRef<PlaceId> Marking, GroupId G,
                              const Turns &Now, Update After, Visitor Visit,
                              bool WakesSpuriously) {
  const StateId Thread = stateOf(States, Marking, G);
  if (Thread == NoState)
    return false;
  // Settling asks the net again, which cannot be done while it fires.
  llvm::SmallVector<std::pair<TransitionId, petri::Tokens>, 2> Firings;
  Net.fireThread(Marking, Thread,
                 [&](TransitionId T, llvm::ArrayRef<PlaceId> Next) {
                   if (WakesSpuriously || !Net.edge(T).IsSpurious)
                     Firings.emplace_back(T, Next);
                 });
  bool Moves = false;
  for (auto &[T, Next] : Firings) {
    const Edge &E = Net.edge(T);
    Moves |= !E.IsSpurious;
    if (!Net.move(T).Ends) {
      Turns Then = Now;
      After(E, Then);
      if (E.To == NoState)
        remove(G, Then);
      if (settle(Next, Then))
        T = Net.redirect(T, Marking, Next);
      store(Then, Next);
    }
    Visit(T, Next);
  }
  return Moves;
}

void ScheduledNet::appendChildren(const Edge &E, Turns &Now) const {
  for (const Act A : E.Acts)
    if (A.Kind == Act::Fork)
      Now.Order.push_back(States.info(A.Object).Group);
}

bool ScheduledNet::givesUpTurn(const Edge &E) const {
  if (E.Yields || E.To == NoState)
    return E.Yields;
  const StateInfo &After = States.info(E.To);
  return After.WaitSet != NoCell &&
         Names.Code.Code[After.At].Opcode == Op::Wait;
}

} // namespace wakeproof
