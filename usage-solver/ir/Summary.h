/// \file
/// A summary is a module in a compact binary form, for caches and for `link`.
/// It has a version and a checksum, and the same module always gives the same
/// bytes. Summary.cpp describes the layout.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_SUMMARY_H
#define WAKEPROOF_USAGE_SOLVER_IR_SUMMARY_H

#include "usage-solver/ir/IR.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace wakeproof::ir {

/// Raise it when the layout, or the meaning of an op or a mode, changes. Ops
/// and modes are stored by name, so adding or reordering them needs no change.
constexpr uint32_t SummaryVersion = 2;
/// Summaries from this version on can be read.
constexpr uint32_t OldestSummaryVersion = 1;
constexpr size_t SummaryHeaderSize = 20;

/// The bytes depend neither on the numbering of symbols nor on unused ones.
void writeSummary(const Module &M, llvm::raw_ostream &OS);

/// Takes any bytes. A module that comes back passes verify(), and is upgraded
/// if its version is an earlier one. Errors start with `File`.
llvm::Expected<Module> readSummary(llvm::StringRef Bytes, llvm::StringRef File);

/// Writes a valid header and then `Payload`. Tests use it to get malformed
/// input past the checksum.
void sealSummary(llvm::StringRef Payload, llvm::raw_ostream &OS);

} // namespace wakeproof::ir

#endif
