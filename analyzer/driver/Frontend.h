/// \file
/// From a command to a module: Clang, set up to do no more than lowering needs.
///
/// All of it runs in the caller's process and thread. A host with unsaved
/// buffers passes an overlay file system, and one with a preamble adds it to
/// the invocation. A host that parses by itself calls lowerParsedUnit().

#ifndef WAKEPROOF_ANALYZER_DRIVER_FRONTEND_H
#define WAKEPROOF_ANALYZER_DRIVER_FRONTEND_H

#include "analyzer/driver/Command.h"
#include "analyzer/driver/ModelPreamble.h"
#include "analyzer/driver/SourceFileSystem.h"
#include "analyzer/lower/Lower.h"

#include <memory>
#include <optional>

namespace clang {
class CompilerInvocation;
class DiagnosticConsumer;
class SourceManager;
} // namespace clang

namespace wakeproof {

struct ParseOptions {
  LowerOptions::EntryChoice Entries = LowerOptions::MainOrClients;
  /// See LowerOptions.
  bool KeepExternal = false;
  const ApiTable *UserModels = nullptr;
  /// A module names the files below this canonical folder relative to it, and
  /// so is the same in every checkout. All other names are absolute.
  std::string SourceRoot;
  /// For a process that ends after one file.
  bool LeaksMemory = false;
};

struct LoweredFile {
  ir::Module Module;
  /// The file and its headers, but for system headers. Canonical and sorted.
  std::vector<std::string> UserFiles;
  /// One of them changes a macro on which the system's headers depend.
  bool ConfiguresLibrary = false;
};

/// The invocation has the models injected, skips function bodies, warns of
/// nothing and writes no file. Enters the command's directory in \p FS.
llvm::Expected<std::shared_ptr<clang::CompilerInvocation>>
buildInvocation(const Command &C, const ParseOptions &Options,
                const FileSystemRef &FS);

/// Makes a host's invocation into one as buildInvocation() returns.
void prepareInvocation(clang::CompilerInvocation &Invocation,
                       const ParseOptions &Options);

/// Nothing if the file does not compile: \p Diagnostics has heard why.
std::optional<LoweredFile>
lowerInvocation(std::shared_ptr<clang::CompilerInvocation> Invocation,
                const ParseOptions &Options, const FileSystemRef &FS,
                clang::DiagnosticConsumer &Diagnostics);

/// Reads a file of any FileKind. An error holds Clang's messages as it would
/// print them, or one in the same form.
llvm::Expected<LoweredFile> lowerFile(const Command &C,
                                      const ParseOptions &Options,
                                      FileSystemRef FS, bool UsesColor = false,
                                      const ModelPreamble *Models = nullptr);

/// See LoweredFile. The files of a preamble are not among them.
std::vector<std::string> userFilesOf(const clang::SourceManager &Sources);

/// For HandleTranslationUnit.
LoweredFile lowerParsedUnit(clang::Sema &S, const ParseOptions &Options);

} // namespace wakeproof

#endif
