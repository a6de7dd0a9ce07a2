/// \file
/// The calling convention, and the values that code uses without naming them.
///
/// A reference is a pointer. A class or array value is an address. The
/// parameters are the place of a class result, `this`, and then the declared
/// ones; the caller builds and destroys those of class type.

#ifndef WAKEPROOF_ANALYZER_LOWER_CALLFRAME_H
#define WAKEPROOF_ANALYZER_LOWER_CALLFRAME_H

#include "analyzer/lower/Emitter.h"

#include "clang/AST/Expr.h"

namespace wakeproof::lower {

/// Counts the place of the result and `this`, but no variadic arguments.
unsigned countParams(const clang::FunctionDecl *Function);

struct CallFrame {
  /// The register of the declared parameter with this index.
  Operand parameter(unsigned Index) const;
  void bind(const clang::OpaqueValueExpr *Placeholder, Operand Value) {
    Placeholders[Placeholder] = Value;
  }

  /// Null in a function that has no declaration.
  const clang::FunctionDecl *Current = nullptr;
  /// Whether this constructor or destructor leaves virtual bases alone.
  bool IsBaseVariant = false;
  /// The number of parameters beyond the declared ones.
  unsigned ExtraParams = 0;
  Operand ResultAddress;
  /// The implicit object parameter: in a lambda, the closure.
  Operand Self;
  /// What `this` means here.
  Operand This;
  /// The aggregate whose default member initializers are running.
  std::optional<Operand> Aggregate;
  /// What a handler's variable is copied from.
  std::optional<Operand> Caught;
  /// The index of the element that an array's copy is at.
  Operand ArrayIndex;
  llvm::DenseMap<const clang::OpaqueValueExpr *, Operand> Placeholders;
};

} // namespace wakeproof::lower

#endif
