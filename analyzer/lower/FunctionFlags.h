/// \file
/// Reads off a declaration the facts that ir::FunctionFlags records.

#ifndef WAKEPROOF_ANALYZER_LOWER_FUNCTIONFLAGS_H
#define WAKEPROOF_ANALYZER_LOWER_FUNCTIONFLAGS_H

#include "analyzer/lower/Origin.h"

namespace wakeproof::lower {

bool hasThis(const clang::FunctionDecl *Function);
/// Whether only the project can call the function by name.
bool isInternal(const clang::FunctionDecl *Function);

/// Returns Library, ThirdParty, or nothing for a declaration of the user's.
uint32_t originFlags(const clang::Decl *D, Origins &Origin);
/// Returns those of Method and ReturnsObject that apply.
uint32_t parameterFlags(const clang::FunctionDecl *Function);
/// Returns parameterFlags(), and those of Constructor, Destructor and
/// ExpectsLock that apply.
uint32_t declarationFlags(const clang::FunctionDecl *Function);

} // namespace wakeproof::lower

#endif
