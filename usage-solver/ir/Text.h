/// \file
/// The IR as text, for people and for tests. Parsing what was printed gives the
/// same module, but for the numbering of its symbols. docs/ir.md describes the
/// form.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_TEXT_H
#define WAKEPROOF_USAGE_SOLVER_IR_TEXT_H

#include "usage-solver/ir/IR.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace wakeproof::ir {

/// Prints everything that parse() needs to rebuild the module, but for the
/// numbering of its symbols. The module need not pass verify().
void print(const Module &M, llvm::raw_ostream &OS);
void print(const Function &F, const SymbolTable &Symbols,
           llvm::raw_ostream &OS);
/// Prints neither a location nor a newline.
void print(const Instr &I, const SymbolTable &Symbols, llvm::raw_ostream &OS);

/// Reads and verifies a module. Errors start with `File`.
llvm::Expected<Module> parse(llvm::StringRef Text, llvm::StringRef File);

} // namespace wakeproof::ir

#endif
