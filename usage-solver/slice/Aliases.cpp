#include "usage-solver/slice/Aliases.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof {

AliasClass Aliases::create() {
  Parents.push_back(Nodes.size());
  Nodes.emplace_back();
  return Parents.back();
}

AliasClass Aliases::find(AliasClass C) {
  assert(C < Parents.size());
  while (Parents[C] != C)
    C = Parents[C] = Parents[Parents[C]];
  return C;
}

void Aliases::unify(AliasClass A, AliasClass B) {
  llvm::SmallVector<std::pair<AliasClass, AliasClass>> Pending = {{A, B}};
  while (!Pending.empty()) {
    auto [Kept, Gone] = Pending.pop_back_val();
    Kept = find(Kept);
    Gone = find(Gone);
    if (Kept == Gone)
      continue;
    if (Nodes[Kept].Fields.size() + Nodes[Kept].Watchers.size() <
        Nodes[Gone].Fields.size() + Nodes[Gone].Watchers.size())
      std::swap(Kept, Gone);
    Parents[Gone] = Kept;
    Node &Into = Nodes[Kept];
    const Node From = std::exchange(Nodes[Gone], {});

    if (Into.Content == NoClass)
      Into.Content = From.Content;
    else if (From.Content != NoClass)
      Pending.emplace_back(Into.Content, From.Content);
    for (const auto &Field : From.Fields) {
      auto *It = llvm::lower_bound(Into.Fields, Field, llvm::less_first());
      if (It != Into.Fields.end() && It->first == Field.first)
        Pending.emplace_back(It->second, Field.second);
      else
        Into.Fields.insert(It, Field);
    }

    const size_t KnownCode = Into.Code.size();
    for (const ir::Operand Code : From.Code)
      if (!llvm::is_contained(Into.Code, Code))
        Into.Code.push_back(Code);
    if (Into.Code.size() > KnownCode)
      wake(Into);
    if (Into.Code.size() > From.Code.size())
      wake(From);
    Into.Watchers.append(From.Watchers);
  }
}

AliasClass Aliases::field(AliasClass C, ir::Symbol Name) {
  FieldList &Fields = Nodes[find(C)].Fields;
  auto *It =
      llvm::lower_bound(Fields, std::pair(Name, NoClass), llvm::less_first());
  if (It == Fields.end() || It->first != Name)
    It = Fields.insert(It, {Name, create()});
  return It->second;
}

AliasClass Aliases::content(AliasClass C) {
  Node &N = Nodes[find(C)];
  if (N.Content == NoClass)
    N.Content = create();
  return N.Content;
}

void Aliases::addCode(AliasClass C, ir::Operand Code) {
  Node &N = Nodes[find(C)];
  if (llvm::is_contained(N.Code, Code))
    return;
  N.Code.push_back(Code);
  wake(N);
}

void Aliases::watch(AliasClass C, uint32_t Watcher) {
  Nodes[find(C)].Watchers.push_back(Watcher);
  Woken.push_back(Watcher);
}

void Aliases::wake(const Node &N) { llvm::append_range(Woken, N.Watchers); }

std::optional<uint32_t> Aliases::nextWoken() {
  if (Woken.empty())
    return std::nullopt;
  const uint32_t Watcher = Woken.back();
  Woken.pop_back();
  return Watcher;
}

void Aliases::walk(AliasClass C, bool Deep,
                   llvm::function_ref<bool(AliasClass)> Enter) {
  llvm::SmallVector<AliasClass> Pending = {C};
  while (!Pending.empty()) {
    const AliasClass Next = find(Pending.pop_back_val());
    if (!Enter(Next))
      continue;
    const Node &N = Nodes[Next];
    llvm::append_range(Pending, llvm::make_second_range(N.Fields));
    if (Deep && N.Content != NoClass)
      Pending.push_back(N.Content);
  }
}

} // namespace wakeproof
