#include "usage-solver/typing/UsageNotation.h"

#include "llvm/ADT/StringExtras.h"

#include <set>

namespace wakeproof::sites {

namespace {

/// What one function does to one object.
struct Actions {
  bool Acquires = false;
  /// It takes the lock back after giving up its caller's.
  bool Reacquires = false;
  bool IsConditional = true;
  bool Waits = false;
  bool Joins = false;
  std::set<std::string> Notifications;
  std::set<int> Counts;
};

std::string sequence(llvm::ArrayRef<std::string> Parts) {
  return Parts.empty() ? "0" : llvm::join(Parts, ".");
}

std::string notationOf(const Actions &Does) {
  std::set<std::string> Ways;
  for (const int Count : Does.Counts) {
    std::vector<std::string> Before, After;
    if (Does.Reacquires && Count == 0)
      Before = {"rel", "acq"};
    else if (Count > 0 ||
             (Does.Acquires && Count == 0 && Does.Counts.size() == 1))
      Before.assign(std::max(Count, 1), "acq");
    llvm::append_range(After, Does.Notifications);
    if (Does.Joins)
      After.emplace_back("join");
    if (Count < 0 || (Count == 0 && Before.size() == 1))
      After.insert(After.end(), std::max(-Count, 1), "rel");
    if (Does.Waits)
      After = {"μa.(wait.a + " + sequence(After) + ")"};
    llvm::append_range(Before, After);
    Ways.insert(sequence(Before));
  }
  if (Does.Acquires && Does.IsConditional)
    Ways.insert("0");
  return llvm::join(llvm::reverse(Ways), " + ");
}

void printFunction(const TypedProject &Typed, FunctionId F,
                   llvm::raw_ostream &OS) {
  const FunctionType &Type = *Typed.types()[F];
  llvm::MapVector<TermId, Actions> Objects;
  const auto Add = [&](EventKind Kind, uint8_t Mode, TermId Object) {
    if (Kind > EventKind::Notify && Kind != EventKind::TryAcquire)
      return;
    Actions &Does = Objects[Object];
    Does.Acquires |=
        Kind == EventKind::Acquire || Kind == EventKind::TryAcquire;
    Does.Waits |= Kind == EventKind::Wait || Kind == EventKind::Block;
    Does.Joins |= Kind == EventKind::Join;
    if (Kind == EventKind::Notify)
      Does.Notifications.insert(Mode ? "notifyAll" : "notify");
  };
  for (const Operation &Op : Type.Operations)
    Add(Op.Kind, Op.Mode, Op.Object);
  for (const Event &E : Type.Summary.Events) {
    Add(E.Kind, E.Mode, E.Object);
    if (E.Kind != EventKind::Acquire)
      continue;
    Objects[E.Object].Reacquires |= countOf(E.Locks, E.Object) < 0;
    Objects[E.Object].IsConditional &= !E.Guard.entries().empty();
  }
  for (const Outcome &End : Type.Summary.Outcomes)
    for (const Hold &H : End.Locks)
      Objects[H.Lock];
  if (Objects.empty())
    return;

  OS << Typed.Facts.Code.name(F)
     << (Typed.sites().isWrapper(F) ? " (wrapper)" : "") << '\n';
  for (auto &[Object, Does] : Objects) {
    Does.IsConditional &= Typed.Facts.Table[Object].Birth == 0;
    for (const Outcome &End : Type.Summary.Outcomes)
      if (!End.Throws)
        Does.Counts.insert(countOf(End.Locks, Object));
    if (Does.Counts.empty())
      Does.Counts.insert(0);
    std::string Text = notationOf(Does);
    for (const Imbalance &Odd : Type.Imbalances)
      if (Odd.Lock.Lock == Object && Odd.Kind != Imbalance::WaitWithoutLock)
        Text += Odd.Kind == Imbalance::ExtraRelease ? " + rel" : " + acq";
    const std::string Name = Typed.nameOf(Object);
    OS << "  " << (Name.empty() ? "its argument" : Name) << ": " << Text
       << '\n';
  }
}

} // namespace

void printUsages(const TypedProject &Typed, llvm::raw_ostream &OS) {
  const Project &Code = Typed.Facts.Code;
  std::vector<std::pair<SourcePlace, FunctionId>> Functions;
  for (const FunctionId F : Code.functions())
    if (Code.isUsers(F) && Typed.types()[F])
      Functions.emplace_back(Code.view().place(Code.function(F).Loc), F);
  llvm::sort(Functions);
  for (const FunctionId F : llvm::make_second_range(Functions))
    printFunction(Typed, F, OS);
}

} // namespace wakeproof::sites
