#include "analyzer/lsp/Server.h"
#include "analyzer/tool/Commands.h"
#include "analyzer/tool/Options.h"
#include "analyzer/tool/Output.h"
#include "analyzer/tool/SourceFlags.h"

using namespace llvm;
using namespace wakeproof;

static constexpr StringLiteral LspIntroduction =
    R"(A language server on standard input and output, to run beside clangd.

Usage:
  wakeproof lsp [OPTIONS] [-- FLAGS]

Each file takes its flags from the nearest compile_commands.json, and its
settings from the nearest .wakeproof.yaml.
)";

static constexpr StringLiteral LspExamples = R"(  wakeproof lsp
  wakeproof lsp -p out/debug
  wakeproof lsp -- -std=c++17 -Iinclude
)";

int wakeproof::lspCommand(ArrayRef<const char *> Arguments) {
  CommandLine Line;
  SourceFlags Input(Arguments);
  lsp::ServerOptions Options;
  cl::opt<unsigned> Debounce(
      "debounce", cl::value_desc("MS"), cl::init(Options.Debounce.count()),
      cl::desc("Check this long after the last change (default: 300)"));
  cl::opt<bool> Strict("strict", cl::desc("Also report deadlock-fork-cycle"));
  cl::opt<bool> Verbose("verbose",
                        cl::desc("Log each check to standard error"));
  cl::opt<bool> Stdio("stdio", cl::desc("Does nothing; some clients pass it"));
  if (std::optional<int> Status =
          Line.parse(Arguments, LspIntroduction, LspExamples))
    return *Status;
  if (!Input.files().empty())
    return fail(createStringError("'wakeproof lsp' takes no file, but got '" +
                                  Input.files().front() + "'"));

  Options.Debounce = std::chrono::milliseconds(Debounce);
  if (Input.namesDatabase())
    Options.Checking.Database = Input.databasePath();
  if (Input.hasCompilerFlags())
    Options.Checking.Flags = Input.compilerFlags().vec();
  Options.Checking.IsStrict = Strict;
  Options.Checking.IsVerbose = Verbose;
  return lsp::serve(Options);
}
