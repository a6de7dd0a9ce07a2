/// \file
/// The parts of setting Clang up that differ between LLVM 19 and 22.

#ifndef WAKEPROOF_ANALYZER_DRIVER_CLANGSETUP_H
#define WAKEPROOF_ANALYZER_DRIVER_CLANGSETUP_H

#include "analyzer/driver/SourceFileSystem.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"

#include <memory>

namespace clang {
class CompilerInstance;
class CompilerInvocation;
class DiagnosticConsumer;
} // namespace clang

namespace wakeproof {

/// Runs Clang's driver. An error holds its first complaint.
llvm::Expected<std::shared_ptr<clang::CompilerInvocation>>
parseCompilerArguments(llvm::ArrayRef<std::string> Arguments,
                       const FileSystemRef &FS);

/// It has its diagnostics engine and its file manager.
std::unique_ptr<clang::CompilerInstance>
createCompiler(std::shared_ptr<clang::CompilerInvocation> Invocation,
               const FileSystemRef &FS, clang::DiagnosticConsumer &Diagnostics);

/// What Clang would print for the diagnostics that \p Run gives its argument.
std::string
captureDiagnostics(bool UsesColor,
                   llvm::function_ref<void(clang::DiagnosticConsumer &)> Run);

} // namespace wakeproof

#endif
