#include "usage-solver/typing/SiteTable.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

using namespace ir;

SiteTable::SiteTable(const Typing &Types)
    : Types(Types), Facts(Types.Facts), Code(Facts.Code), Wrappers(Code.size()),
      Events(Code.size()) {
  for (const FunctionId F : Code.functions())
    if (Code.isUsers(F) && Types[F] && !Types[F]->Operations.empty())
      Typed.push_back(F);
  for (unsigned Depth = 0; Depth < budget::WrapperDepth && addWrappers();)
    ++Depth;
  findEvents();
  for (const FunctionId F : Typed)
    if (!Wrappers[F])
      listOperations(F);
}

llvm::ArrayRef<NamedOperation> SiteTable::in(FunctionId F) const {
  const auto Range = std::ranges::equal_range(
      Named, F, {}, [](const NamedOperation &Op) { return Op.Point.Function; });
  return {std::to_address(Range.begin()), Range.size()};
}

bool SiteTable::isDirect(ChainId Chain) const {
  while ((Chain = Types.Chains.rest(Chain)))
    if (canHoldSite(Types.functionOf(Chain)))
      return false;
  return true;
}

CodePoint SiteTable::siteOf(ChainId Chain) const {
  CodePoint Site = Types.Chains.first(Chain);
  for (; Chain; Chain = Types.Chains.rest(Chain))
    if (canHoldSite(Types.functionOf(Chain)))
      Site = Types.Chains.first(Chain);
  return Site;
}

const NamedOperation *SiteTable::waitOn(ChainId Chain) const {
  for (; Chain; Chain = Types.Chains.rest(Chain))
    if (const auto It = Waits.find(Types.Chains.first(Chain).key());
        It != Waits.end())
      return &Named[It->second];
  return nullptr;
}

/// A library call that locks and unlocks inside is none of the user's locks.
static bool isUsersBusiness(const Operation &Op, bool IsCall) {
  if (Op.Kind == EventKind::Acquire)
    return Op.IsKept || (IsCall && Op.Mode == uint8_t(HoldMode::Once));
  return Op.Kind != EventKind::SetKind;
}

std::vector<const Operation *> SiteTable::directOperations(FunctionId F) const {
  std::vector<const Operation *> Direct;
  for (const Operation &Op : Types[F]->Operations)
    if (Op.Name && isDirect(Op.Chain) &&
        isUsersBusiness(Op, Types.Chains.rest(Op.Chain) != NoChain))
      Direct.push_back(&Op);
  return Direct;
}

bool SiteTable::onlyPassesOn(FunctionId F) const {
  const std::vector<const Operation *> Direct = directOperations(F);
  const auto Has = [&](auto Selects) { return llvm::any_of(Direct, Selects); };
  return !Direct.empty() && !Facts.Graph.isThreadEntry(F) &&
         !Has([&](const Operation *Op) {
           if (Facts.Table.kind(Facts.Table.rootOf(Op->Name)) !=
               TermKind::Parameter)
             return true;
           if (Op->Kind == EventKind::Wait &&
               Code.isInLoop(Types.Chains.first(Op->Chain)))
             return true;
           // A guard may give one lock up to take another.
           return Op->Kind == EventKind::Acquire &&
                  Has([&](const Operation *Other) {
                    return Other->Kind == EventKind::Release
                               ? Other->Taken || Other->Object == Op->Object
                               : Other->Kind != EventKind::Acquire &&
                                     Other->Kind != EventKind::TryAcquire;
                  });
         });
}

bool SiteTable::addWrappers() {
  struct Uses {
    bool OnlyPassedOn = true;
    /// A lock that nothing releases is leaked, and not wrapped.
    bool IsUndone = false;
  };
  llvm::DenseMap<Symbol, Uses> ByField;
  std::vector<FunctionId> Candidates;
  for (const FunctionId F : Typed) {
    const bool PassesOn = onlyPassesOn(F);
    if (PassesOn && !Wrappers[F])
      Candidates.push_back(F);
    for (const Operation *Op : directOperations(F)) {
      Uses &Field = ByField[Facts.variableOf(Op->Name)];
      Field.OnlyPassedOn &= PassesOn;
      Field.IsUndone |=
          Op->Kind == EventKind::Release || Op->Kind == EventKind::Notify;
    }
  }
  llvm::erase_if(Candidates, [&](FunctionId F) {
    return llvm::any_of(directOperations(F), [&](const Operation *Op) {
      const Symbol Field = Facts.variableOf(Op->Name);
      return Field && !Facts.Stores[Field].IsGuardState &&
             !(ByField[Field].OnlyPassedOn && ByField[Field].IsUndone);
    });
  });
  for (const FunctionId F : Candidates)
    Wrappers.set(F);
  return !Candidates.empty();
}

