#include "analyzer/lower/ResultUses.h"

#include "analyzer/lower/Names.h"

#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// The most variables and callees that a result is followed through.
constexpr unsigned MaxResultHops = 4;

bool isSmartPointer(QualType Type) {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  return Class && Class->getIdentifier() && Class->getName().ends_with("_ptr");
}

const Expr *controllingExpression(const Stmt *S) {
  if (const auto *If = dyn_cast<IfStmt>(S))
    return If->getCond();
  if (const auto *While = dyn_cast<WhileStmt>(S))
    return While->getCond();
  if (const auto *Do = dyn_cast<DoStmt>(S))
    return Do->getCond();
  if (const auto *For = dyn_cast<ForStmt>(S))
    return For->getCond();
  if (const auto *Switch = dyn_cast<SwitchStmt>(S))
    return Switch->getCond();
  if (const auto *Short = dyn_cast<BinaryConditionalOperator>(S))
    return Short->getCommon();
  if (const auto *Conditional = dyn_cast<ConditionalOperator>(S))
    return Conditional->getCond();
  return nullptr;
}

/// Whether \p Comparison tells failure from success. One of two addresses does
/// not.
bool comparesWithConstant(const BinaryOperator *Comparison, const Expr *Side,
                          const ASTContext &Context) {
  const Expr *Other = Comparison->getLHS() == Side ? Comparison->getRHS()
                                                   : Comparison->getLHS();
  return !Other->isValueDependent() && Other->isEvaluatable(Context);
}

} // namespace

ResultUses::ResultUses(const FunctionDecl *Function)
    : Function(Function), Parents(Function->getBody()) {
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Function))
    for (const CXXCtorInitializer *Init : Constructor->inits()) {
      Parents.addStmt(Init->getInit());
      number(Init->getInit());
    }
  number(Function->getBody());
}

ResultUses::Place ResultUses::placeOf(const Expr *E) {
  if (const auto *Named = dyn_cast<DeclRefExpr>(E))
    return {Named->getDecl()->getCanonicalDecl(), 0};
  if (const auto *Member = dyn_cast<MemberExpr>(E))
    return {Member->getMemberDecl()->getCanonicalDecl(), 0};
  const Expr *Base = nullptr;
  if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(E))
    Base = Subscript->getBase();
  else if (const auto *Unary = dyn_cast<UnaryOperator>(E);
           Unary && Unary->getOpcode() == UO_Deref)
    Base = Unary->getSubExpr();
  else if (const auto *Operator = dyn_cast<CXXOperatorCallExpr>(E);
           Operator && Operator->getOperator() == OO_Subscript)
    Base = Operator->getArg(0);
  if (!Base)
    return {};
  const Place Outer = placeOf(Base->IgnoreParenCasts());
  return {Outer.first, Outer.second + 1};
}

void ResultUses::number(const Stmt *S) {
  if (!S || isa<UnaryExprOrTypeTraitExpr>(S))
    return;
  for (const Stmt *Child : S->children())
    number(Child);
  Positions.try_emplace(S, Positions.size() + 1);
  if (const auto *E = dyn_cast<Expr>(S))
    if (const Place Where = placeOf(E); Where.first)
      Mentions[Where].push_back(E);
}

bool ResultUses::encloses(const Stmt *Outer, const Stmt *Inner) const {
  while (Inner && Inner != Outer)
    Inner = Parents.getParent(Inner);
  return Inner;
}

bool ResultUses::overwrites(const Expr *Mention, const Stmt *Store) const {
  const auto *Assignment =
      dyn_cast_or_null<BinaryOperator>(Parents.getParentIgnoreParens(Mention));
  if (!Assignment || Assignment->getOpcode() != BO_Assign ||
      Assignment->getLHS()->IgnoreParens() != Mention ||
      placeOf(Mention).second != 0)
    return false;
  // An assignment in another branch leaves the value alone, and one to a field
  // may be to that of another object.
  const Stmt *Block = Assignment;
  while (isa_and_nonnull<Expr>(Block))
    Block = Parents.getParent(Block);
  if (isa_and_nonnull<IfStmt>(Block) &&
      encloses(controllingExpression(Block), Assignment))
    Block = Parents.getParent(Block);
  return isa<DeclRefExpr>(Mention) && isa_and_nonnull<CompoundStmt>(Block) &&
         encloses(Block, Store);
}

