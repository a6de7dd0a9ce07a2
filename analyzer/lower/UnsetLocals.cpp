#include "analyzer/lower/UnsetLocals.h"

#include "clang/Analysis/Analyses/UninitializedValues.h"
#include "clang/Analysis/AnalysisDeclContext.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

struct UnsetCollector : UninitVariablesHandler {
  void handleUseOfUninitVariable(const VarDecl *Variable,
                                 const UninitUse &) override {
    Found.insert(Variable);
  }
  llvm::DenseSet<const VarDecl *> Found;
};

} // namespace

llvm::DenseSet<const VarDecl *> findUnsetLocals(const FunctionDecl *Function) {
  AnalysisDeclContext Analysis(/*ADCMgr=*/nullptr, Function);
  Analysis.getCFGBuildOptions().setAllAlwaysAdd();
  UnsetCollector Collector;
  if (const CFG *Graph = Analysis.getCFG()) {
    UninitVariablesAnalysisStats Statistics = {};
    runUninitializedVariablesAnalysis(*Function, *Graph, Analysis, Collector,
                                      Statistics);
  }
  return std::move(Collector.Found);
}

} // namespace wakeproof::lower