/// It waits or wakes under its own mutex, and has only a few numbers beside.
bool SiteTable::isEventLike(FunctionId F) const {
  const std::vector<const Operation *> Direct = directOperations(F);
  if (Code.hasFlag(F, Constructor | Destructor) ||
      Facts.Graph.isThreadEntry(F) || Facts.Graph.has(F, Forks) ||
      llvm::none_of(Direct, [](const Operation *Op) {
        return Op->Kind == EventKind::Wait || Op->Kind == EventKind::Notify;
      }))
    return false;
  const TermId Own = Facts.Table.parameter(0);
  if (llvm::any_of(Types[F]->Operations, [&](const Operation &Op) {
        return Op.Kind == EventKind::Join ||
               (isDirect(Op.Chain) && Facts.Table.rootOf(Op.Object) != Own);
      }))
    return false;
  const Body &Method = Code.body(F);
  for (const Instr &I : Method.Code) {
    // A call that changes a part of it is a container's.
    if (const FunctionId Callee = Code.directCallee(I);
        I.Opcode == Op::Call &&
        (Callee == NoFunction ||
         (I.Args.size() > 1 && Project::baseOf(Method, I.Args[1]) == 0 &&
          !Facts.Graph.has(Callee, Synchronizes | Polls) &&
          (Facts.Graph.writtenParameters(Callee) & 1))))
      return false;
  }
  return llvm::all_of(Direct, [&](const Operation *Op) {
    return Code.numSiblings(Facts.variableOf(Op->Name)) <= budget::EventFields;
  });
}

/// Whether all that \p Op calls on its way are wrappers and events.
bool SiteTable::leadsToEvent(const Operation &Op) const {
  if (!Op.Name || (Op.Kind != EventKind::Wait && Op.Kind != EventKind::Notify))
    return false;
  bool HasEvent = false;
  for (ChainId Rest = Types.Chains.rest(Op.Chain); Rest;
       Rest = Types.Chains.rest(Rest)) {
    const FunctionId F = Types.functionOf(Rest);
    if (canHoldSite(F) && !Events[F])
      return false;
    HasEvent |= Events[F];
  }
  return HasEvent;
}

void SiteTable::findEvents() {
  // Each function that waits on an event's condition variable is a part of it.
  llvm::DenseSet<Symbol> HasOtherWaiter;
  for (const FunctionId F : Typed)
    if (!Wrappers[F] && !(Events[F] = isEventLike(F)))
      for (const Operation *Op : directOperations(F))
        if (Op->Kind == EventKind::Wait || Op->Kind == EventKind::Notify)
          HasOtherWaiter.insert(Facts.variableOf(Op->Name));
  for (const FunctionId F : Typed)
    if (Events[F] &&
        llvm::any_of(directOperations(F), [&](const Operation *Op) {
          return HasOtherWaiter.contains(Facts.variableOf(Op->Name));
        }))
      Events.reset(F);

  for (unsigned Depth = 0; Depth < budget::WrapperDepth; ++Depth)
    for (const FunctionId F : Typed)
      if (!Wrappers[F] && directOperations(F).empty() &&
          llvm::any_of(Types[F]->Operations, [&](const Operation &Op) {
            if (!leadsToEvent(Op))
              return false;
            const Symbol Named = Facts.variableOf(Op.Name);
            return Facts.Table.kind(Facts.Table.rootOf(Op.Name)) ==
                       TermKind::Parameter &&
                   (Named ? Facts.Stores[Named].IsGuardState
                          : Code.hasFlag(F, Method) &&
                                Code.function(F).Code.size() <=
                                    budget::SmallFunction);
          }))
        Events.set(F);
}

void SiteTable::listOperations(FunctionId F) {
  for (const Operation &Op : Types[F]->Operations) {
    const bool UsesEvent = !Events[F] && leadsToEvent(Op);
    if (!UsesEvent &&
        !(isDirect(Op.Chain) &&
          isUsersBusiness(Op, Types.Chains.rest(Op.Chain) != NoChain)))
      continue;
    if (Op.Kind == EventKind::Wait || Op.Kind == EventKind::Block)
      Waits.try_emplace(Types.Chains.first(Op.Chain).key(), Named.size());
    Named.push_back({Types.Chains.first(Op.Chain), Op, UsesEvent});
    const Symbol Variable = Op.Name ? Facts.variableOf(Op.Name) : 0;
    if (!Variable || Facts.Stores[Variable].IsGuardState)
      continue;
    Objects.insert(Variable);
    if (UsesEvent)
      EventObjects.insert(Variable);
    if (Op.Kind == EventKind::Acquire || Op.Kind == EventKind::TryAcquire)
      Locks.insert(Variable);
  }
}

} // namespace wakeproof::sites
