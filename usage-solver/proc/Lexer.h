/// \file
/// Cuts the text of a `.proc` file into tokens.
///
/// Invariant: it never fails. What is no token becomes a Stray one, for the
/// parser to report.

#ifndef WAKEPROOF_USAGE_SOLVER_PROC_LEXER_H
#define WAKEPROOF_USAGE_SOLVER_PROC_LEXER_H

#include "usage-solver/proc/Process.h"

namespace wakeproof::proc {

struct Token : Identifier {
  enum Sort : uint8_t { Word, Number, Punctuation, Stray, End };
  Sort Kind = End;
};

class Lexer {
public:
  /// Takes valid UTF-8.
  explicit Lexer(llvm::StringRef Text) : Rest(Text) {}

  /// Skips comments. The End token stands just after the last one before it.
  Token next();

private:
  llvm::StringRef take(size_t Size);

  llvm::StringRef Rest;
  Position Here;
};

} // namespace wakeproof::proc

#endif
