/// \file
/// What a register or a cell holds: the interpreter's abstract domain. A value
/// is a definite number or reference, a symbolic input, a time, or lost, which
/// is the top element.
///
/// Invariant: the default value is the integer 0, which also stands for null
/// and for a cell that was never written.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_VALUE_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_VALUE_H

#include <compare>
#include <cstdint>

namespace wakeproof {

/// A sequence of fields and indices. 0 is the empty one.
using PathId = uint32_t;
/// An object that several threads can reach.
using RootId = uint32_t;
/// A root and a path.
using CellId = uint32_t;
/// A cell with a value. 0 says of any cell that it is unset.
using FactId = uint32_t;
/// All that one thread alone knows.
using StateId = uint32_t;
/// Threads that nothing tells apart, or one that something does.
using GroupId = uint32_t;

constexpr CellId NoCell = ~0U;
constexpr StateId NoState = ~0U;
constexpr GroupId NoGroup = ~0U;
constexpr GroupId FirstThread = 0;

struct Value {
  enum Sort : uint8_t {
    Integer,  ///< Data; a text is its number.
    Address,  ///< The path Data in object Root.
    Input,    ///< The input whose range object Root records, plus Data.
    Literal,  ///< The address of character Data of text Root.
    Function, ///< Named Data.
    Class,    ///< Named Data.
    Handle,   ///< Of a thread of group Data.
    Clock,    ///< A time or a span, known by Root unless Data is 1.
    Lost,     ///< Not followed since site Data.
    /// A 0 that was stored, where an unset cell would mean something else.
    StoredZero,
  };
  Sort Kind = Integer;
  /// Root is an index among the thread's own objects, and no RootId.
  bool IsPrivate = false;
  uint32_t Root = 0;
  int64_t Data = 0;

  static Value integer(int64_t N) { return {Integer, false, 0, N}; }
  static Value of(Sort Kind, int64_t Data) { return {Kind, false, 0, Data}; }

  bool isZero() const { return Kind == Integer && Data == 0; }
  bool hasRoot() const {
    return Kind == Address || Kind == Input || (Kind == Clock && Data != 1);
  }
  /// It stands for one thing, and that is neither a number nor null.
  bool isReference() const {
    return Kind == Address || (Kind >= Literal && Kind <= Handle);
  }
  auto operator<=>(const Value &) const = default;
};

} // namespace wakeproof

#endif
