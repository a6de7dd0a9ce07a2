#include "usage-solver/slice/Exposure.h"

#include "llvm/ADT/SetVector.h"

namespace wakeproof {

using namespace ir;

Exposure::Exposure(CallGraph &Graph) : Graph(Graph) {
  // A callback merges classes and exposes more, so start afresh each time.
  for (exposeAll(); !NewCallbacks.empty(); exposeAll()) {
    for (const Callback &New : std::exchange(NewCallbacks, {}))
      if (const InstanceId Id = Graph.addCallback(New.Function, New.How.At);
          Id != NoInstance)
        Callbacks.try_emplace(Id, New.How);
    Graph.resolve();
  }
  exposeWhatCallbacksChange();
}

const Exposure::Leak *Exposure::leakOf(AliasClass C) const {
  const auto It = C == NoClass ? Leaks.end() : Leaks.find(C);
  return It == Leaks.end() ? nullptr : &It->second;
}

llvm::DenseSet<Symbol> Exposure::callersOfUnseenCode() const {
  llvm::SetVector<InstanceId> Callers;
  Graph.forEachPoint([&](Point P, const Instr &I) {
    if (I.Opcode == Op::Expose ||
        (Graph.Instances[P.Instance].Function->Source.Flags & Foreign))
      Callers.insert(P.Instance);
  });
  llvm::DenseSet<Symbol> Names;
  for (size_t Next = 0; Next < Callers.size(); ++Next) {
    const Instance &Callee = Graph.Instances[Callers[Next]];
    Names.insert(Callee.Function->Source.Name);
    for (const Point Call : Callee.Callers)
      Callers.insert(Call.Instance);
  }
  return Names;
}

void Exposure::exposeAll() {
  Leaks.clear();
  std::optional<Leak> ForeignCall;
  std::vector<Point> IndirectCalls;
  Graph.forEachPoint([&](Point P, const Instr &I) {
    const Function &F = Graph.Instances[P.Instance].Function->Source;
    if (!ForeignCall && (F.Flags & Foreign))
      ForeignCall = {P, F.DisplayName};
    if (I.Opcode == Op::Expose) {
      expose(Graph.classOf(P, 0), {P, I.Name});
      addCallbacks(I.Args[0], {P, I.Name});
    } else if (I.Opcode == Op::Call && I.Args[0].isReg()) {
      IndirectCalls.push_back(P);
    }
  });
  for (auto [Name, Class] : Graph.Globals) {
    const Global *G = Graph.View.global(Name);
    if (G && !G->IsDefined)
      expose(Class, {{}, G->DisplayName});
    else if (G && G->IsVisible && ForeignCall)
      expose(Class, *ForeignCall);
  }
  // Unseen code may have supplied the callee, which then gets the arguments.
  for (size_t Before = 0; Before != Leaks.size();) {
    Before = Leaks.size();
    for (const Point P : IndirectCalls)
      if (const Leak *Source = leakOf(Graph.classOf(P, 0))) {
        const Leak How = *Source;
        for (unsigned Arg = 1; Arg < Graph.instr(P).Args.size(); ++Arg)
          expose(Graph.classOf(P, Arg), How);
      }
  }
}

void Exposure::expose(AliasClass C, Leak How) {
  if (C == NoClass)
    return;
  Graph.Classes.walk(C, true, [&](AliasClass Reached) {
    if (!Leaks.try_emplace(Reached, How).second)
      return false;
    for (const Operand Code : Graph.Classes.code(Reached))
      addCallbacks(Code, How);
    return true;
  });
}

void Exposure::addCallbacks(Operand Code, Leak How) {
  auto Add = [&](Symbol Function) {
    if (KnownCallbacks.insert(Function).second)
      NewCallbacks.push_back({Function, How});
  };
  if (Code.Kind == Operand::Function)
    Add(Code.Value);
  else if (Code.Kind == Operand::Class)
    if (const Class *C = Graph.View.classNamed(Code.Value))
      llvm::for_each(llvm::make_second_range(C->Slots), Add);
}

/// What a callback reaches through its arguments is exposed already. That
/// leaves what it reaches through globals.
void Exposure::exposeWhatCallbacksChange() {
  if (Callbacks.empty())
    return;
  llvm::DenseSet<AliasClass> FromGlobals;
  for (auto [Name, Class] : Graph.Globals)
    if (const Global *G = Graph.View.global(Name); G && !G->IsThreadLocal)
      Graph.Classes.walk(Class, true, [&](AliasClass Reached) {
        return FromGlobals.insert(Reached).second;
      });

  for (size_t Next = 0; Next < Callbacks.size(); ++Next) {
    const auto [Id, How] = Callbacks.begin()[Next];
    for (auto [At, I] : llvm::enumerate(Graph.Instances[Id].Function->Code)) {
      const Point P{Id, static_cast<Label>(At)};
      if (I.Opcode == Op::Call || I.Opcode == Op::Fork)
        for (const InstanceId Callee : Graph.targets(P))
          Callbacks.try_emplace(Callee, How);
      if (llvm::is_contained({Op::Acquire, Op::Wait, Op::Block, Op::Join},
                             I.Opcode))
        SynchronizingCallback = SynchronizingCallback.value_or(How);
      if (llvm::is_contained(
              {Op::Store, Op::Havoc, Op::Notify, Op::NotifyAll, Op::Release},
              I.Opcode))
        if (const AliasClass C = Graph.classOf(P, 0);
            C != NoClass && FromGlobals.contains(C))
          Leaks.try_emplace(C, How);
    }
  }
}

} // namespace wakeproof
