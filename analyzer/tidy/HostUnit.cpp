#include "analyzer/tidy/HostUnit.h"

#include "analyzer/driver/ClangSetup.h"
#include "analyzer/driver/FixTrial.h"
#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Pipeline.h"
#include "analyzer/driver/Record.h"
#include "analyzer/driver/Workers.h"
#include "usage-solver/ir/Summary.h"

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/Preprocessor.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "clang/Serialization/ASTReader.h"

using namespace clang;
using namespace wakeproof;

namespace {

std::shared_ptr<CompilerInvocation>
invocationLike(CompilerInstance &Host, const ParseOptions &Parsing) {
  auto Invocation = std::make_shared<CompilerInvocation>(Host.getInvocation());
  // The host's file system has them already.
  Invocation->getHeaderSearchOpts().VFSOverlayFiles.clear();
  PreprocessorOptions &Options = Invocation->getPreprocessorOpts();
  // With __clang_analyzer__, it would not be the program that is compiled.
  Options.SetUpStaticAnalyzer = false;
  // The models must come before the text of a precompiled header.
  if (!std::exchange(Options.ImplicitPCHInclude, "").empty() &&
      Host.getASTReader()) {
    StringRef Source = Host.getASTReader()->getOriginalSourceFile();
    if (llvm::none_of(Options.Includes, [&](StringRef File) {
          return canonicalPath(File) == canonicalPath(Source);
        }))
      Options.Includes.insert(Options.Includes.begin(), Source.str());
  }
  prepareInvocation(*Invocation, Parsing);
  return Invocation;
}

/// The fields are Clang's errors and the summary. One of them is empty.
std::string summarize(CompilerInstance &Host, const AnalysisOptions &Options,
                      const Buffers &Edited) {
  ParseOptions Parsing =
      parseOptionsFor(wakeproof::Extent::Program, 1, Options);
  Parsing.LeaksMemory = true;
  FileSystemRef FS = createBufferFileSystem(
      Edited, &Host.getFileManager().getVirtualFileSystem());
  std::optional<LoweredFile> Lowered;
  std::string Errors =
      captureDiagnostics(/*UsesColor=*/false, [&](DiagnosticConsumer &Printer) {
        Lowered = lowerInvocation(invocationLike(Host, Parsing), Parsing, FS,
                                  Printer);
      });
  if (!Lowered)
    return makeRecord({Errors, ""});
  std::string Summary;
  llvm::raw_string_ostream OS(Summary);
  ir::writeSummary(Lowered->Module, OS);
  return makeRecord({"", Summary});
}

Outcome analyze(CompilerInstance &Host, const std::string &File,
                const AnalysisOptions &Options, const Buffers &Edited) {
  std::string Errors;
  std::string Summary;
  Workers(Options.Run.Processes)
      .start([&] { return summarize(Host, Options, Edited); },
             [&](Expected<std::string> Record) {
               if (!Record) {
                 Errors = "parsing " + toString(Record.takeError());
               } else if (auto Fields = splitRecord(*Record)) {
                 Errors = Fields->front();
                 Summary = Fields->back();
               }
             });
  if (Summary.empty())
    return {{}, {{File, Errors}}};
  return solveUnits(Unit{File, std::move(Summary), {}}, Options.Solving,
                    Options.Run);
}

} // namespace

Expected<Report> wakeproof::analyzeHostUnit(Preprocessor &Host,
                                            const TidyOptions &Options) {
  // A check is shown no more of the compiler than this.
  auto *Compiler = dynamic_cast<CompilerInstance *>(&Host.getModuleLoader());
  if (!Compiler || Compiler->getFrontendOpts().Inputs.size() != 1)
    return llvm::createStringError(
        "this host does not show its compiler flags");
  std::string File =
      canonicalPath(Compiler->getFrontendOpts().Inputs.front().getFile(),
                    Host.getFileManager().getVirtualFileSystem());

  Expected<Config> Settings =
      Options.ConfigFile.empty()
          ? findConfig(File)
          : readConfig(canonicalPath(Options.ConfigFile));
  if (!Settings)
    return Settings.takeError();
  AnalysisOptions Analysis;
  if (llvm::Error E = applyConfig(*Settings, Analysis))
    return E;
  if (Options.MaxMarkings > 0)
    Analysis.Solving.Solver.MaxMarkings = Options.MaxMarkings;
  Analysis.Solving.Solver.Strict = Options.IsStrict;
  Analysis.Solving.Solver.ChecksCallbacks |= Options.ChecksCallbacks;
  // A crash must not cost the other checks their warnings.
  Analysis.Run.Processes = 1;

  Reanalysis Analyze = [&](const Buffers &Edited) {
    return analyze(*Compiler, File, Analysis, Edited);
  };
  Outcome Done = Analyze({});
  Sources Files;
  FixTrial Trial(Done, Analysis.Solving, Files, Analyze);
  ReportOptions Reporting;
  if (Analysis.Solving.Solver.ChecksCallbacks)
    cantFail(Reporting.Checks.apply(checkFor(Fault::CallbackUnderLock).Name));
  Reporting.Keep = [&](const Finding &F) { return Options.IsEnabled(F.Check); };
  if (Options.OffersFixes)
    Reporting.ConfirmFix = std::bind_front(&FixTrial::confirms, &Trial);
  Report Result = reportOf(std::move(Done), Analysis.Solving, Files, Reporting);
  Trial.keepFixesThatCombine(Result.Findings);
  return Result;
}
