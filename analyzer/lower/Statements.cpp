/// \file
/// Lowers statements and the declarations of local variables.

#include "analyzer/lower/FunctionLowering.h"

#include "clang/AST/Attr.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

bool contains(const Stmt *Outer, const Stmt *Inner) {
  return Outer == Inner ||
         (Outer && llvm::any_of(Outer->children(), [&](const Stmt *Child) {
            return contains(Child, Inner);
          }));
}

/// Whether a jump from outside can land in the statement.
bool hasLabel(const Stmt *S, bool CountCases = true) {
  if (!S || isa<Expr>(S))
    return false;
  if (isa<LabelStmt>(S) || (CountCases && isa<SwitchCase>(S)))
    return true;
  return llvm::any_of(S->children(), [&](const Stmt *Child) {
    return hasLabel(Child, CountCases && !isa<SwitchStmt>(S));
  });
}

const Stmt *withoutLabels(const Stmt *S) {
  if (const auto *Case = dyn_cast<SwitchCase>(S))
    return withoutLabels(Case->getSubStmt());
  if (const auto *Labelled = dyn_cast<LabelStmt>(S))
    return withoutLabels(Labelled->getSubStmt());
  return S;
}

/// C++ lets a jump pass only a declaration that initializes nothing.
bool canBeBypassed(const VarDecl *Variable) {
  const auto *Construction =
      dyn_cast_or_null<CXXConstructExpr>(Variable->getInit());
  return Variable->hasLocalStorage() && !Variable->isNRVOVariable() &&
         (!Variable->getASTContext().getLangOpts().CPlusPlus ||
          !Variable->hasInit() ||
          (Construction && Construction->getConstructor()->isTrivial()));
}

/// Spin hints, fences and reads of counters neither block nor write memory.
bool leavesMemoryAlone(const GCCAsmStmt *S) {
  const std::string Text = StringRef(textOf(S)).lower();
  const auto Mentions = [&](StringRef Word) {
    return StringRef(Text).contains(Word);
  };
  const bool IsFence = Mentions("(%%rsp)") || Mentions("(%%esp)");
  if (S->isAsmGoto() || Mentions("syscall") || Mentions("svc") ||
      Mentions("int $"))
    return false;
  if (IsFence || StringRef(Text).trim().empty() ||
      llvm::any_of(std::initializer_list<StringRef>{"pause", "nop", "yield",
                                                    "fence", "dmb", "isb",
                                                    "rdtsc", "cpuid",
                                                    "prefetch"},
                   Mentions))
    return true;
  for (unsigned Index = 0; Index < S->getNumClobbers(); ++Index)
    if (S->getClobber(Index) == "memory")
      return false;
  for (unsigned Index = 0; Index < S->getNumOutputs(); ++Index)
    if (StringRef(S->getOutputConstraint(Index)).contains('m'))
      return false;
  return !Mentions("lock");
}

} // namespace

void FunctionLowering::allocateBypassed(const Stmt *S) {
  if (!S || (isa<Expr>(S) && !isa<StmtExpr>(S)))
    return;
  if (const auto *Block = dyn_cast<CompoundStmt>(S)) {
    bool LabelFollows = false;
    for (const Stmt *Child : llvm::reverse(Block->body())) {
      const auto *Declaration = dyn_cast<DeclStmt>(withoutLabels(Child));
      if (Declaration && LabelFollows)
        for (const Decl *D : Declaration->decls())
          if (const auto *Variable = dyn_cast<VarDecl>(D);
              Variable && canBeBypassed(Variable)) {
            Bypassed.insert(Variable);
            Locals[Variable] = allocate(Variable->getName());
          }
      LabelFollows = LabelFollows || hasLabel(Child);
    }
  }
  for (const Stmt *Child : S->children())
    allocateBypassed(Child);
}

Label FunctionLowering::labelOf(const Stmt *S) {
  auto [It, IsNew] = Labels.try_emplace(S);
  if (IsNew)
    It->second = Code.newLabel();
  return It->second;
}

void FunctionLowering::jumpTo(JumpTarget Target) {
  leave(Target.Depth);
  Code.jump(Target.To);
}

void FunctionLowering::substatement(const Stmt *S) {
  scope(S, [&] { statement(S); });
}

void FunctionLowering::block(const CompoundStmt *S,
                             llvm::function_ref<void(const Expr *)> Last) {
  scope(S, [&] {
    for (const Stmt *Child : S->body())
      if (Last && Child == S->body_back() && isa<Expr>(Child))
        fullExpression([&] { Last(cast<Expr>(Child)); });
      else
        statement(Child);
  });
}

