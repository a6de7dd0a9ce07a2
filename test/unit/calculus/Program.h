/// \file
/// Programs of the calculus as the reference implementations see them. Nothing
/// here comes from the solver, which gets a program as text.

#ifndef WAKEPROOF_TEST_UNIT_CALCULUS_PROGRAM_H
#define WAKEPROOF_TEST_UNIT_CALCULUS_PROGRAM_H

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace wakeproof::calculus {

/// The same variables are in scope everywhere: three objects, and the number
/// `n`, which is 0 in main. So any term can stand in for any other.
constexpr int NumVariables = 3;
using PerVariable = std::array<int, NumVariables>;

struct Term {
  enum Sort {
    Done,
    Acq,
    Rel,
    Wait,
    Notify,
    NotifyAll,
    Idle,
    Yield,
    New,
    Fork,
    IfFree,     ///< `if *`
    IfConstant, ///< `if Number`
    IfPositive, ///< `if n > 0`
    IfSame,     ///< `if Variable == Number`, where Number is a variable too
    Call,
  };
  /// Values of a Call's Number that stand for `n` and for `n - 1`.
  static constexpr int Keep = -1, Decrement = -2;

  Sort Kind = Done;
  int Variable = 0;
  /// The continuation, the branch after `then`, or the body that is called.
  int Next = 0;
  /// The forked term, or the branch after `else`.
  int Other = 0;
  int Number = 0;
  PerVariable Args = {0, 1, 2};

  bool operator==(const Term &) const = default;
};

struct Program {
  /// Term 0 is `done`.
  std::vector<Term> Terms{Term()};
  int Main = 0;

  int add(const Term &T) {
    Terms.push_back(T);
    return static_cast<int>(Terms.size()) - 1;
  }
  std::string text() const;
};

/// Drops terms for as long as the program still fails.
Program shrink(Program P, const std::function<bool(const Program &)> &Fails);

} // namespace wakeproof::calculus

#endif
