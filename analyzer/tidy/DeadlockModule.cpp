/// \file
/// The deadlock-* checks as clang-tidy sees them.

#include "analyzer/tidy/HostUnit.h"
#include "checks/Display.h"

#include "clang-tidy/ClangTidyCheck.h"
#include "clang-tidy/ClangTidyModule.h"
#if LLVM_VERSION_MAJOR < 22
#include "clang-tidy/ClangTidyModuleRegistry.h"
#endif

using namespace clang;
using namespace clang::tidy;
using namespace wakeproof;

namespace {

/// The checks share one analysis, and so their options.
constexpr llvm::StringLiteral OptionPrefix = "deadlock";

/// Empty until the first check of a file has run.
using SharedReport = std::optional<Report>;

/// The host makes all checks of a file before it runs any.
std::shared_ptr<SharedReport> reportOfNextFile() {
  static thread_local std::weak_ptr<SharedReport> Latest;
  std::shared_ptr<SharedReport> Shared = Latest.lock();
  if (!Shared || Shared->has_value())
    Latest = Shared = std::make_shared<SharedReport>();
  return Shared;
}

SourceLocation locate(const SourcePlace &Place, SourceManager &Sources) {
  OptionalFileEntryRef File =
      Sources.getFileManager().getOptionalFileRef(Place.File);
  if (!File || Place.Line == 0)
    return Sources.getLocForStartOfFile(Sources.getMainFileID());
  return Sources.translateLineCol(
      Sources.getOrCreateFileID(*File, SrcMgr::C_User), Place.Line,
      std::max(Place.Column, 1U));
}

class DeadlockCheck : public ClangTidyCheck {
public:
  DeadlockCheck(StringRef Name, ClangTidyContext *Context, Fault Kind)
      : ClangTidyCheck(Name, Context), Kind(Kind),
        Common(OptionPrefix, Context->getOptions().CheckOptions, Context),
        Settings{.ConfigFile = Common.get("ConfigFile", "").str(),
                 .MaxMarkings = Common.get("MaxMarkings", uint64_t{0}),
                 .IsStrict = Common.get("Strict", false),
                 .ChecksCallbacks = Common.get("Callbacks", false),
                 .OffersFixes = Common.get("OfferFixes", true),
                 .IsEnabled =
                     [Context](Fault Other) {
                       return Context->isCheckEnabled(checkFor(Other).Name);
                     }},
        ReportsUnknown(Common.get("ReportUnknown", false)) {}

  void storeOptions(ClangTidyOptions::OptionMap &Map) override {
    Common.store(Map, "ConfigFile", Settings.ConfigFile);
    Common.store(Map, "MaxMarkings", Settings.MaxMarkings);
    Common.store(Map, "Strict", Settings.IsStrict);
    Common.store(Map, "Callbacks", Settings.ChecksCallbacks);
    Common.store(Map, "OfferFixes", Settings.OffersFixes);
    Common.store(Map, "ReportUnknown", ReportsUnknown);
  }

  bool isLanguageVersionSupported(const LangOptions &Language) const override {
    return !Language.ObjC && !Language.CUDA && !Language.OpenCL;
  }

  void registerPPCallbacks(const SourceManager &, Preprocessor *Main,
                           Preprocessor *) override {
    Host = Main;
    Shared = reportOfNextFile();
  }

  void registerMatchers(ast_matchers::MatchFinder *Finder) override {
    Finder->addMatcher(ast_matchers::translationUnitDecl(), this);
  }

  void check(const ast_matchers::MatchFinder::MatchResult &Match) override {
    // The host has said why.
    if (Match.Context->getDiagnostics().hasUncompilableErrorOccurred())
      return;
    if (!Shared->has_value())
      *Shared = analyze();
    for (const Finding &F : (*Shared)->Findings)
      if (F.Check == Kind)
        show(F, *Match.SourceManager);
  }

private:
  /// What kept it from an answer belongs to no one check.
  Report analyze() {
    Expected<Report> R = analyzeHostUnit(*Host, Settings);
    if (!R) {
      configurationDiag("wakeproof: %0", DiagnosticIDs::Error)
          << toPrintable(toString(R.takeError()));
      return {};
    }
    for (const FailedFile &F : R->Failures)
      configurationDiag("wakeproof could not check '%0': %1")
          << toPrintable(F.File) << toPrintable(F.Reason);
    for (const EntryVerdict &V : R->Verdicts)
      if (ReportsUnknown && V.Outcome == Verdict::Unknown)
        configurationDiag("%0: '%1' is unknown: %2")
            << toPrintable(placeText(
                   V.ReasonPlace.File.empty() ? V.Place : V.ReasonPlace))
            << toPrintable(V.Entry) << toPrintable(V.Reason);
    for (const SiteResult &Site : R->Sites)
      if (ReportsUnknown && Site.Outcome == Verdict::Unknown)
        configurationDiag("%0: %1") << toPrintable(placeText(Site.Place))
                                    << toPrintable(describeSite(Site));
    return std::move(*R);
  }

  void warn(const Finding &F, SourceManager &Sources) {
    DiagnosticBuilder Warning = diag(locate(F.Place, Sources), "%0");
    Warning << toPrintable(F.Message);
    if (!F.Repair)
      return;
    for (const Edit &E : F.Repair->Edits) {
      SourceLocation Start = locate(E.Place, Sources);
      Warning << FixItHint::CreateReplacement(
          CharSourceRange::getCharRange(
              Start, Start.getLocWithOffset(static_cast<int>(E.Length))),
          E.Replacement);
    }
  }

  void show(const Finding &F, SourceManager &Sources) {
    warn(F, Sources);
    for (const Note &N : notesOf(F))
      diag(locate(N.Place.File.empty() ? F.Place : N.Place, Sources), "%0",
           DiagnosticIDs::Note)
          << toPrintable(N.Text);
  }

  Fault Kind;
  OptionsView Common;
  TidyOptions Settings;
  bool ReportsUnknown;
  Preprocessor *Host = nullptr;
  std::shared_ptr<SharedReport> Shared;
};

class DeadlockModule : public ClangTidyModule {
public:
  void addCheckFactories(ClangTidyCheckFactories &Factories) override {
    for (const CheckInfo &Check : allChecks())
      Factories.registerCheckFactory(
          Check.Name,
          [Kind = Check.Kind](StringRef Name, ClangTidyContext *Context) {
            return std::make_unique<DeadlockCheck>(Name, Context, Kind);
          });
  }
};

const ClangTidyModuleRegistry::Add<DeadlockModule>
    Registration("deadlock-module", "Finds threads that can block for ever.");

} // namespace