ResultUse ResultUses::followPlace(Place Where, const Stmt *Store,
                                  unsigned Depth) const {
  const auto Found = Mentions.find(Where);
  if (Found == Mentions.end() || Depth == MaxResultHops)
    return ResultUse::Ignored;
  ResultUse Result = ResultUse::Ignored;
  for (const Expr *Mention : Found->second) {
    if (Positions.lookup(Mention) < Positions.lookup(Store))
      continue;
    if (overwrites(Mention, Store))
      return Result;
    const ResultUse Use = follow(Mention, Depth + 1);
    if (Use == ResultUse::Tested)
      return Use;
    if (Use == ResultUse::Trusted)
      return Result == ResultUse::Ignored ? Use : Result;
    if (Use == ResultUse::Returned)
      Result = Use;
  }
  // A loop that retries has its test above the call.
  for (const Stmt *S = Store; S; S = Parents.getParent(S))
    if (isa<WhileStmt, ForStmt>(S) && controllingExpression(S))
      for (const Expr *Mention : Found->second)
        if (encloses(controllingExpression(S), Mention) &&
            follow(Mention, Depth + 1) == ResultUse::Tested)
          return ResultUse::Tested;
  return Result;
}

ResultUse ResultUses::followArgument(const CallExpr *Call, const Expr *Arg,
                                     unsigned Depth) const {
  const FunctionDecl *Callee = Call->getDirectCallee();
  const auto *At =
      llvm::find(ArrayRef(Call->getArgs(), Call->getNumArgs()), Arg);
  const unsigned Index = At - Call->getArgs();
  if (!Callee || Index == Call->getNumArgs())
    return ResultUse::Ignored;
  if (const auto *Operator = dyn_cast<CXXOperatorCallExpr>(Call)) {
    if (Operator->isComparisonOp() || Operator->getOperator() == OO_Exclaim)
      return ResultUse::Tested;
    if (Operator->getOperator() == OO_Equal && Index == 1)
      return followPlace(placeOf(Call->getArg(0)->IgnoreParenCasts()), Call,
                         Depth);
    return Index == 0 && Operator->getOperator() != OO_Equal
               ? ResultUse::Trusted
               : ResultUse::Ignored;
  }
  const StringRef Name = identifierOf(Callee);
  if (Name.starts_with("__builtin_expect") || Call->isCallToStdMove())
    return follow(Call, Depth);
  if (const auto *Member = dyn_cast<CXXMemberCallExpr>(Call);
      Member && Name == "reset" && isSmartPointer(Member->getObjectType()))
    return followPlace(
        placeOf(Member->getImplicitObjectArgument()->IgnoreParenCasts()), Call,
        Depth);
  const FunctionDecl *Definition = nullptr;
  if (!Callee->getBody(Definition) || Index >= Definition->getNumParams() ||
      Depth + 1 >= MaxResultHops)
    return Callee->hasAttr<NonNullAttr>() && Arg->getType()->isPointerType()
               ? ResultUse::Trusted
               : ResultUse::Ignored;
  const ResultUse Inside =
      ResultUses(Definition)
          .followPlace({Definition->getParamDecl(Index), 0}, nullptr,
                       Depth + 1);
  return Inside == ResultUse::Returned ? follow(Call, Depth + 1) : Inside;
}

