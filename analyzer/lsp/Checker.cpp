#include "analyzer/lsp/Checker.h"

#include "analyzer/driver/FixTrial.h"
#include "analyzer/driver/Pipeline.h"
#include "analyzer/driver/Workers.h"
#include "analyzer/lsp/Child.h"
#include "analyzer/lsp/Positions.h"
#include "analyzer/lsp/Presenter.h"
#include "checks/Baseline.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace wakeproof::lsp {
namespace {

struct Request {
  explicit Request(const json::Object &Message)
      : Check(*Message.getInteger("check")) {
    for (const auto &[Uri, Text] : *Message.getObject("buffers"))
      if (std::optional<std::string> Path = fileOfUri(Uri)) {
        Texts[*Path] = *Text.getAsString();
        Uris[*Path] = Uri.str();
      }
  }

  int64_t Check;
  Buffers Texts;
  std::map<std::string, std::string> Uris;
};

FileSystemRef fileSystemWith(const Buffers &Texts) {
  return createSourceFileSystem(createBufferFileSystem(Texts));
}

/// The database's path, time and size, or empty without one.
std::string stampOf(StringRef Database) {
  SmallString<256> Path(Database);
  if (sys::fs::is_directory(Path))
    sys::path::append(Path, "compile_commands.json");
  sys::fs::file_status Status;
  if (sys::fs::status(Path, Status))
    return "";
  return (Path + " " +
          Twine(Status.getLastModificationTime().time_since_epoch().count()) +
          " " + Twine(Status.getSize()))
      .str();
}

class Checker {
public:
  Checker(const std::string &File, StringRef Language,
          const CheckerOptions &Options, Channel &Server)
      : File(File), Language(Language), Options(Options), Server(Server) {}

  void run() {
    while (!Server.hasEnded()) {
      SmallVector<Channel *> Channels{&Server};
      if (Running)
        Channels.push_back(&Running->channel());
      Channel::transfer(Channels);
      if (Running)
        relayAnswers();
      std::optional<Request> Latest;
      while (auto Message = Server.receive())
        Latest.emplace(*cantFail(std::move(*Message)).getAsObject());
      if (Latest)
        start(*Latest);
    }
  }

private:
  void log(StringRef What) const {
    if (Options.IsVerbose)
      errs() << (What + " " + File + "\n").str();
  }

  void relayAnswers() {
    while (auto Message = Running->channel().receive()) {
      json::Value Answer = cantFail(std::move(*Message));
      Server.send(Answer);
      if (Answer.getAsObject()->get("offers")) {
        Running.reset();
        return;
      }
      HasDiagnosed = true;
    }
    if (!Running->channel().hasEnded())
      return;
    // If only the trial of a fix crashed, the findings stand.
    Server.send(
        HasDiagnosed
            ? json::Object{{"check", Current}, {"offers", json::Array()}}
            : failedAnswer(Current, "the analysis " + Running->fate()));
    Running.reset();
  }

  /// Clang runs in yet another process, which a crash or a new request can end
  /// without the loss of the preamble.
  void start(const Request &R) {
    Running.reset();
    Current = R.Check;
    HasDiagnosed = false;
    if (Error E = configure()) {
      Server.send(failedAnswer(Current, toString(std::move(E))));
      return;
    }
    runOnLargeStack([&] {
      updatePreamble(R.Texts);
      return "";
    });
    log("checking");
    if (Error E = Child::start([&](Channel &Parent) {
                    runOnLargeStack([&] {
                      check(R, Parent);
                      return "";
                    });
                  }).moveInto(Running))
      Server.send(
          failedAnswer(Current, "the analysis " + toString(std::move(E))));
  }

  /// Settings and flags may have changed since the last check.
  Error configure() {
    Analysis = AnalysisOptions();
    Reporting = {};
    if (Error E = findConfig(File).moveInto(Settings))
      return E;
    if (Error E = applyConfig(Settings, Analysis))
      return E;
    if (Error E = Reporting.Checks.apply(Settings.Checks))
      return E;
    Known.clear();
    if (!Settings.BaselineFile.empty())
      if (Error E = readBaseline(Settings.BaselineFile).moveInto(Known))
        return E;
    Analysis.Solving.Solver.Strict = Options.IsStrict;
    Parsing = parseOptionsFor(Extent::Program, 1, Analysis);
    return updateCommand();
  }

  Error updateCommand() {
    std::optional<std::string> Path = Options.Database;
    if (!Path && !Options.Flags)
      Path = Database::find(File);
    std::string Stamp = Path ? stampOf(*Path) : "";
    if (!Stamp.empty() && Stamp == DatabaseStamp)
      return Error::success();

    std::vector<std::string> Flags =
        Options.Flags.value_or(std::vector<std::string>());
    std::optional<Database> Project;
    if (Path)
      if (Error E = Database::load(*Path, Flags).moveInto(Project))
        return E;
    // The editor's language decides where neither the file's name nor a
    // database does. A -x among the user's flags comes later, and wins.
    const FileKind Kind = fileKindOf(File);
    const bool IsUnclear =
        Kind == FileKind::Other || (Kind == FileKind::Header && !Project);
    if (IsUnclear && (Language == "c" || Language == "cpp")) {
      Flags.insert(Flags.begin(),
                   std::string(Language == "c" ? "-xc" : "-xc++") +
                       (Kind == FileKind::Header ? "-header" : ""));
      Project.reset();
    }
    Expected<Command> New =
        Project ? Project->commandFor(File) : commandFromFlags(File, Flags);
    if (!New)
      return New.takeError();
    if (New->Arguments != Compile.Arguments ||
        New->Directory != Compile.Directory)
      Preamble.reset();
    Compile = std::move(*New);
    DatabaseStamp = Stamp;
    return Error::success();
  }

