/// \file
/// Symbolic values, hash-consed so that equal terms have equal numbers.
///
/// A *path* is a term that is an address: a root, then fields, elements and the
/// contents of pointers. Each constructor simplifies, so a constant expression
/// is always an Integer.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_TERMS_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_TERMS_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <deque>
#include <optional>

namespace wakeproof::sites {

using TermId = uint32_t;
constexpr TermId NoTerm = 0;

enum class TermKind : uint8_t {
  Integer,
  Function,  ///< Value is its link name.
  Class,     ///< Value is its link name.
  Literal,   ///< Value is its text.
  Global,    ///< The address of the global Value.
  Parameter, ///< Number Value of the function being typed.
  Object,    ///< The address of an object that was made on the way.
  Unknown,   ///< A value that is not followed.
  Field,     ///< The field Value of Left; with Mode 1, the object around Left.
  Element,   ///< Left moved by Right elements.
  Contents,  ///< What the cell at Left held at the start.
  Reread,    ///< The value Left, unless another thread or a callee changed it.
  Binary, ///< Left BinaryOp(Mode) Right. Of comparisons, only Eq, Lt and ULt.
  Wrap,   ///< Left cut to Value bits; Mode 1 extends the sign.
};

struct Term {
  TermKind Kind = TermKind::Integer;
  uint8_t Mode = 0;
  /// The number of nodes, up to 255.
  uint8_t Size = 1;
  /// It mentions Terms::lost().
  bool IsLost = false;
  /// One more than the last label at which a part of it arises, or 0 if it
  /// speaks only of parameters and globals.
  uint32_t Birth = 0;
  TermId Left = NoTerm;
  TermId Right = NoTerm;
  int64_t Value = 0;
};

class Terms {
public:
  Terms();

  const Term &operator[](TermId T) const { return All[T]; }
  TermKind kind(TermId T) const { return All[T].Kind; }
  std::optional<int64_t> integerOf(TermId T) const;

  TermId integer(int64_t N) { return intern({.Value = N}); }
  /// For any operand but a register.
  TermId constant(ir::Operand Value);
  TermId parameter(unsigned Index);
  /// An Object, Unknown or Reread that arises at \p At. \p Number and \p Inner
  /// tell those of one label apart.
  TermId local(TermKind Kind, ir::Label At, int64_t Number = 0,
               TermId Inner = NoTerm);
  /// Stands in a path for a part that has been forgotten.
  TermId lost() const { return Lost; }

  TermId field(TermId Base, ir::Symbol Name, bool IsOutward = false);
  TermId element(TermId Base, TermId Index);
  TermId contents(TermId Address);
  TermId binary(ir::BinaryOp Operator, TermId A, TermId B);
  TermId wrap(TermId A, unsigned Bits, bool IsSigned);
  TermId isZero(TermId A) { return binary(ir::BinaryOp::Eq, A, integer(0)); }
  /// A term like \p T, but over other operands.
  TermId rebuild(TermId T, TermId Left, TermId Right);
  /// Replaces each outermost part for which \p Replace gives a term.
  TermId rewrite(TermId T, llvm::function_ref<TermId(TermId)> Replace);

  /// \p T without the doubt that a Reread casts on it. Paths have none.
  TermId settled(TermId T);
  /// Whether \p T is 0 or 1.
  bool isCondition(TermId T) const;
  /// Whether \p T is an address, a function or a class, and so never 0.
  bool isNeverNull(TermId T) const;
  /// The term at the start of the fields and elements that lead to \p Address.
  TermId objectOf(TermId Address) const;
  /// \p Address with lost() for its indices, and for the object that has it.
  TermId withoutObject(TermId Address);
  /// As objectOf(), but also through pointers.
  TermId rootOf(TermId Path) const;
  /// Whether \p Part is \p Path or lies on the way to it.
  bool startsWith(TermId Path, TermId Part) const;
  /// The field or global that \p Address selects last, or 0.
  ir::Symbol cellOf(TermId Address) const;
  /// Whether two paths may be one address, by their last fields alone.
  bool mayAlias(TermId A, TermId B) const;
  /// The same, where one of them goes through a pointer that was read. Two
  /// arguments are taken to be different objects.
  bool mayAliasThroughPointer(TermId A, TermId B) const;

private:
  TermId intern(Term New);
  TermId equal(TermId A, TermId B);
  TermId sum(TermId A, int64_t N);
  /// Splits an address into an array and an index, or a number into a term and
  /// a constant.
  std::pair<TermId, TermId> split(TermId T);

  std::deque<Term> All;
  llvm::DenseMap<std::tuple<uint64_t, uint64_t, uint64_t>, TermId> Index;
  TermId Lost;
};

} // namespace wakeproof::sites

#endif
