/// \file
/// Sets of markings, as and/or trees of linear constraints over places.

#ifndef WAKEPROOF_PETRI_FORMULA_H
#define WAKEPROOF_PETRI_FORMULA_H

#include "petri/Firing.h"

namespace wakeproof::petri {

struct Term {
  PlaceId Place = 0;
  int64_t Factor = 1;

  auto operator<=>(const Term &) const = default;
};

/// A weighted sum of token counts.
using Sum = llvm::SmallVector<Term, 2>;

struct Formula {
  enum KindType : uint8_t { AtLeast, AtMost, Exactly, And, Or };

  /// The default is the empty conjunction, which every marking satisfies.
  KindType Kind = And;
  /// A constraint compares Terms with Constant.
  Sum Terms;
  int64_t Constant = 0;
  std::vector<Formula> Operands;

  static Formula atLeast(Sum Terms, int64_t Constant) {
    return {AtLeast, std::move(Terms), Constant, {}};
  }
  static Formula atMost(Sum Terms, int64_t Constant) {
    return {AtMost, std::move(Terms), Constant, {}};
  }
  static Formula exactly(Sum Terms, int64_t Constant) {
    return {Exactly, std::move(Terms), Constant, {}};
  }
  static Formula marked(PlaceId P, int64_t Tokens = 1) {
    return atLeast({Term{P, 1}}, Tokens);
  }
  static Formula empty(PlaceId P) { return atMost({Term{P, 1}}, 0); }
  static Formula allOf(std::vector<Formula> Operands) {
    return {And, {}, 0, std::move(Operands)};
  }
  static Formula anyOf(std::vector<Formula> Operands) {
    return {Or, {}, 0, std::move(Operands)};
  }

  /// The markings that enable \p T.
  static Formula enabled(const Transition &T);
  /// The markings that enable no transition.
  static Formula dead(const Net &N);

  bool isConstraint() const { return Kind != And && Kind != Or; }
  Formula negated() const;
  bool holds(const Marking &M) const;
};

} // namespace wakeproof::petri

#endif
