#include "usage-solver/slice/ControlFlow.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"

namespace wakeproof {

using namespace ir;

ControlFlow::ControlFlow(const CallGraph &Graph)
    : Graph(Graph), Traits(Graph.Instances.size()),
      Flows(Graph.Instances.size()) {
  // Callees come later than their callers, so take the last first.
  llvm::BitVector Pending(Traits.size(), true);
  llvm::BitVector Reachable;
  auto Settle = [&] {
    while (Pending.any())
      for (int Id = Pending.find_last(); Id >= 0; Id = Pending.find_prev(Id)) {
        Pending.reset(Id);
        const uint8_t Found = computeTraits(Id, Reachable) | Traits[Id];
        if (std::exchange(Traits[Id], Found) != Found)
          for (const Point Caller : Graph.Instances[Id].Callers)
            Pending.set(Caller.Instance);
      }
  };
  Settle();
  // Each cycle of calls has one that leads back to an earlier instance.
  auto MayCallItself = [&](InstanceId Id) {
    return llvm::any_of(Graph.Instances[Id].Callers, [&](Point Call) {
      return Call.Instance >= Id && !(Traits[Call.Instance] & Stays);
    });
  };
  // Recursion without end has shown no trait so far, just like an abort.
  for (InstanceId Id = 0; Id < Traits.size(); ++Id)
    if (!(Traits[Id] & (Returns | Throws | Stays)) && MayCallItself(Id) &&
        isRecursive(Id)) {
      Traits[Id] |= Stays;
      for (const Point Caller : Graph.Instances[Id].Callers)
        Pending.set(Caller.Instance);
    }
  Settle();
}

uint8_t ControlFlow::callTraits(Point P) const {
  const llvm::ArrayRef<InstanceId> Targets = Graph.targets(P);
  uint8_t Found = Targets.empty() ? Returns : 0;
  for (const InstanceId Callee : Targets)
    Found |= Traits[Callee];
  return Found;
}

bool ControlFlow::isRecursive(InstanceId Id) const {
  llvm::SmallSetVector<InstanceId, 16> Above;
  Above.insert(Id);
  for (size_t Next = 0; Next < Above.size(); ++Next)
    for (const Point Caller : Graph.Instances[Above[Next]].Callers) {
      if (Caller.Instance == Id)
        return true;
      Above.insert(Caller.Instance);
    }
  return false;
}

llvm::SmallVector<Label, 2> ControlFlow::successors(Point P) const {
  const Instr &I = Graph.instr(P);
  const Label Out = Graph.Instances[P.Instance].Function->Code.size();
  switch (I.Opcode) {
  case Op::Jump:
    if (I.mode<JumpKind>() == JumpKind::EndlessLoop)
      return {I.Target, Out};
    return {I.Target};
  case Op::Branch:
    if (I.Args[0].Kind == Operand::Integer)
      return {I.Args[0].Value ? I.Target : I.Else};
    return {I.Target, I.Else};
  case Op::Return:
  case Op::Throw:
    return {Out};
  case Op::Exit:
    if (I.mode<ExitKind>() == ExitKind::Abort)
      return {};
    return {Out};
  case Op::Call: {
    const uint8_t Callee = callTraits(P);
    llvm::SmallVector<Label, 2> Next;
    if (Callee & Returns)
      Next.push_back(P.At + 1);
    if (Callee & Throws)
      Next.push_back(I.Else == NoLabel ? Out : I.Else);
    if ((Callee & Stays) && !(Callee & Returns))
      Next.push_back(Out);
    return Next;
  }
  default:
    return {P.At + 1};
  }
}

uint8_t ControlFlow::computeTraits(InstanceId Id,
                                   llvm::BitVector &Reachable) const {
  const std::vector<Instr> &Code = Graph.Instances[Id].Function->Code;
  Reachable.clear();
  Reachable.resize(Code.size() + 1);
  Reachable.set(0);
  uint8_t Found = 0;
  bool MayRaise = false;
  for (llvm::SmallVector<Label> Pending = {0}; !Pending.empty();) {
    const Point P{Id, Pending.pop_back_val()};
    if (P.At == Code.size())
      continue;
    const Instr &I = Code[P.At];
    MayRaise |= raises(P);
    if (I.Opcode == Op::Return)
      Found |= Returns;
    else if (I.Opcode == Op::Throw)
      Found |= Throws;
    else if (I.Opcode == Op::Call)
      Found |= callTraits(P) &
               (Stays | Polls | Exits | (I.Else == NoLabel ? Throws : 0));
    else if (I.Opcode == Op::Exit && I.mode<ExitKind>() == ExitKind::Normal)
      Found |= Stays | Exits;
    else if (I.Opcode == Op::Yield ||
             (I.Opcode == Op::Load && (I.Mode & Polled)))
      Found |= Polls;
    // A loop may turn out to have no exit that can be reached.
    else if (closesLoop(I) && I.mode<JumpKind>() == JumpKind::EndlessLoop)
      Found |= Stays;
    for (const Label Next : successors(P))
      if (!Reachable.test(Next)) {
        Reachable.set(Next);
        Pending.push_back(Next);
      }
  }
  return Found | (MayRaise && (Found & Throws) ? Raises : 0);
}

bool ControlFlow::raises(Point P) const {
  const Instr &I = Graph.instr(P);
  if (I.Opcode == Op::Call)
    return callTraits(P) & Raises;
  return I.Opcode == Op::Store && (I.Mode & StartsThrow) &&
         !(Graph.Instances[P.Instance].Function->Source.Flags &
           (Library | Stub));
}

bool ControlFlow::canBreakOut(Point Latch) {
  const Label Head = Graph.instr(Latch).Target;
  const Label Out = Graph.Instances[Latch.Instance].Function->Code.size();
  llvm::SmallSetVector<Label, 16> Unwinding;
  for (Point P{Latch.Instance, Head}; P.At < Latch.At; ++P.At) {
    const Instr &I = Graph.instr(P);
    if (!of(P.Instance).Reachable.test(P.At))
      continue;
    if (I.Opcode == Op::Call && (callTraits(P) & Exits))
      return true;
    if (raises(P))
      Unwinding.insert(I.Opcode != Op::Call ? P.At
                       : I.Else == NoLabel  ? Out
                                            : I.Else);
  }
  // A handler inside the loop leads back to the latch.
  for (size_t Next = 0; Next < Unwinding.size(); ++Next) {
    if (Unwinding[Next] == Latch.At)
      return false;
    if (Unwinding[Next] != Out)
      for (const Label To : successors({Latch.Instance, Unwinding[Next]}))
        Unwinding.insert(To);
  }
  return !Unwinding.empty();
}

namespace {
using Edges = std::vector<llvm::SmallVector<Label, 2>>;

/// The instructions that reach the way out, each before one that it leads to.
std::vector<Label> postOrderFromExit(const Edges &Successors) {
  const Label Out = Successors.size() - 1;
  Edges Predecessors(Successors.size());
  for (auto [From, Targets] : llvm::enumerate(Successors))
    for (const Label To : Targets)
      Predecessors[To].push_back(From);
  std::vector<Label> Order;
  llvm::BitVector Seen(Successors.size());
  for (llvm::SmallVector<Label> Path = {Out}; !Path.empty();) {
    auto &Rest = Predecessors[Path.back()];
    if (Rest.empty()) {
      Order.push_back(Path.pop_back_val());
    } else if (const Label Next = Rest.pop_back_val(); !Seen.test(Next)) {
      Seen.set(Next);
      Path.push_back(Next);
    }
  }
  return Order;
}

/// Immediate post-dominators, after Cooper, Harvey and Kennedy.
std::vector<Label> findMeets(const Edges &Successors) {
  const std::vector<Label> Order = postOrderFromExit(Successors);
  std::vector<Label> Rank(Successors.size());
  for (auto [Position, At] : llvm::enumerate(Order))
    Rank[At] = Position;
  std::vector<Label> Meets(Successors.size(), NoLabel);
  Meets.back() = Successors.size() - 1;
  for (bool Changed = true; std::exchange(Changed, false);)
    for (const Label At : llvm::drop_begin(llvm::reverse(Order))) {
      Label Meet = NoLabel;
      for (Label Next : Successors[At]) {
        if (Meets[Next] == NoLabel)
          continue;
        while (Meet != NoLabel && Meet != Next) {
          Label &Earlier = Rank[Meet] < Rank[Next] ? Meet : Next;
          Earlier = Meets[Earlier];
        }
        Meet = Next;
      }
      Changed |= std::exchange(Meets[At], Meet) != Meet;
    }
  return Meets;
}
} // namespace

const FlowGraph &ControlFlow::of(InstanceId Id) {
  if (Flows[Id])
    return *Flows[Id];
  Flows[Id] = std::make_unique<FlowGraph>();
  FlowGraph &Flow = *Flows[Id];
  computeTraits(Id, Flow.Reachable);
  const Label Out = Flow.Reachable.size() - 1;
  Edges Successors(Out + 1);
  for (Label At = 0; At < Out; ++At)
    if (Flow.Reachable.test(At))
      Successors[At] = successors({Id, At});

  Flow.Meets = findMeets(Successors);
  Flow.Doomed.resize(Out + 1);
  Flow.Deciders.resize(Out + 1);
  for (Label At = 0; At < Out; ++At) {
    Flow.Doomed[At] = Flow.Meets[At] == NoLabel;
    for (Label Next : Successors[At])
      if (Flow.Meets[Next] != NoLabel)
        for (; Next != Flow.Meets[At]; Next = Flow.Meets[Next])
          Flow.Deciders[Next].push_back(At);
  }
  return Flow;
}

} // namespace wakeproof
