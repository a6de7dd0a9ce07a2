/// \file
/// The abstract syntax tree of a `.proc` file.
///
/// Invariant: its names point into the text, which must outlive it.

#ifndef WAKEPROOF_USAGE_SOLVER_PROC_PROCESS_H
#define WAKEPROOF_USAGE_SOLVER_PROC_PROCESS_H

#include "llvm/ADT/StringRef.h"
#include "llvm/ADT/Twine.h"
#include "llvm/Support/Error.h"

#include <cstdint>
#include <vector>

namespace wakeproof::proc {

/// From 1. Columns count bytes of UTF-8, as Clang's do.
struct Position {
  uint32_t Line = 1;
  uint32_t Column = 1;
};

inline llvm::Error errorAt(llvm::StringRef File, Position Where,
                           const llvm::Twine &Why) {
  return llvm::createStringError(File + ":" + llvm::Twine(Where.Line) + ":" +
                                 llvm::Twine(Where.Column) + ": error: " + Why);
}

struct Identifier {
  llvm::StringRef Text;
  Position Where;
};

struct Expr {
  enum Sort : uint8_t {
    Integer,
    Variable,
    Choice,
    Self,
    Alive,
    Not,
    Negate,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
  };
  Sort Kind = Integer;
  /// The variable, the digits or the operator.
  Identifier Token;
  int64_t Value = 0;
  std::vector<Expr> Operands;
};

struct Command;

/// A list and not a chain, so that length costs no stack. An If or a Call is
/// always the last command; after any other last command the thread is done.
using Process = std::vector<Command>;

struct Command {
  enum Sort : uint8_t {
    Acquire,
    Release,
    Wait,
    Notify,
    NotifyAll,
    Idle,
    Yield,
    Cooperate,
    Await,
    Generate,
    Broadcast,
    Get,
    Join,
    Detach,
    Suspend,
    Resume,
    Terminate,
    Spin,
    Limit,
    New,
    Fork,
    TryFork,
    Atomic,
    If,
    Call,
  };
  Sort Kind = Idle;
  Position Where;
  /// What New, Get or a fork binds, or what Call calls.
  Identifier Name;
  /// An action's arguments, an If's condition, or a Call's arguments.
  std::vector<Expr> Args;
  /// The forked or atomic process, or the branch after `then`.
  Process Body;
  Process Else;

  bool forks() const { return Kind == Fork || Kind == TryFork; }
  /// Then it binds Outcome, and an If on that may follow.
  bool mayFail() const {
    return Kind == TryFork || Kind == Get ||
           ((Kind == Await || Kind == Join) && Args.size() == 2);
  }
};

/// Whether the last command succeeded. No variable can be called so.
constexpr llvm::StringLiteral Outcome = "then";

struct Definition {
  Identifier Name;
  std::vector<Identifier> Params;
  Process Body;
};

struct Program {
  std::vector<Definition> Definitions;
  Definition Main;
};

} // namespace wakeproof::proc

#endif
