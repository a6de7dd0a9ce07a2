#include "analyzer/lower/Statements.h"

#include "analyzer/lower/Assembly.h"
#include "analyzer/lower/FunctionLowering.h"
#include "analyzer/lower/SynchronizationScan.h"

#include "clang/AST/StmtOpenMP.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {

bool hasLabel(const Stmt *S, bool CountCases) {
  if (!S || isa<Expr>(S))
    return false;
  if (isa<LabelStmt>(S) || (CountCases && isa<SwitchCase>(S)))
    return true;
  return llvm::any_of(S->children(), [&](const Stmt *Child) {
    return hasLabel(Child, CountCases && !isa<SwitchStmt>(S));
  });
}

Label StatementLowering::labelOf(const Stmt *S) {
  auto [It, IsNew] = Labels.try_emplace(S);
  if (IsNew)
    It->second = Code.newLabel();
  return It->second;
}

void StatementLowering::jumpTo(JumpTarget Target) {
  F.Cleanups.leave(Target.Depth);
  Code.jump(Target.To);
}

void StatementLowering::substatement(const Stmt *S) {
  F.Cleanups.scope(S, [&] { statement(S); });
}

void StatementLowering::block(const CompoundStmt *S,
                              llvm::function_ref<void(const Expr *)> Last) {
  F.Cleanups.scope(S, [&] {
    for (const Stmt *Child : S->body())
      if (Last && Child == S->body_back() && isa<Expr>(Child))
        F.Cleanups.fullExpression([&] { Last(cast<Expr>(Child)); });
      else
        statement(Child);
  });
}

void StatementLowering::statement(const Stmt *S) {
  if (!S || (!Code.isReachable() && !hasLabel(S)))
    return;
  F.moveTo(S->getBeginLoc());
  if (const auto *E = dyn_cast<Expr>(S))
    return F.Cleanups.fullExpression([&] { F.Scalars.discard(E); });

  switch (S->getStmtClass()) {
  case Stmt::NullStmtClass:
    return;
  case Stmt::CompoundStmtClass:
    return block(cast<CompoundStmt>(S));
  case Stmt::DeclStmtClass:
    for (const Decl *D : cast<DeclStmt>(S)->decls())
      if (const auto *Variable = dyn_cast<VarDecl>(D))
        F.Locals.declare(Variable);
    return;
  case Stmt::AttributedStmtClass:
    return statement(cast<AttributedStmt>(S)->getSubStmt());
  case Stmt::IfStmtClass:
    return F.Cleanups.scope(S, [&] { lowerIf(cast<IfStmt>(S)); });
  case Stmt::WhileStmtClass: {
    const auto *Loop = cast<WhileStmt>(S);
    return lowerLoop(
        S, Loop->getConditionVariable(), Loop->getCond(),
        [&] { statement(Loop->getBody()); }, nullptr);
  }
  case Stmt::ForStmtClass:
    return F.Cleanups.scope(S, [&] {
      const auto *Loop = cast<ForStmt>(S);
      statement(Loop->getInit());
      lowerLoop(
          S, Loop->getConditionVariable(), Loop->getCond(),
          [&] { statement(Loop->getBody()); }, Loop->getInc());
    });
  case Stmt::CXXForRangeStmtClass:
    return F.Cleanups.scope(S, [&] {
      const auto *Loop = cast<CXXForRangeStmt>(S);
      statement(Loop->getInit());
      statement(Loop->getRangeStmt());
      statement(Loop->getBeginStmt());
      statement(Loop->getEndStmt());
      const auto Body = [&] {
        statement(Loop->getLoopVarStmt());
        statement(Loop->getBody());
      };
      lowerLoop(S, nullptr, Loop->getCond(), Body, Loop->getInc());
    });
  case Stmt::DoStmtClass:
    return lowerDo(cast<DoStmt>(S));
  case Stmt::SwitchStmtClass:
    return F.Cleanups.scope(S, [&] { lowerSwitch(cast<SwitchStmt>(S)); });
  case Stmt::CaseStmtClass:
  case Stmt::DefaultStmtClass:
    Code.place(labelOf(S));
    return statement(cast<SwitchCase>(S)->getSubStmt());
  case Stmt::LabelStmtClass:
    Code.place(labelOf(S));
    Code.assumeReachable();
    LabelDepths[S] = F.Cleanups.depth();
    return statement(cast<LabelStmt>(S)->getSubStmt());
  case Stmt::GotoStmtClass:
    return lowerGoto(cast<GotoStmt>(S));
  case Stmt::BreakStmtClass:
    return jumpTo(Break);
  case Stmt::ContinueStmtClass:
    return jumpTo(Continue);
  case Stmt::ReturnStmtClass:
    return lowerReturn(cast<ReturnStmt>(S));
  case Stmt::CXXTryStmtClass: {
    const auto *Try = cast<CXXTryStmt>(S);
    return F.Exceptions.lowerTry(
        Try, [&] { statement(Try->getTryBlock()); }, /*Rethrows=*/false);
  }
  case Stmt::GCCAsmStmtClass:
  case Stmt::MSAsmStmtClass:
    return F.Cleanups.fullExpression(
        [&] { lowerAssembly(F, cast<AsmStmt>(S)); });
  case Stmt::CoroutineBodyStmtClass:
    F.unsupported("a coroutine");
    return;
  case Stmt::IndirectGotoStmtClass:
    F.unsupported("a computed goto");
    return F.abort();
  case Stmt::OMPParallelForDirectiveClass:
  case Stmt::OMPParallelForSimdDirectiveClass:
  case Stmt::OMPSimdDirectiveClass:
    return lowerParallelLoop(cast<OMPLoopDirective>(S));
  default:
    F.unsupported(Twine("a statement of the kind ") + S->getStmtClassName());
  }
}

