/// \file
/// The spellings that the printer and the parser of the text form share:
/// sigils, flags and kinds of entry. Those of ops and modes are in OpTable.h.
/// The verifier refuses a function flag that has no spelling here.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_SYNTAX_H
#define WAKEPROOF_USAGE_SOLVER_IR_SYNTAX_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/StringExtras.h"

namespace wakeproof::ir::syntax {

constexpr unsigned Version = 1;

constexpr std::pair<Operand::Sort, char> Sigils[] = {
    {Operand::Function, '@'}, {Operand::Global, '$'}, {Operand::Class, '#'}};

constexpr std::pair<FunctionFlags, llvm::StringLiteral> FunctionFlagNames[] = {
    {Library, "library"},
    {Stub, "stub"},
    {Mergeable, "mergeable"},
    {Foreign, "foreign"},
    {Constructor, "constructor"},
    {Destructor, "destructor"},
    {Internal, "internal"},
    {ThirdParty, "third_party"},
    {Synthetic, "synthetic"},
    {Method, "method"},
    {ReturnsObject, "returns_object"},
    {ExpectsLock, "expects_lock"},
    {Unreferenced, "unreferenced"}};

constexpr std::pair<Entry::Sort, llvm::StringLiteral> EntryKindNames[] = {
    {Entry::Main, "main"},
    {Entry::Process, "process"},
    {Entry::Client, "client"}};

/// A name made of these needs no quotes after a sigil.
inline bool isWordCharacter(char C) {
  return llvm::isAlnum(C) || C == '_' || C == '.';
}

} // namespace wakeproof::ir::syntax

#endif
