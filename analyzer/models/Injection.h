/// \file
/// How a unit is parsed so that the models can stand in for its libraries.

#ifndef WAKEPROOF_ANALYZER_MODELS_INJECTION_H
#define WAKEPROOF_ANALYZER_MODELS_INJECTION_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace clang {
class CompilerInvocation;
class Decl;
} // namespace clang

namespace wakeproof {

/// Files whose path starts with this are models, and exist only in memory.
constexpr llvm::StringLiteral ModelDirectory = "/<wakeproof>/";

/// Makes the unit start with the models. Call it once on each invocation, after
/// its macros are set, and both to build a preamble and to use it. The buffer
/// that it remaps is owned as RetainRemappedFileBuffers says.
void injectModels(clang::CompilerInvocation &Invocation);

/// The text of all models, for cache keys and for hosts that own the
/// invocation.
llvm::StringRef modelSource();

/// For ASTConsumer::shouldSkipFunctionBody: whether lowering never reads the
/// body of this function or function template.
bool shouldSkipBody(const clang::Decl *D);

} // namespace wakeproof

#endif
