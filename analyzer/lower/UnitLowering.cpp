#include "analyzer/lower/UnitLowering.h"

#include "analyzer/lower/FunctionLowering.h"
#include "analyzer/lower/Functions.h"
#include "analyzer/lower/SynchronizationScan.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Sema/EnterExpressionEvaluationContext.h"
#include "llvm/ADT/Sequence.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// libstdc++ can reach pthreads through weak references.
const FunctionDecl *resolveAlias(const FunctionDecl *Function) {
  const auto *Alias = Function->getAttr<AliasAttr>();
  if (!Alias)
    return Function;
  ASTContext &Context = Function->getASTContext();
  for (const NamedDecl *Found : Context.getTranslationUnitDecl()->lookup(
           &Context.Idents.get(Alias->getAliasee())))
    if (const auto *Target = dyn_cast<FunctionDecl>(Found))
      return Target;
  return Function;
}

} // namespace

UnitLowering::UnitLowering(Sema &S, const LowerOptions &Options)
    : Options(Options), S(S), Context(S.getASTContext()),
      Models(S, Options.UserModels), Origin(S.getSourceManager(), Options),
      Types(Models, Origin), Layouts(Context, Types),
      Naming(Context, Module.Symbols, Origin, Options.UnitName),
      Scan(std::make_unique<SynchronizationScan>(*this)) {}

UnitLowering::~UnitLowering() = default;

Symbol UnitLowering::intern(const Twine &Text) {
  llvm::SmallString<128> Buffer;
  return Module.Symbols.intern(Text.toStringRef(Buffer));
}

Operand UnitLowering::function(const FunctionDecl *Function, bool AsBase) {
  Function = resolveAlias(Function);
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  AsBase = AsBase && Method && Method->getParent()->getNumVBases() != 0;
  const std::pair<const Decl *, unsigned> Key(Function->getCanonicalDecl(),
                                              AsBase);
  if (const Symbol Known = Symbols.lookup(Key))
    return Operand::function(Known);
  const Symbol Name = intern(Naming.linkName(Function, AsBase));
  Symbols[Key] = Name;
  if (KnownFunctions.insert(Name).second)
    Work.emplace_back([this, Function, AsBase, Name] {
      ir::Function Result = lowerFunction(*this, Function, AsBase);
      Result.Name = Name;
      Module.Functions.push_back(std::move(Result));
    });
  return Operand::function(Name);
}

Operand UnitLowering::synthesize(Signature Header, Body Lower) {
  const Symbol Name = intern(Header.Name);
  if (KnownFunctions.insert(Name).second)
    Work.emplace_back(
        [this, Name, Header = std::move(Header), Lower = std::move(Lower)] {
          FunctionLowering Function(*this, Header.NumParams);
          Function.moveTo(Header.Loc);
          Lower(Function);
          ir::Function Result = Function.Code.finish();
          Result.Name = Name;
          Result.DisplayName = intern(Header.DisplayName);
          Result.Loc = Naming.location(Header.Loc);
          Result.Flags = Header.Flags;
          Module.Functions.push_back(std::move(Result));
        });
  return Operand::function(Name);
}

const FunctionDecl *UnitLowering::definitionOf(const FunctionDecl *Function) {
  const FunctionDecl *Definition = nullptr;
  if (Function->getBody(Definition)) {
    // The C library's inline twins only check arguments or save a call. The
    // exception is the one that runs a cleanup handler.
    const bool IsTwin =
        Definition->hasAttr<GNUInlineAttr>() && Origin.isLibrary(Definition) &&
        !identifierOf(Definition).starts_with("__pthread_cleanup");
    return IsTwin ? nullptr : Definition;
  }
  if (Function->isDeleted() || Function->isInvalidDecl() ||
      !WithoutBody.insert(Function->getCanonicalDecl()).second)
    return nullptr;

  auto *Mutable = const_cast<FunctionDecl *>(Function);
  if (!Function->isDefaulted() && !Function->isImplicit() &&
      !Function->isImplicitlyInstantiable())
    return nullptr;
  DiagnosticsEngine &Diagnostics = S.getDiagnostics();
  const bool WasSuppressed = Diagnostics.getSuppressAllDiagnostics();
  Diagnostics.setSuppressAllDiagnostics(WasSuppressed || !ReportsErrors ||
                                        !Origin.isUser(Function));
  const DiagnosticErrorTrap Trap(Diagnostics);
  {
    const EnterExpressionEvaluationContext Evaluated(
        S, Sema::ExpressionEvaluationContext::PotentiallyEvaluated);
    SourceLocation Loc = Function->getPointOfInstantiation();
    if (Loc.isInvalid())
      Loc = Function->getLocation();
    S.MarkFunctionReferenced(Loc, Mutable);
    if (!Function->hasBody() && Function->isImplicitlyInstantiable())
      S.InstantiateFunctionDefinition(Loc, Mutable);
  }
  Diagnostics.setSuppressAllDiagnostics(WasSuppressed);
  if (Trap.hasErrorOccurred())
    Mutable->setInvalidDecl();
  return Function->getBody(Definition) ? Definition : nullptr;
}

bool UnitLowering::isCLibraryFunction(const FunctionDecl *Function) {
  if (Origin.isLibrary(Function))
    return true;
  // Old code declares these with other types, so Clang does not know them.
  return Function->isExternC() && !Function->isDefined() &&
         llvm::is_contained<StringRef>({"malloc", "calloc", "realloc", "free"},
                                       identifierOf(Function));
}

Operand UnitLowering::destroyer(QualType Type, SourceLocation Loc) {
  if (auto *Class = const_cast<CXXRecordDecl *>(
          dyn_cast_or_null<CXXRecordDecl>(Types.recordOf(Type))))
    if (const CXXDestructorDecl *Destructor = S.LookupDestructor(Class))
      return function(Destructor);
  return synthesize(
      {Naming.linkName(Type) + ".destroy", "destructor", Loc, 1,
       ir::Library | ir::Mergeable | ir::Destructor},
      [Type](FunctionLowering &F) { F.Memory.destroy(Operand::reg(0), Type); });
}

void UnitLowering::drain() {
  while (!Work.empty()) {
    const std::function<void()> Next = std::move(Work.front());
    Work.pop_front();
    Next();
  }
}

ir::Module UnitLowering::finish() {
  drain();
  const SourceManager &Sources = Context.getSourceManager();
  auto Order = llvm::to_vector(llvm::seq(Globals.size()));
  llvm::sort(Order, [&](size_t Left, size_t Right) {
    const SourceLocation A = Globals[Left].first;
    const SourceLocation B = Globals[Right].first;
    if (A == B)
      return Left < Right;
    return B.isValid() &&
           (A.isInvalid() || Sources.isBeforeInTranslationUnit(A, B));
  });
  for (const size_t Index : Order)
    Module.Globals.push_back(Globals[Index].second);
  return std::move(Module);
}

} // namespace wakeproof::lower
