#include "usage-solver/project/Calls.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

namespace wakeproof::sites {

using namespace ir;

Calls::Calls(const Project &Code, const Overriders &Virtuals,
             const ValueFlow &Flow)
    : Code(Code), Virtuals(Virtuals), Flow(Flow), Callers(Code.size()),
      Traits(Code.size()), Written(Code.size()), Sizes(Code.size()),
      ThreadEntries(Code.size()) {
  findLockKinds();
  for (const FunctionId F : Code.functions())
    if (!Code.hasFlag(F, Synthetic))
      for (const auto [At, I] : llvm::enumerate(Code.body(F).Code))
        if (const CodePoint Call{F, static_cast<Label>(At)};
            I.Opcode == Op::Call)
          for (const FunctionId Target : targets(Call))
            Callers[Target].push_back(Call);

  // Callees tend to be lowered after their callers, and the last comes first.
  llvm::SetVector<FunctionId> Work;
  Work.insert(Code.functions().begin(), Code.functions().end());
  while (!Work.empty())
    if (const FunctionId F = Work.pop_back_val(); updateTraits(F))
      for (const CodePoint Call : Callers[F])
        Work.insert(Call.Function);

  std::vector<FunctionId> Entries;
  for (const ThreadStart &Start : Flow.threadStarts())
    for (const FunctionId Entry : Start.Entries) {
      ThreadEntries.set(Entry);
      Entries.push_back(Entry);
    }
  InOwnThread = reachableFrom(Entries);
}

static Symbol fieldAt(const Body &Own, Operand Address) {
  const Instr *Write = Project::definition(Own, Address);
  return Write && Write->Opcode == Op::Field ? Write->Name : 0;
}

/// A kind is what a model reads quietly without writing anything. An attribute
/// is what a model reads to set a kind.
void Calls::findLockKinds() {
  const auto ForEachRead = [&](auto Selects, uint8_t Mode,
                               llvm::DenseSet<Symbol> &Fields) {
    for (const FunctionId F : Code.functions()) {
      if (!Code.isModel(F) ||
          llvm::none_of(Code.body(F).Code, [&](const Instr &I) {
            return Selects(Code.body(F), I);
          }))
        continue;
      for (const Instr &I : Code.body(F).Code)
        if (I.Opcode == Op::Load && I.Mode == Mode)
          Fields.insert(fieldAt(Code.body(F), I.Args[0]));
    }
    Fields.erase(0);
  };
  ForEachRead(
      [](const Body &Own, const Instr &I) {
        return I.Opcode == Op::Load && I.Mode == Quiet &&
               llvm::none_of(Own.Code, [](const Instr &Other) {
                 return Other.Opcode == Op::Store;
               });
      },
      Quiet, LockKinds);
  ForEachRead(
      [&](const Body &Own, const Instr &I) {
        return I.Opcode == Op::Store && (I.Mode & Quiet) &&
               isLockKind(fieldAt(Own, I.Args[0]));
      },
      0, LockAttributes);
}

llvm::SmallVector<FunctionId, 2> Calls::targets(CodePoint Call) const {
  const Instr &I = Code.instr(Call);
  llvm::SmallVector<FunctionId, 2> Targets;
  if (const FunctionId Callee = Code.directCallee(I); Callee != NoFunction) {
    Targets.push_back(Callee);
    if (!Code.isModel(Callee))
      return Targets;
  } else if (const VirtualCall *Virtual =
                 Virtuals.of(Code.body(Call.Function), I)) {
    Targets.assign(Virtual->Targets.begin(), Virtual->Targets.end());
    return Targets;
  }
  if (const IndirectCall *Indirect = Flow.indirectCall(Call))
    for (const Callable Target : Indirect->Targets)
      Targets.push_back(Target.Function);
  return Targets;
}

uint16_t Calls::traitsOfCall(CodePoint Call) const {
  const Instr &I = Code.instr(Call);
  const bool IsInModel = Code.isModel(Call.Function);
  const llvm::SmallVector<FunctionId, 2> Targets = targets(Call);
  uint16_t All = 0;
  for (const FunctionId Target : Targets)
    All |= Traits[Target];
  if (!IsInModel)
    All &= ~Defers;
  const IndirectCall *Indirect = Flow.indirectCall(Call);
  if (Indirect && Indirect->MayLeave)
    return All | CallsOutside | Returns | Writes;
  if (!Targets.empty())
    return All;
  if (!IsInModel)
    return CallsOutside | Returns | Writes;
  return Returns | (Virtuals.of(Code.body(Call.Function), I) ? 0 : Defers);
}

std::vector<CodePoint> Calls::callsOutside() const {
  std::vector<CodePoint> Found;
  for (const FunctionId F : Code.functions()) {
    if (Code.isModel(F) || !has(F, CallsOutside))
      continue;
    for (const auto [At, I] : llvm::enumerate(Code.body(F).Code)) {
      const CodePoint Call{F, static_cast<Label>(At)};
      const IndirectCall *Indirect = Flow.indirectCall(Call);
      if (I.Opcode == Op::Call &&
          (Indirect ? Indirect->MayLeave : targets(Call).empty()))
        Found.push_back(Call);
    }
  }
  return Found;
}

uint16_t Calls::ownTraits(FunctionId F, const Instr &I) const {
  switch (I.Opcode) {
  case Op::Acquire:
  case Op::TryAcquire:
  case Op::OnceBegin:
    return Acquires;
  case Op::Release:
  case Op::OnceEnd:
    return Releases;
  case Op::Wait:
  case Op::Block:
  case Op::Join:
  case Op::Unsupported:
  case Op::Suspend:
  case Op::AwaitEvent:
    return Blocks;
  case Op::Notify:
  case Op::NotifyAll:
    return Notifies;
  case Op::Yield:
    return Yields;
  case Op::Fork:
    return Forks;
  case Op::Load:
    return I.Mode & Polled ? Polls : 0;
  case Op::Return:
    return Returns;
  case Op::Throw:
    // Code with no body throws only into a handler that expects it to.
    return Code.hasFlag(F, Stub) && !Code.isModel(F) ? 0 : Throws;
  case Op::Store: {
    const Symbol Field = fieldAt(Code.body(F), I.Args[0]);
    return isLockKind(Field) || isLockAttribute(Field) ? SetsLockKind : 0;
  }
  default:
    return 0;
  }
}

bool Calls::updateTraits(FunctionId F) {
  const Body &Own = Code.body(F);
  uint16_t All = Traits[F] | (Code.hasFlag(F, Foreign) ? CallsUnseen : 0);
  uint32_t Through = Written[F];
  const auto NoteWrite = [&](Operand Address) {
    if (const Reg Parameter = Code.parameterWritten(Own, Address);
        Parameter != NoReg)
      Through |= parameterBit(Parameter);
    const Reg Base = Project::baseOf(Own, Address);
    const Instr *Made =
        Base == NoReg ? nullptr : Project::definition(Own, Operand::reg(Base));
    if (!Made || Made->Opcode != Op::Alloc)
      All |= Writes;
  };

  llvm::BitVector IsReached(Own.Code.size() + 1);
  llvm::SmallVector<Label> Work;
  const auto Reach = [&](Label At) {
    if (At != NoLabel && !IsReached[At]) {
      IsReached.set(At);
      Work.push_back(At);
    }
  };
  for (Reach(0); !Work.empty();) {
    const Label At = Work.pop_back_val();
    const Instr &I = Own.Code[At];
    All |= ownTraits(F, I);
    if (I.Opcode == Op::Store || I.Opcode == Op::Havoc ||
        I.Opcode == Op::Expose)
      NoteWrite(I.Args[0]);
    if (I.Opcode != Op::Call) {
      Reach(I.Target);
      Reach(I.Else);
      if (I.Target == NoLabel && I.Opcode != Op::Return &&
          I.Opcode != Op::Throw && I.Opcode != Op::Exit)
        Reach(At + 1);
      continue;
    }
    const uint16_t Inner = traitsOfCall({F, At});
    All |= Inner & ~(Returns | (I.Else == NoLabel ? 0 : Throws));
    if (Inner & Returns)
      Reach(At + 1);
    if (Inner & Throws)
      Reach(I.Else);
    uint32_t Passed = 0;
    for (const FunctionId Target : targets({F, At}))
      Passed |= Written[Target];
    for (const auto [Index, Arg] : llvm::enumerate(llvm::drop_begin(I.Args)))
      if (Passed & parameterBit(Index))
        NoteWrite(Arg);
  }
  const bool HasGrown = All != Traits[F] || Through != Written[F];
  Traits[F] = All;
  Written[F] = Through;
  return HasGrown;
}

uint32_t Calls::inlinedSize(FunctionId F) const {
  constexpr uint32_t Large = budget::SmallInlined + 1;
  if (Sizes[F])
    return Sizes[F];
  // Recursion makes a function large.
  Sizes[F] = Large;
  uint32_t Size = Code.function(F).Code.size();
  for (const Instr &I : Code.function(F).Code) {
    if (Size >= Large || closesLoop(I))
      return Large;
    if (I.Opcode != Op::Call)
      continue;
    // A call through a pointer is judged where its target is known.
    if (const FunctionId Callee = Code.directCallee(I); Callee != NoFunction)
      Size += inlinedSize(Callee);
  }
  return Sizes[F] = std::min(Size, Large);
}

bool Calls::isSmall(FunctionId F) const {
  return inlinedSize(F) <= budget::SmallInlined;
}

llvm::BitVector Calls::reaching(llvm::ArrayRef<FunctionId> Seeds) const {
  llvm::BitVector Found(Code.size());
  for (std::vector<FunctionId> Work = Seeds; !Work.empty();) {
    const FunctionId F = Work.back();
    Work.pop_back();
    if (Found[F])
      continue;
    Found.set(F);
    for (const CodePoint Call : Callers[F])
      Work.push_back(Call.Function);
  }
  return Found;
}

llvm::BitVector Calls::reachableFrom(llvm::ArrayRef<FunctionId> Seeds) const {
  llvm::BitVector Found(Code.size());
  for (std::vector<FunctionId> Work = Seeds; !Work.empty();) {
    const FunctionId F = Work.back();
    Work.pop_back();
    if (Found[F])
      continue;
    Found.set(F);
    for (const auto [At, I] : llvm::enumerate(Code.body(F).Code))
      if (I.Opcode == Op::Call)
        llvm::append_range(Work, targets({F, static_cast<Label>(At)}));
  }
  return Found;
}

} // namespace wakeproof::sites