void FunctionLowering::statement(const Stmt *S) {
  if (!S || (!Code.isReachable() && !hasLabel(S)))
    return;
  moveTo(S->getBeginLoc());
  if (const auto *E = dyn_cast<Expr>(S))
    return fullExpression([&] { discard(E); });

  switch (S->getStmtClass()) {
  case Stmt::NullStmtClass:
    return;
  case Stmt::CompoundStmtClass:
    return block(cast<CompoundStmt>(S));
  case Stmt::DeclStmtClass:
    for (const Decl *D : cast<DeclStmt>(S)->decls())
      if (const auto *Variable = dyn_cast<VarDecl>(D))
        declare(Variable);
    return;
  case Stmt::AttributedStmtClass:
    return statement(cast<AttributedStmt>(S)->getSubStmt());
  case Stmt::IfStmtClass:
    return scope(S, [&] { lowerIf(cast<IfStmt>(S)); });
  case Stmt::WhileStmtClass: {
    const auto *Loop = cast<WhileStmt>(S);
    return lowerLoop(
        S, Loop->getConditionVariable(), Loop->getCond(),
        [&] { statement(Loop->getBody()); }, nullptr);
  }
  case Stmt::ForStmtClass:
    return scope(S, [&] {
      const auto *Loop = cast<ForStmt>(S);
      statement(Loop->getInit());
      lowerLoop(
          S, Loop->getConditionVariable(), Loop->getCond(),
          [&] { statement(Loop->getBody()); }, Loop->getInc());
    });
  case Stmt::CXXForRangeStmtClass:
    return scope(S, [&] {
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
    return scope(S, [&] { lowerSwitch(cast<SwitchStmt>(S)); });
  case Stmt::CaseStmtClass:
  case Stmt::DefaultStmtClass:
    Code.place(labelOf(S));
    return statement(cast<SwitchCase>(S)->getSubStmt());
  case Stmt::LabelStmtClass:
    Code.place(labelOf(S));
    Code.assumeReachable();
    LabelDepths[S] = Cleanups.size();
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
    return lowerTry(
        Try, [&] { statement(Try->getTryBlock()); }, /*Rethrows=*/false);
  }
  case Stmt::GCCAsmStmtClass:
  case Stmt::MSAsmStmtClass:
    return fullExpression([&] { lowerAssembly(cast<AsmStmt>(S)); });
  case Stmt::CoroutineBodyStmtClass:
    unsupported("a coroutine");
    return;
  case Stmt::IndirectGotoStmtClass:
    unsupported("a computed goto");
    return;
  default:
    unsupported(Twine("a statement of the kind ") + S->getStmtClassName());
  }
}

void FunctionLowering::declare(const VarDecl *Variable) {
  moveTo(Variable->getLocation());
  if (const CXXRecordDecl *Closure = Variable->getType()->getAsCXXRecordDecl();
      Closure && Closure->isLambda() && !Unit.Origin.isLibrary(Variable))
    Unit.Naming.nameLambda(Closure, Variable->getName());
  if (Variable->isStaticLocal())
    initializeOnce(Variable);
  else if (Variable->hasLocalStorage())
    declareLocal(Variable);
  if (const auto *Decomposition = dyn_cast<DecompositionDecl>(Variable))
    for (const BindingDecl *Binding : Decomposition->bindings())
      if (const VarDecl *Holder = Binding->getHoldingVar())
        declare(Holder);
}

void FunctionLowering::declareLocal(const VarDecl *Variable) {
  const QualType Type = Variable->getType();
  const Expr *Init = Variable->getInit();
  const size_t Depth = Cleanups.size();
  if (Type->isReferenceType()) {
    fullExpression([&] {
      const Operand Referent = Init ? address(Init) : integer(0);
      Locals[Variable] = Referent;
    });
  } else {
    if (Variable->isNRVOVariable() && isAggregate(Type))
      Locals[Variable] = ResultAddress;
    else if (!Bypassed.contains(Variable))
      Locals[Variable] = allocate(Variable->getName());
    else if (Init && isAggregate(Type))
      clear(Locals[Variable], Type);
    const Operand Address = Locals[Variable];
    if (Init)
      fullExpression([&] { initialize(Address, Type, Init); });
    if (Unit.Types.needsDestruction(Type)) {
      destroyLater(Address, Type);
      Cleanups.back().Variable = Variable;
    }
    if (const auto *Attribute = Variable->getAttr<CleanupAttr>())
      pushCleanup(Cleanup::Always, [this, Attribute, Address] {
        callDirect(Attribute->getFunctionDecl(), {Address});
      });
  }
  // As in a debugger, destructors run at the closing brace.
  if (!Scopes.empty() && Scopes.back().Extent)
    for (Cleanup &New : llvm::drop_begin(Cleanups, Depth))
      New.Loc = Unit.Naming.location(Scopes.back().Extent->getEndLoc());
}

void FunctionLowering::condition(const Expr *E, Label Then, Label Else) {
  fullExpression([&] {
    const size_t Depth = Cleanups.size();
    const Label IsTrue = Code.newLabel();
    const Label IsFalse = Code.newLabel();
    branchOn(E, IsTrue, IsFalse);
    Code.place(IsTrue);
    jumpTo({Then, Depth});
    Code.place(IsFalse);
    jumpTo({Else, Depth});
  });
}

void FunctionLowering::lowerIf(const IfStmt *S) {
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

void FunctionLowering::lowerLoop(const Stmt *S,
                                 const VarDecl *ConditionVariable,
                                 const Expr *Condition, Action Body,
                                 const Expr *Increment) {
  const Label Head = Code.newLabel();
  const JumpTarget Exit = {Code.newLabel(), Cleanups.size()};
  Code.place(Head);
  // A jump into the body comes round to the head.
  if (hasLabel(S))
    Code.assumeReachable();
  scope(S, [&] {
    if (ConditionVariable)
      declare(ConditionVariable);
    if (Condition) {
      const Label Enter = Code.newLabel();
      const Label Stop = Code.newLabel();
      condition(Condition, Enter, Stop);
      Code.place(Stop);
      jumpTo(Exit);
      Code.place(Enter);
    }
    const JumpTarget Latch = {Code.newLabel(), Cleanups.size()};
    {
      const llvm::SaveAndRestore OuterBreak(Break, Exit);
      const llvm::SaveAndRestore OuterContinue(Continue, Latch);
      scope(S, Body);
    }
    Code.place(Latch.To);
    statement(Increment);
  });
  moveTo(S->getBeginLoc());
  Code.jump(Head);
  Code.place(Exit.To);
}

void FunctionLowering::lowerDo(const DoStmt *S) {
  const Label Head = Code.newLabel();
  const Label Again = Code.newLabel();
  const JumpTarget Exit = {Code.newLabel(), Cleanups.size()};
  const JumpTarget Latch = {Code.newLabel(), Cleanups.size()};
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
  moveTo(S->getWhileLoc());
  Code.jump(Head);
  Code.place(Exit.To);
}

void FunctionLowering::lowerSwitch(const SwitchStmt *S) {
  statement(S->getInit());
  statement(S->getConditionVariableDeclStmt());
  Operand Value;
  fullExpression([&] { Value = value(S->getCond()); });
  const JumpTarget Exit = {Code.newLabel(), Cleanups.size()};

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
    const Operand Low = value(Case->getLHS());
    if (!Case->caseStmtIsGNURange())
      Code.when(compare(BO_EQ, Value, Low, Type), Enter);
    else
      Code.when(compare(BO_GE, Value, Low, Type), [&] {
        Code.when(compare(BO_LE, Value, value(Case->getRHS()), Type), Enter);
      });
  }
  Code.jump(Otherwise);
  const llvm::SaveAndRestore OuterBreak(Break, Exit);
  substatement(S->getBody());
  Code.place(Exit.To);
}

void FunctionLowering::lowerReturn(const ReturnStmt *S) {
  const VarDecl *InPlace = S->getNRVOCandidate();
  const QualType Type = Current->getReturnType();
  if (InPlace && !(InPlace->isNRVOVariable() && isAggregate(Type)))
    InPlace = nullptr;
  Operands Result;
  if (const Expr *E = S->getRetValue(); E && !InPlace)
    fullExpression([&] {
      if (Type->isVoidType())
        discard(E);
      else if (isAggregate(Type))
        construct(ResultAddress, E);
      else
        Result = {Type->isReferenceType() ? address(E) : value(E)};
    });
  leave(0, InPlace);
  Code.emit(Op::Return, Result);
}

void FunctionLowering::lowerGoto(const GotoStmt *S) {
  const Stmt *Target = S->getLabel()->getStmt();
  size_t Depth = Cleanups.size();
  if (const auto Passed = LabelDepths.find(Target); Passed != LabelDepths.end())
    Depth = Passed->second;
  for (const Scope &Open : llvm::reverse(Scopes)) {
    if (contains(Open.Extent, Target))
      break;
    Depth = std::min(Depth, Open.Depth);
  }
  jumpTo({labelOf(Target), Depth});
}

void FunctionLowering::lowerAssembly(const AsmStmt *S) {
  const auto *Assembly = dyn_cast<GCCAsmStmt>(S);
  if (!Assembly || !leavesMemoryAlone(Assembly)) {
    unsupported("inline assembly");
    return;
  }
  for (const Expr *Input : S->inputs())
    discard(Input);
  // An empty template only hides its operands from the optimizer.
  if (StringRef(textOf(Assembly)).trim().empty())
    return;
  for (const Expr *Output : S->outputs())
    havoc(address(Output));
}

} // namespace wakeproof::lower
