#include "usage-solver/slice/Relevance.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/Sequence.h"

namespace wakeproof {

using namespace ir;

bool synchronizes(Op Opcode) {
  return llvm::is_contained(
      {Op::Acquire,      Op::TryAcquire, Op::Release,    Op::Wait,
       Op::Enqueue,      Op::Notify,     Op::NotifyAll,  Op::DestroyWait,
       Op::Block,        Op::Permit,     Op::Fork,       Op::Join,
       Op::Detach,       Op::Cooperate,  Op::AwaitEvent, Op::Generate,
       Op::Suspend,      Op::Resume,     Op::Terminate,  Op::IsAlive,
       Op::LimitThreads, Op::AtomicBlock},
      Opcode);
}

Relevance::Relevance(CallGraph &Graph, ControlFlow &Flow, bool KeepYields)
    : Graph(Graph), Flow(Flow), KeepYields(KeepYields) {
  indexWriters();
  indexLimits();
  FollowsBytes = Graph.numPoints() < budget::GraphWithBytes;
  compute();
  // Large programs pass all their buffers through the same few functions, so
  // one byte that matters would bring in all encoding, hashing and logging.
  if (FollowsBytes && Kept.count() > budget::SliceWithBytes) {
    FollowsBytes = false;
    compute();
  }
}

static bool isOnBytes(const Instr &I) {
  switch (I.Opcode) {
  case Op::Load:
  case Op::Store:
    return I.Mode == Byte;
  case Op::Havoc:
    return I.Mode & OfBytes;
  default:
    return I.Opcode == Op::Text && I.mode<TextOp>() == TextOp::FromChars;
  }
}

bool Relevance::losesBytesAt(Point P) const {
  const Instr &I = Graph.instr(P);
  return !FollowsBytes && isOnBytes(I) && Graph.classOf(P, 0) != NoClass &&
         Buffers.contains(Graph.classOf(P, 0));
}

void Relevance::compute() {
  Kept = llvm::BitVector(Graph.numPoints());
  Needed = llvm::BitVector(Graph.numRegs());
  Demands.assign(Graph.Instances.size(), 0);
  Tracked.clear();
  demand(0, Code);
  Graph.forEachPoint([&](Point P, const Instr &I) {
    if (isSeed(P, I))
      keepEffect(P);
  });
  propagate();
  keepCheapAssertions();
  do {
    propagate();
    keepSections();
  } while (!PendingPoints.empty());
}

void Relevance::indexWriters() {
  Graph.forEachPoint([&](Point P, const Instr &I) {
    if (I.Opcode == Op::Fork)
      Forks.push_back(P);
    if (I.Dst != NoReg &&
        (I.Opcode == Op::Lost ||
         (I.Opcode == Op::Alloc &&
          (Graph.Instances[P.Instance].Function->Source.Flags & Stub))))
      Opaque.insert(Graph.resultClass(P));
    if (I.Opcode == Op::AtomicBegin)
      Sections.push_back(P);
    if (I.Opcode != Op::Store && I.Opcode != Op::OnceEnd &&
        I.Opcode != Op::Havoc)
      return;
    const AliasClass Written = Graph.classOf(P, 0);
    if (Written == NoClass)
      return;
    if (I.Opcode == Op::Store && I.Mode == Byte && I.Args[0].isReg() &&
        llvm::any_of(
            Graph.Instances[P.Instance].Function->definitions(I.Args[0].Value),
            [&](Label At) {
              return Graph.instr({P.Instance, At}).Opcode != Op::Field;
            }))
      Buffers.insert(Written);
    if (I.Opcode != Op::Havoc) {
      Writers[Written].push_back(P);
      return;
    }
    if (isOnBytes(I))
      Buffers.insert(Written);
    llvm::DenseSet<AliasClass> Seen;
    Graph.Classes.walk(Written, false, [&](AliasClass Part) {
      if (!Seen.insert(Part).second)
        return false;
      Havocked.insert(Part);
      Writers[Part].push_back(P);
      return true;
    });
  });
}

void Relevance::indexLimits() {
  Graph.forEachPoint([&](Point P, const Instr &I) {
    for (const auto [Position, Arg] : llvm::enumerate(I.Args)) {
      if (Arg.Kind != Operand::Integer || Arg.Value < LeastLimit)
        continue;
      if (I.Opcode == Op::Copy && I.Dst != NoReg)
        Limits.insert(Graph.resultClass(P));
      else if (I.Opcode == Op::Return)
        Limits.insert(Graph.Classes.find(Graph.Instances[P.Instance].Result));
      else if (I.Opcode == Op::Store && Graph.classOf(P, 0) != NoClass)
        Limits.insert(
            Graph.Classes.find(Graph.Classes.content(Graph.classOf(P, 0))));
      for (const InstanceId Callee : Graph.targets(P))
        if (Position - 1 < Graph.Instances[Callee].Function->Source.NumParams)
          Limits.insert(Graph.regClass(Callee, Position - 1));
    }
  });
}

bool Relevance::meetsNoLimit(Point P) const {
  const Instr &I = Graph.instr(P);
  return I.Opcode == Op::Copy && (I.Mode & OrLimit) &&
         llvm::any_of(llvm::seq<unsigned>(1, I.Args.size()), [&](unsigned Arg) {
           return I.Args[Arg].isReg() &&
                  !Limits.contains(Graph.classOf(P, Arg));
         });
}

bool Relevance::isSeed(Point P, const Instr &I) {
  switch (I.Opcode) {
  case Op::Misuse:
  case Op::Unsupported:
  case Op::Idle:
    return true;
  case Op::Yield:
    return KeepYields;
  case Op::Exit:
    return I.mode<ExitKind>() == ExitKind::Normal;
  case Op::Jump:
    return I.mode<JumpKind>() == JumpKind::EndlessLoop ||
           (closesLoop(I) && loopPolls(P));
  case Op::Call:
    // A pointer that came from elsewhere, as from dlsym, leads to unseen code.
    if (I.Args[0].isReg() && Graph.targets(P).empty() &&
        Opaque.contains(Graph.classOf(P, 0)))
      return true;
    // Recursion with no way out is an endless loop too.
    return (Flow.callTraits(P) & (ControlFlow::Stays | ControlFlow::Returns |
                                  ControlFlow::Throws)) == ControlFlow::Stays &&
           Flow.isRecursive(P.Instance);
  case Op::OnceBegin:
    // By itself, a static local hangs only if its initializer reaches it again.
    // The flag of call_once can be used anywhere.
    return Graph.Instances[P.Instance].Function->isLibrary() ||
           Flow.isRecursive(P.Instance);
  default:
    return synchronizes(I.Opcode);
  }
}

bool Relevance::loopPolls(Point Latch) {
  for (Point P{Latch.Instance, Graph.instr(Latch).Target}; P.At < Latch.At;
       ++P.At) {
    const Instr &I = Graph.instr(P);
    if (I.Opcode == Op::Yield || (I.Opcode == Op::Load && (I.Mode & Polled)) ||
        (I.Opcode == Op::Call && (Flow.callTraits(P) & ControlFlow::Polls)))
      return true;
  }
  const Body &Function = *Graph.Instances[Latch.Instance].Function;
  return !Function.isLibrary() && Function.onlyWatches(Latch.At);
}

void Relevance::keep(Point P) {
  if (keeps(P) || !Flow.of(P.Instance).Reachable.test(P.At))
    return;
  Kept.set(Graph.index(P));
  PendingPoints.push_back(P);
}

void Relevance::keepEffect(Point P) {
  keep(P);
  if (keeps(P))
    demand(P.Instance, Effect);
}

void Relevance::keepDecider(Point P) {
  keep(P);
  if (Graph.instr(P).Opcode == Op::Call)
    for (const InstanceId Callee : Graph.targets(P))
      demand(Callee, Throw);
}

void Relevance::need(InstanceId Id, Operand Value) {
  if (!Value.isReg() || needs(Id, Value.Value))
    return;
  Needed.set(Graph.Instances[Id].FirstReg + Value.Value);
  PendingRegs.emplace_back(Id, Value.Value);
}

void Relevance::needCells(AliasClass C) {
  if (C == NoClass || !Tracked.insert(C).second)
    return;
  if (const auto It = Writers.find(C); It != Writers.end())
    for (const Point Writer : It->second) {
      DropsWrites |= losesBytesAt(Writer);
      if (!losesBytesAt(Writer))
        keepEffect(Writer);
    }
}

void Relevance::demand(InstanceId Id, Demand What) {
  if (Demands[Id] & What)
    return;
  Demands[Id] |= What;
  PendingDemands.emplace_back(Id, What);
}

void Relevance::propagate() {
  auto Pop = [](auto &List) {
    const auto Last = List.back();
    List.pop_back();
    return Last;
  };
  for (;;) {
    if (!PendingPoints.empty()) {
      propagate(Pop(PendingPoints));
    } else if (!PendingRegs.empty()) {
      const auto [Id, R] = Pop(PendingRegs);
      propagate(Id, R);
    } else if (!PendingDemands.empty()) {
      const auto [Id, What] = Pop(PendingDemands);
      propagate(Id, What);
    } else {
      return;
    }
  }
}

void Relevance::propagate(Point P) {
  const Instr &I = Graph.instr(P);
  const FlowGraph &Paths = Flow.of(P.Instance);
  demand(P.Instance, Paths.Doomed.test(P.At) ? Abort : Code);
  for (const Label Decider : Paths.Deciders[P.At])
    keepDecider({P.Instance, Decider});

  if (I.Opcode == Op::Call || I.Opcode == Op::Fork) {
    need(P.Instance, I.Args[0]);
    for (const InstanceId Callee : Graph.targets(P)) {
      const uint32_t NumParams =
          Graph.Instances[Callee].Function->Source.NumParams;
      for (Reg Param = 0; Param < NumParams && Param + 1 < I.Args.size();
           ++Param)
        if (needs(Callee, Param))
          need(P.Instance, I.Args[Param + 1]);
      if (I.Opcode == Op::Fork)
        demand(Callee, Code);
    }
    return;
  }
  if ((I.Opcode == Op::Load && losesBytesAt(P)) || meetsNoLimit(P))
    return;
  for (const Operand Arg : I.Args)
    need(P.Instance, Arg);
  if (losesBytesAt(P))
    return;
  if (I.Opcode == Op::Load || I.Opcode == Op::OnceBegin ||
      (I.Opcode == Op::Text && I.mode<TextOp>() == TextOp::FromChars))
    needCells(Graph.classOf(P, 0));
}

void Relevance::propagate(InstanceId Id, Reg R) {
  const Instance &Owner = Graph.Instances[Id];
  if (R < Owner.Function->Source.NumParams)
    for (const Point Caller : Owner.Callers)
      if (const Instr &Call = Graph.instr(Caller);
          keeps(Caller) && R + 1 < Call.Args.size())
        need(Caller.Instance, Call.Args[R + 1]);

  for (const Label At : Owner.Function->definitions(R)) {
    const Point Write{Id, At};
    keep(Write);
    const Op Opcode = Graph.instr(Write).Opcode;
    if (Opcode != Op::Call && Opcode != Op::Join)
      continue;
    for (const Point Source :
         Opcode == Op::Call ? llvm::ArrayRef(Write) : llvm::ArrayRef(Forks))
      for (const InstanceId Callee : Graph.targets(Source))
        demand(Callee, Result);
  }
}

void Relevance::propagate(InstanceId Id, Demand What) {
  const Instance &Owner = Graph.Instances[Id];
  if (What == Effect)
    for (const Point Caller : Owner.Callers)
      keepEffect(Caller);
  if (What == Effect || What == Code)
    return;

  const FlowGraph &Paths = Flow.of(Id);
  auto IsDoomed = [&](Label At) {
    return At != NoLabel && Paths.Doomed.test(At);
  };
  for (auto [At, I] : llvm::enumerate(Owner.Function->Code)) {
    const Point P{Id, static_cast<Label>(At)};
    const bool MayThrow =
        I.Opcode == Op::Call && (Flow.callTraits(P) & ControlFlow::Throws);
    bool Matters = false;
    if (What == Result)
      Matters = I.Opcode == Op::Return;
    else if (What == Throw)
      Matters = I.Opcode == Op::Throw || (MayThrow && I.Else == NoLabel);
    else if (I.Opcode == Op::Branch)
      Matters = IsDoomed(I.Target) || IsDoomed(I.Else);
    else if (MayThrow)
      Matters = IsDoomed(At + 1) || IsDoomed(I.Else);
    if (Matters)
      keepDecider(P);
  }
}

/// A section stays indivisible if anything is left in it.
void Relevance::keepSections() {
  for (const Point Begin : Sections) {
    if (keeps(Begin))
      continue;
    const std::vector<Instr> &Code =
        Graph.Instances[Begin.Instance].Function->Code;
    llvm::SmallVector<Point> Ends;
    bool Seen = false;
    bool Matters = false;
    for (Point P{Begin.Instance, Begin.At + 1};
         P.At < Code.size() && Code[P.At].Opcode != Op::AtomicBegin; ++P.At) {
      Seen |= keeps(P);
      if (Code[P.At].Opcode == Op::AtomicEnd) {
        Ends.push_back(P);
        Matters = Seen;
      }
    }
    if (!Matters)
      continue;
    keep(Begin);
    for (const Point End : Ends)
      keep(End);
  }
}

/// An assertion on what is tracked anyway costs nothing, and it keeps witnesses
/// off paths that the program refuses.
void Relevance::keepCheapAssertions() {
  std::vector<Point> Assertions;
  Graph.forEachPoint([&](Point P, const Instr &I) {
    if (I.Opcode != Op::Branch || !(Demands[P.Instance] & Code))
      return;
    const FlowGraph &Paths = Flow.of(P.Instance);
    if (Paths.Reachable.test(P.At) &&
        Paths.Doomed.test(I.Target) != Paths.Doomed.test(I.Else) &&
        llvm::all_of(Paths.Deciders[P.At],
                     [&](Label At) {
                       const Point Decider{P.Instance, At};
                       return keeps(Decider) ||
                              (Graph.instr(Decider).Opcode == Op::Branch &&
                               isKnown(P.Instance, Graph.instr(Decider).Args[0],
                                       0));
                     }) &&
        isKnown(P.Instance, I.Args[0], 0))
      Assertions.push_back(P);
  });
  for (const Point P : Assertions)
    keep(P);
}

bool Relevance::isKnown(InstanceId Id, Operand Value, unsigned Depth) {
  if (!Value.isReg() || needs(Id, Value.Value))
    return true;
  const Body &Function = *Graph.Instances[Id].Function;
  const llvm::ArrayRef<Label> Writes = Function.definitions(Value.Value);
  return Depth < budget::AssertionDepth && !Writes.empty() &&
         llvm::all_of(
             Writes,
             [&](Label At) {
               const Instr &I = Function.Code[At];
               if (I.Opcode == Op::Load) {
                 const AliasClass Read = Graph.classOf({Id, At}, 0);
                 if (Read == NoClass || !Tracked.contains(Read))
                   return false;
               } else if (!llvm::is_contained(
                              {Op::Copy, Op::Binary, Op::Wrap, Op::Field},
                              I.Opcode)) {
                 return false;
               }
               return llvm::all_of(I.Args, [&](Operand Arg) {
                 return isKnown(Id, Arg, Depth + 1);
               });
             });
}

} // namespace wakeproof
