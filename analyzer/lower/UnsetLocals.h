/// \file
/// Finds the local variables that some path reads before it sets them. One
/// whose address is taken counts as set from there on.

#ifndef WAKEPROOF_ANALYZER_LOWER_UNSETLOCALS_H
#define WAKEPROOF_ANALYZER_LOWER_UNSETLOCALS_H

#include "clang/AST/Decl.h"
#include "llvm/ADT/DenseSet.h"

namespace wakeproof::lower {

llvm::DenseSet<const clang::VarDecl *>
findUnsetLocals(const clang::FunctionDecl *Function);

} // namespace wakeproof::lower

#endif
