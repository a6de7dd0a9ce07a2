#include "usage-solver/typing/LockOrder.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/Support/GraphWriter.h"

#include <set>

namespace wakeproof::sites {

LockOrder::LockOrder(const Typing &Types, const SiteTable &Sites,
                     const ObjectClasses &Classes)
    : Types(Types), Sites(Sites), Classes(Classes) {
  collectEdges();
  for (const OrderEdge &Edge : Edges) {
    for (const ClassId From : Classes.of(Edge.Outer)) {
      if (Edge.Outer.Mode != HoldMode::Shared &&
          !llvm::is_contained(HeldAt[Edge.Call.key()], From))
        HeldAt[Edge.Call.key()].push_back(From);
      if (Edge.Inner.Kind == EventKind::Acquire && !Edge.locksAgain())
        for (const ClassId To : Classes.of(Edge.Inner))
          Graph[From][To].push_back(&Edge);
    }
  }
  findComponents();
}

void LockOrder::collectEdges() {
  // Operations that mean the same under any lock share a token.
  InclusionGraph Groups;
  std::vector<const Operation *> Tokens;
  std::map<std::tuple<EventKind, uint8_t, ClassSet, CodePoint>, unsigned> Index;
  for (GroupId Id = 0; Id < Types.numGroups(); ++Id)
    Groups.addNode();
  for (GroupId Id = 0; Id < Types.numGroups(); ++Id) {
    for (const GroupId Part : Types.group(Id).Includes)
      Groups.addEdge(Part, Id);
    for (const Operation &Op : Types.group(Id).Members) {
      if (Op.Kind > EventKind::Join && Op.Kind < EventKind::Poll)
        continue;
      const bool IsLock = Op.Kind == EventKind::Acquire;
      const bool IsWait = !IsLock && Op.Kind <= EventKind::Join;
      const auto [It, IsNew] = Index.try_emplace(
          {Op.Kind, Op.Mode, IsLock ? Classes.of(Op) : ClassSet(),
           IsWait ? Sites.siteOf(Op.Chain) : CodePoint()},
          Tokens.size());
      if (IsNew)
        Tokens.push_back(&Op);
      Groups.addToken(Id, It->second);
    }
  }
  Groups.propagate();

  for (const FunctionId F : Types.Facts.Code.functions()) {
    if (!Types[F])
      continue;
    std::set<std::tuple<ChainId, CodePoint, unsigned>> Seen;
    for (const auto &[Outer, Inner] : Types[F]->Nestings) {
      const CodePoint Call = Types.Chains.first(Inner.Chain);
      if (Inner.Kind != EventKind::Summary) {
        Edges.push_back({Outer, Inner, Call, /*IsExact=*/true});
        continue;
      }
      for (const unsigned Token : Groups.tokens(Inner.Group))
        if (Seen.emplace(Outer.Chain, Call, Token).second)
          Edges.push_back({Outer, *Tokens[Token], Call});
    }
  }
}

const LockOrder::Successors &LockOrder::after(ClassId From) const {
  static const Successors None;
  const auto It = Graph.find(From);
  return It == Graph.end() ? None : It->second;
}

/// Kosaraju's algorithm.
void LockOrder::findComponents() {
  std::map<ClassId, std::vector<ClassId>> Before;
  std::vector<ClassId> Finished;
  llvm::DenseSet<ClassId> Seen;
  const auto Visit = [&](auto &Self, ClassId From) -> void {
    if (!Seen.insert(From).second)
      return;
    for (const ClassId To : llvm::make_first_range(after(From))) {
      Before[To].push_back(From);
      Self(Self, To);
    }
    Finished.push_back(From);
  };
  for (const ClassId From : llvm::make_first_range(Graph))
    Visit(Visit, From);
  for (const ClassId Leader : llvm::reverse(Finished))
    for (std::vector<ClassId> Work = {Leader}; !Work.empty();) {
      const ClassId Next = Work.back();
      Work.pop_back();
      if (Components.try_emplace(Next, Leader).second)
        llvm::append_range(Work, Before[Next]);
    }
}

bool LockOrder::areOnCycle(ClassId A, ClassId B) const {
  return A != B && Components.contains(A) && Components.contains(B) &&
         Components.lookup(A) == Components.lookup(B);
}

std::vector<ClassId> LockOrder::alwaysHeldAt(CodePoint Call) const {
  std::vector<ClassId> Held = alwaysHeldIn(Call.Function);
  if (const auto It = HeldAt.find(Call.key()); It != HeldAt.end())
    llvm::append_range(Held, It->second);
  return Held;
}

llvm::ArrayRef<ClassId> LockOrder::alwaysHeldIn(FunctionId F) const {
  // A recursive call finds the empty set, which claims too little.
  const auto [It, IsNew] = HeldOnEntry.try_emplace(F);
  const llvm::ArrayRef<CodePoint> Callers = Types.Facts.Graph.callers(F);
  if (!IsNew || Callers.empty() || Types.Facts.Graph.isThreadEntry(F))
    return It->second;
  std::vector<ClassId> Held = alwaysHeldAt(Callers.front());
  for (const CodePoint Call : Callers.drop_front()) {
    if (Held.empty())
      break;
    const std::vector<ClassId> Here = alwaysHeldAt(Call);
    llvm::erase_if(Held,
                   [&](ClassId Id) { return !llvm::is_contained(Here, Id); });
  }
  return It->second = std::move(Held);
}

std::vector<LockNesting> LockOrder::nestings() const {
  std::vector<LockNesting> All;
  for (const auto &[From, Targets] : Graph)
    for (const auto &[To, Reasons] : Targets)
      All.push_back({Classes[From].Name, Classes[To].Name,
                     Types.Facts.Code.place(Reasons.front()->Call),
                     From == To || areOnCycle(From, To)});
  return All;
}

void LockOrder::print(llvm::raw_ostream &OS) const {
  const auto Quoted = [](const std::string &Text) {
    return '"' + llvm::DOT::EscapeString(Text) + '"';
  };
  std::set<ClassId> Locks;
  for (const NamedOperation &Site : Sites.all())
    if (Site.Op.Kind == EventKind::Acquire)
      Locks.insert(Classes.of(Site).begin(), Classes.of(Site).end());
  for (const auto &[From, Targets] : Graph) {
    Locks.insert(From);
    for (const ClassId To : llvm::make_first_range(Targets))
      Locks.insert(To);
  }
  OS << "digraph \"lock order\" {\n";
  for (const ClassId Id : Locks)
    OS << "  n" << Id << " [label=" << Quoted(Classes[Id].Name) << "];\n";
  for (const auto &[From, Targets] : Graph)
    for (const auto &[To, Reasons] : Targets) {
      const SourcePlace Place = Types.Facts.Code.place(Reasons.front()->Call);
      OS << "  n" << From << " -> n" << To
         << " [label=" << Quoted(Place.File + ":" + std::to_string(Place.Line))
         << (From == To || areOnCycle(From, To) ? ", color=red" : "") << "];\n";
    }
  OS << "}\n";
}

} // namespace wakeproof::sites