void StatementLowering::condition(const Expr *E, Label Then, Label Else) {
  F.Cleanups.fullExpression([&] {
    const size_t Depth = F.Cleanups.depth();
    const Label IsTrue = Code.newLabel();
    const Label IsFalse = Code.newLabel();
    F.Operators.branchOn(E, IsTrue, IsFalse);
    Code.place(IsTrue);
    jumpTo({Then, Depth});
    Code.place(IsFalse);
    jumpTo({Else, Depth});
  });
}

void StatementLowering::lowerIf(const IfStmt *S) {
  if (S->isConsteval())
    return substatement(S->isNegatedConsteval() ? S->getThen() : S->getElse());
  statement(S->getInit());
  statement(S->getConditionVariableDeclStmt());
  if (S->isConstexpr())
    if (const auto Taken = S->getNondiscardedCase(Context))
      return substatement(*Taken);
  const Label Then = Code.newLabel();
  const Label Else = Code.newLabel();
  const Label End = Code.newLabel();
  condition(S->getCond(), Then, Else);
  Code.place(Then);
  substatement(S->getThen());
  Code.jump(End);
  Code.place(Else);
  substatement(S->getElse());
  Code.place(End);
}

void StatementLowering::lowerLoop(const Stmt *S,
                                  const VarDecl *ConditionVariable,
                                  const Expr *Condition, Action Body,
                                  const Expr *Increment) {
  const Label Head = Code.newLabel();
  const JumpTarget Exit = {Code.newLabel(), F.Cleanups.depth()};
  Code.place(Head);
  // A jump into the body comes round to the head.
  if (hasLabel(S))
    Code.assumeReachable();
  F.Cleanups.scope(S, [&] {
    if (ConditionVariable)
      F.Locals.declare(ConditionVariable);
    if (Condition) {
      const Label Enter = Code.newLabel();
      const Label Stop = Code.newLabel();
      condition(Condition, Enter, Stop);
      Code.place(Stop);
      jumpTo(Exit);
      Code.place(Enter);
    }
    const JumpTarget Latch = {Code.newLabel(), F.Cleanups.depth()};
    {
      const llvm::SaveAndRestore OuterBreak(Break, Exit);
      const llvm::SaveAndRestore OuterContinue(Continue, Latch);
      F.Cleanups.scope(S, Body);
    }
    Code.place(Latch.To);
    statement(Increment);
  });
  F.moveTo(S->getBeginLoc());
  Code.jump(Head);
  Code.place(Exit.To);
}

void StatementLowering::lowerDo(const DoStmt *S) {
  const Label Head = Code.newLabel();
  const Label Again = Code.newLabel();
  const JumpTarget Exit = {Code.newLabel(), F.Cleanups.depth()};
  const JumpTarget Latch = {Code.newLabel(), F.Cleanups.depth()};
  Code.place(Head);
  if (hasLabel(S))
    Code.assumeReachable();
  {
    const llvm::SaveAndRestore OuterBreak(Break, Exit);
    const llvm::SaveAndRestore OuterContinue(Continue, Latch);
    substatement(S->getBody());
  }
  Code.place(Latch.To);
  condition(S->getCond(), Again, Exit.To);
  Code.place(Again);
  F.moveTo(S->getWhileLoc());
  Code.jump(Head);
  Code.place(Exit.To);
}