ResultUse ResultUses::follow(const Expr *E, unsigned Depth) const {
  const Stmt *Parent = Parents.getParent(E);
  if (!Parent) {
    if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Function))
      for (const CXXCtorInitializer *Init : Constructor->inits())
        if (Init->getInit() == E && Init->isAnyMemberInitializer())
          return followPlace({Init->getAnyMember(), 0}, E, Depth);
    return ResultUse::Ignored;
  }
  if (controllingExpression(Parent) == E)
    return ResultUse::Tested;
  if (isa<ReturnStmt>(Parent))
    return ResultUse::Returned;
  if (const auto *Declaration = dyn_cast<DeclStmt>(Parent)) {
    for (const Decl *D : Declaration->decls())
      if (const auto *Variable = dyn_cast<VarDecl>(D);
          Variable && Variable->getInit() == E)
        return followPlace({Variable, 0}, E, Depth);
    return ResultUse::Ignored;
  }
  if (const auto *Block = dyn_cast<CompoundStmt>(Parent)) {
    const auto *Value = dyn_cast_or_null<StmtExpr>(Parents.getParent(Block));
    return Value && Block->body_back() == E ? follow(Value, Depth)
                                            : ResultUse::Ignored;
  }
  const auto *User = dyn_cast<Expr>(Parent);
  if (!User)
    return ResultUse::Ignored;

  if (const auto *Cast = dyn_cast<CastExpr>(User))
    return Cast->getType()->isBooleanType() ? ResultUse::Tested
                                            : follow(User, Depth);
  if (const auto *Unary = dyn_cast<UnaryOperator>(User)) {
    if (Unary->getOpcode() == UO_LNot)
      return ResultUse::Tested;
    if (Unary->getOpcode() == UO_Deref)
      return ResultUse::Trusted;
    return Unary->getOpcode() == UO_AddrOf ? ResultUse::Ignored
                                           : follow(User, Depth);
  }
  if (const auto *Binary = dyn_cast<BinaryOperator>(User)) {
    if (Binary->isLogicalOp() ||
        (Binary->isComparisonOp() &&
         comparesWithConstant(Binary, E, Function->getASTContext())))
      return ResultUse::Tested;
    if (Binary->getOpcode() == BO_Or ||
        (Binary->isCommaOp() && Binary->getRHS() == E))
      return follow(User, Depth);
    if (!Binary->isAssignmentOp() || Binary->getRHS() != E)
      return ResultUse::Ignored;
    const ResultUse Direct = follow(User, Depth);
    return Direct != ResultUse::Ignored
               ? Direct
               : followPlace(placeOf(Binary->getLHS()->IgnoreParenCasts()),
                             User, Depth);
  }
  if (const auto *Member = dyn_cast<MemberExpr>(User)) {
    if (!isSmartPointer(E->getType()))
      return ResultUse::Trusted;
    if (isa<CXXConversionDecl>(Member->getMemberDecl()))
      return ResultUse::Tested;
    const auto *Call = dyn_cast_or_null<CallExpr>(Parents.getParent(Member));
    return Call ? follow(Call, Depth) : ResultUse::Ignored;
  }
  if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(User))
    return Subscript->getBase() == E ? ResultUse::Trusted : ResultUse::Ignored;
  if (const auto *Call = dyn_cast<CallExpr>(User))
    return followArgument(Call, E, Depth);
  if (const auto *List = dyn_cast<InitListExpr>(User)) {
    const RecordDecl *Record = List->getType()->getAsRecordDecl();
    if (!Record)
      return follow(User, Depth);
    for (const auto [Field, Init] : llvm::zip(Record->fields(), List->inits()))
      if (Init == E)
        return followPlace({Field, 0}, E, Depth);
  }
  const bool PassesOn =
      isa<ParenExpr, FullExpr, AbstractConditionalOperator,
          MaterializeTemporaryExpr, CXXBindTemporaryExpr>(User) ||
      (isa<CXXConstructExpr>(User) && isSmartPointer(User->getType()));
  return PassesOn ? follow(User, Depth) : ResultUse::Ignored;
}

} // namespace wakeproof::lower
