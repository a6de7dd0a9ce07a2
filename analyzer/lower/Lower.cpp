#include "analyzer/lower/Lower.h"

#include "analyzer/lower/Allocators.h"
#include "analyzer/lower/Clients.h"
#include "analyzer/lower/Coverage.h"
#include "analyzer/lower/Definitions.h"
#include "analyzer/lower/FunctionLowering.h"

#include "clang/AST/Attr.h"

using namespace clang;

namespace wakeproof {
namespace lower {
namespace {

void addMain(UnitLowering &Unit, const FunctionDecl *Main) {
  const auto Lower = [&Unit, Main](FunctionLowering &F) {
    Operands Args;
    for (const ParmVarDecl *Param : Main->parameters()) {
      if (Args.empty()) {
        Args.push_back(F.Code.compute(Op::Input,
                                      {integer(1), integer(INT32_MAX)}, 0,
                                      Unit.intern(Param->getName())));
        continue;
      }
      const Operand Strings = F.Memory.allocate(Param->getName());
      F.Memory.havoc(Strings, /*AsInput=*/true);
      Args.push_back(F.Memory.elements(Strings));
    }
    F.Code.call(Unit.function(Main), Args);
    F.moveTo(Main->getEndLoc());
    F.Calls.callRuntime("__wakeproof_run_at_exit", {});
  };
  const Operand Start =
      Unit.synthesize({Unit.Naming.inThisUnit("main.start"), "main",
                       Main->getLocation(), 0, SyntheticFlags},
                      Lower);
  Unit.Module.Entries.push_back(
      {.Kind = ir::Entry::Main,
       .Name = Unit.intern("main"),
       .Loc = Unit.Naming.location(Main->getLocation()),
       .Start = static_cast<Symbol>(Start.Value)});
}

/// Whether other files count on this one for the definition.
bool isStrong(GVALinkage Linkage) {
  return Linkage == GVA_StrongExternal || Linkage == GVA_StrongODR;
}

void keepExternal(UnitLowering &Unit, const Definitions &Defined) {
  for (const FunctionDecl *Function : Defined.Functions) {
    if (Function->isMain() || Function->isDeleted() ||
        !isStrong(Unit.Context.GetGVALinkageForFunction(Function)))
      continue;
    Unit.function(Function);
    if (isa<CXXConstructorDecl, CXXDestructorDecl>(Function))
      Unit.function(Function, /*AsBase=*/true);
  }
  for (const VarDecl *Variable : Defined.Variables)
    if (isStrong(Unit.Context.GetGVALinkageForVariable(Variable))) {
      Unit.global(Variable);
      Unit.threadLocalInitializer(Variable);
    }
}

/// These run whether or not anything refers to them.
void keepStartUpCode(UnitLowering &Unit, const Definitions &Defined) {
  for (const VarDecl *Variable : Defined.Variables)
    if (Variable->getTLSKind() == VarDecl::TLS_None &&
        (!Unit.isInitializedStatically(Variable) ||
         Unit.Types.needsDestruction(Variable->getType())))
      Unit.global(Variable);
  for (const FunctionDecl *Function : Defined.Functions)
    if (Function->hasAttr<ConstructorAttr>() ||
        Function->hasAttr<DestructorAttr>())
      Unit.runAroundMain(Function);
}

} // namespace
} // namespace lower

ir::Module lowerTranslationUnit(Sema &S, const LowerOptions &Options) {
  using namespace lower;
  UnitLowering Unit(S, Options);
  const Definitions Defined(Unit.Context, Unit.Origin);
  const auto Main = llvm::find_if(
      Defined.Functions, [](const FunctionDecl *F) { return F->isMain(); });
  if (Main != Defined.Functions.end())
    addMain(Unit, *Main);
  keepStartUpCode(Unit, Defined);
  noteReplacedAllocation(Unit);
  if (Options.KeepExternal)
    keepExternal(Unit, Defined);
  if (Main == Defined.Functions.end() ||
      Options.Entries == LowerOptions::Everything) {
    Unit.drain();
    Unit.ReportsErrors = false;
    addClients(Unit, Defined);
    lowerUnreferencedCode(Unit);
  }
  return Unit.finish();
}

} // namespace wakeproof
