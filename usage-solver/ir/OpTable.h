/// \file
/// The name and the shape of each op. The text form, summaries and the verifier
/// all go by this table, so a new op or mode needs one line there.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_OPTABLE_H
#define WAKEPROOF_USAGE_SOLVER_IR_OPTABLE_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/ArrayRef.h"

#include <optional>

namespace wakeproof::ir {

constexpr unsigned AnyNumber = ~0U;

struct OpInfo {
  Op Opcode;
  llvm::StringRef Name;
  unsigned MinArgs = 0;
  unsigned MaxArgs = 0;
  /// Space-separated names of the values of Mode, from 0 up.
  llvm::StringRef Modes;
  /// Or those of its bits, from the lowest up.
  llvm::StringRef Flags;

  bool allowsMode(uint8_t Mode) const;
};

llvm::ArrayRef<OpInfo> allOps();
/// Null if the table lacks the op.
const OpInfo *infoOf(Op Opcode);

/// Such as "binary.add" or "load.polled.quiet". What has no name is shown as a
/// number, which parseMnemonic() refuses.
std::string mnemonic(Op Opcode, uint8_t Mode);
std::optional<std::pair<Op, uint8_t>> parseMnemonic(llvm::StringRef Text);

} // namespace wakeproof::ir

#endif