void StatementLowering::lowerSwitch(const SwitchStmt *S) {
  statement(S->getInit());
  statement(S->getConditionVariableDeclStmt());
  Operand Value;
  F.Cleanups.fullExpression([&] { Value = F.Scalars.value(S->getCond()); });
  const JumpTarget Exit = {Code.newLabel(), F.Cleanups.depth()};

  llvm::SmallVector<const SwitchCase *> Cases;
  for (const SwitchCase *Case = S->getSwitchCaseList(); Case;
       Case = Case->getNextSwitchCase())
    Cases.push_back(Case);
  const QualType Type = S->getCond()->getType();
  Label Otherwise = Exit.To;
  for (const SwitchCase *Any : llvm::reverse(Cases)) {
    const auto *Case = dyn_cast<CaseStmt>(Any);
    if (!Case) {
      Otherwise = labelOf(Any);
      continue;
    }
    const auto Enter = [&] { Code.jump(labelOf(Case)); };
    const Operand Low = F.Scalars.value(Case->getLHS());
    if (!Case->caseStmtIsGNURange())
      Code.when(F.Operators.compare(BO_EQ, Value, Low, Type), Enter);
    else
      Code.when(F.Operators.compare(BO_GE, Value, Low, Type), [&] {
        Code.when(F.Operators.compare(BO_LE, Value,
                                      F.Scalars.value(Case->getRHS()), Type),
                  Enter);
      });
  }
  Code.jump(Otherwise);
  const llvm::SaveAndRestore OuterBreak(Break, Exit);
  substatement(S->getBody());
  Code.place(Exit.To);
}

void StatementLowering::lowerReturn(const ReturnStmt *S) {
  const VarDecl *InPlace = S->getNRVOCandidate();
  const QualType Type = F.Frame.Current->getReturnType();
  if (InPlace && !(InPlace->isNRVOVariable() && isAggregate(Type)))
    InPlace = nullptr;
  Operands Result;
  if (const Expr *E = S->getRetValue(); E && !InPlace)
    F.Cleanups.fullExpression([&] {
      if (Type->isVoidType())
        F.Scalars.discard(E);
      else if (isAggregate(Type))
        F.Objects.construct(F.Frame.ResultAddress, E);
      else
        Result = {Type->isReferenceType() ? F.Addresses.address(E)
                                          : F.Scalars.value(E)};
    });
  F.Cleanups.leave(0, InPlace);
  Code.emit(Op::Return, Result);
}

void StatementLowering::lowerGoto(const GotoStmt *S) {
  const Stmt *Target = S->getLabel()->getStmt();
  size_t Depth = F.Cleanups.depthAround(Target);
  if (const auto Passed = LabelDepths.find(Target); Passed != LabelDepths.end())
    Depth = std::min(Depth, Passed->second);
  jumpTo({labelOf(Target), Depth});
}

void StatementLowering::lowerParallelLoop(const OMPLoopDirective *S) {
  const Stmt *Loop = S->getRawStmt();
  if (Unit.scan().classify(Loop) != Synchronizes::Never) {
    F.unsupported("an OpenMP loop that may synchronize");
    return;
  }
  // The rounds of a loop without races give the same result in any order.
  llvm::SmallVector<std::tuple<Operand, Operand, QualType>> Saved;
  const auto Save = [&](const auto &Clauses) {
    for (const auto *Clause : Clauses)
      for (const Stmt *Named : Clause->children()) {
        const auto *Variable = cast<Expr>(Named);
        if (Unit.Types.needsDestruction(Variable->getType()))
          F.unsupported("a private object in an OpenMP loop");
        const Operand Original = F.Addresses.address(Variable);
        const Operand Copy = F.Memory.allocate("");
        F.Memory.copy(Copy, Original, Variable->getType());
        Saved.emplace_back(Original, Copy, Variable->getType());
      }
  };
  Save(S->getClausesOfKind<OMPPrivateClause>());
  Save(S->getClausesOfKind<OMPFirstprivateClause>());
  statement(Loop);
  for (const auto &[Original, Copy, Type] : Saved)
    F.Memory.copy(Original, Copy, Type);
}

} // namespace wakeproof::lower
