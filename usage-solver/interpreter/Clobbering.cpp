#include "usage-solver/interpreter/Clobbering.h"

namespace wakeproof::step {

using namespace ir;

/// Stands for all that the user's code reads. No program has so many classes.
static constexpr AliasClass UsersData = NoClass - 2;

Value Clobbering::flag(AliasClass Cells) {
  return Mem.at(Mem.at(Mem.groupObject(FirstThread), Hidden::Clobbered),
                Key{Key::Index, Cells});
}

void Clobbering::clobber(AliasClass Cells) {
  assert(Result.Limit && Result.Limit->Limit == Verdict::Unknown);
  Mem.set(flag(Cells), Value::integer(1));
  Result.Clobbers.push_back(Cells);
  Result.IsIndependent = false;
}

/// Only the classes that some search has seen clobbered have a flag to read.
bool Clobbering::isClobbered(AliasClass Cells) {
  return Cells != NoClass && Tx.Context.Learnt.Clobbered.contains(Cells) &&
         !Mem.get(flag(Cells)).isZero();
}

void Clobbering::storeAnywhere(const Statement &S) {
  Tx.limit(Verdict::Unknown, "it is not known which object is written here");
  if (S.Cells == NoClass)
    Result.IsBlind = true;
  else
    clobber(S.Cells);
}

bool Clobbering::skipConstruct() {
  if (T.Group != FirstThread || !T.Children.Bounds.empty() || !T.Held.empty() ||
      Tx.inSection() || Mode.IsProcess)
    return false;
  clobber(UsersData);
  Result.SkipsConstruct = true;
  // A statement of the user's may assign the variables around it.
  if (Tx.statement().Opcode == Op::Unsupported &&
      P.routineAt(T.Frames.back().At).isUsers())
    for (Value &V : llvm::drop_begin(T.Regs, T.Frames.back().FirstReg))
      if (!V.isReference())
        V = Tx.lost();
  return true;
}

Value Clobbering::read(const Statement &S, Value Stored) {
  if (Tx.Context.Learnt.Clobbered.empty())
    return Stored;
  const bool IsUsersData =
      P.Routines[S.Routine].isUsers() && !Stored.isReference();
  return isClobbered(S.Cells) || (IsUsersData && isClobbered(UsersData))
             ? Tx.lost()
             : Stored;
}

Value Clobbering::result(const Statement &Return, Value Returned) {
  if (Tx.Context.Learnt.Clobbered.empty())
    return Returned;
  const Routine &Callee = P.Routines[Return.Routine];
  const bool IsConstant = !(Callee.Source->Flags & Stub) &&
                          (Return.Args.empty() || !Return.Args[0].isReg());
  const bool ReachesUser =
      !Callee.isUsers() && P.routineAt(T.Frames.end()[-2].At).isUsers();
  return ReachesUser && !IsConstant && Returned.Kind == Value::Integer &&
                 isClobbered(UsersData)
             ? Tx.lost()
             : Returned;
}

} // namespace wakeproof::step