  /// Null if there is none, or the flags are bad, which parsing will report.
  std::shared_ptr<clang::CompilerInvocation>
  invocationIn(const FileSystemRef &FS) const {
    if (Compile.Arguments.empty())
      return nullptr;
    return expectedToOptional(buildInvocation(Compile, Parsing, FS))
        .value_or(nullptr);
  }

  bool preambleFits(const Buffers &Texts) const {
    if (!Preamble)
      return false;
    // Clang compares with the sizes that it saw, which are those after
    // decoding.
    FileSystemRef FS = fileSystemWith(Texts);
    auto Invocation = invocationIn(FS);
    return Invocation && Preamble->fits(*Invocation, FS);
  }

  void updatePreamble(const Buffers &Texts) {
    if (preambleFits(Texts))
      return;
    Preamble.reset();
    log("building the preamble of");
    FileSystemRef FS = fileSystemWith(Texts);
    if (auto Invocation = invocationIn(FS))
      Preamble = ModelPreamble::buildWithIncludes(*Invocation, FS);
  }

  Expected<LoweredFile> lower(const Buffers &Texts,
                              const ModelPreamble *Fitting) const {
    ParseOptions Quick = Parsing;
    Quick.LeaksMemory = true;
    return lowerFile(Compile, Quick, fileSystemWith(Texts),
                     /*UsesColor=*/false, Fitting);
  }

  Outcome solve(const LoweredFile &Lowered) const {
    SolveOptions Solving = Analysis.Solving;
    Solving.Focus = {File};
    return solveModules({&Lowered.Module}, Solving, Analysis.Run);
  }

  Outcome analyzeAgain(const Request &R, Buffers Texts) const {
    Texts.insert(R.Texts.begin(), R.Texts.end());
    Expected<LoweredFile> Lowered =
        lower(Texts, preambleFits(Texts) ? Preamble.get() : nullptr);
    if (!Lowered)
      return {{}, {{File, toString(Lowered.takeError())}}};
    return solve(*Lowered);
  }

  json::Array urisOfFilesRead(const LoweredFile &Lowered) const {
    json::Array Uris;
    for (const std::string &Path : Lowered.UserFiles)
      Uris.push_back(uriOfFile(Path));
    if (Preamble)
      for (const auto &[Path, Digest] : Preamble->headers())
        Uris.push_back(uriOfFile(Path));
    return Uris;
  }

  void check(const Request &R, Channel &Parent) {
    Sources Files;
    for (const auto &[Path, Text] : R.Texts)
      Files.setBuffer(Path, Text);
    Presenter Shown(File, R.Uris, Files);
    Expected<LoweredFile> Lowered = lower(R.Texts, Preamble.get());
    if (!Lowered) {
      Parent.send(
          json::Object{{"check", R.Check},
                       {"diagnostics",
                        json::Array{Shown.failure(toString(Lowered.takeError()),
                                                  Compile.Directory)}},
                       {"offers", json::Array()}});
      return;
    }
    Outcome Done = solve(*Lowered);
    const auto NewFindings = [&] {
      Report All = reportOf(Done, Analysis.Solving, Files, Reporting);
      applyBaseline(Known, All);
      return All;
    };
    const Report Plain = NewFindings();
    Parent.send(json::Object{{"check", R.Check},
                             {"diagnostics", Shown.diagnostics(Plain)},
                             {"files", urisOfFilesRead(*Lowered)}});
    Parent.flush();

    FixTrial Trial(Done, Analysis.Solving, Files, [&](const Buffers &Edited) {
      return analyzeAgain(R, Edited);
    });
    Reporting.ConfirmFix = [&](const Finding &F, const Fix &Proposal) {
      return Shown.anchorOf(F, Plain) && Trial.confirms(F, Proposal);
    };
    Parent.send(json::Object{{"check", R.Check},
                             {"offers", Shown.offers(NewFindings())}});
  }

  const std::string &File;
  StringRef Language;
  const CheckerOptions &Options;
  Channel &Server;

  Config Settings;
  Baseline Known;
  AnalysisOptions Analysis;
  ReportOptions Reporting;
  ParseOptions Parsing;
  Command Compile;
  std::string DatabaseStamp;
  std::unique_ptr<ModelPreamble> Preamble;

  std::unique_ptr<Child> Running;
  int64_t Current = 0;
  bool HasDiagnosed = false;
};

} // namespace

void runChecker(const std::string &File, StringRef Language,
                const CheckerOptions &Options, Channel &Server) {
  Checker(File, Language, Options, Server).run();
}

json::Value failedAnswer(int64_t Check, const Twine &Why) {
  Sources None;
  return json::Object{{"check", Check},
                      {"diagnostics", json::Array{failureDiagnostic(
                                          Why.str(), rangeOf({}, 0, None))}},
                      {"offers", json::Array()}};
}

} // namespace wakeproof::lsp
