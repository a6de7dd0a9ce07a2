/// \file
/// Classes of memory cells, for a field-sensitive points-to analysis by
/// unification, after Steensgaard. Fields are kept apart; the elements of an
/// array are not.
///
/// Invariants:
/// 1. Two addresses that may be equal are in one class.
/// 2. A class has one content and one class for each field, so uniting two
///    classes unites those too.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_ALIASES_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_ALIASES_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <deque>
#include <optional>

namespace wakeproof {

using AliasClass = uint32_t;
constexpr AliasClass NoClass = ~0U;

class Aliases {
public:
  AliasClass create();
  AliasClass find(AliasClass C);
  void unify(AliasClass A, AliasClass B);
  size_t size() const { return Nodes.size(); }

  AliasClass field(AliasClass C, ir::Symbol Name);
  /// The class of what the cells of \p C hold.
  AliasClass content(AliasClass C);

  /// A function or class operand is among the values of \p C.
  void addCode(AliasClass C, ir::Operand Code);
  llvm::ArrayRef<ir::Operand> code(AliasClass C) { return Nodes[find(C)].Code; }
  /// \p Watcher is woken now, and whenever \p C gains code.
  void watch(AliasClass C, uint32_t Watcher);
  std::optional<uint32_t> nextWoken();

  /// Visits \p C and its fields, and what they hold if \p Deep. It goes no
  /// further from a class for which \p Enter is false, and relies on that to
  /// end.
  void walk(AliasClass C, bool Deep,
            llvm::function_ref<bool(AliasClass)> Enter);

private:
  using FieldList = llvm::SmallVector<std::pair<ir::Symbol, AliasClass>, 0>;
  struct Node {
    AliasClass Content = NoClass;
    /// Sorted by name.
    FieldList Fields;
    llvm::SmallVector<ir::Operand, 0> Code;
    llvm::SmallVector<uint32_t, 0> Watchers;
  };

  void wake(const Node &N);

  std::vector<AliasClass> Parents;
  std::deque<Node> Nodes;
  std::vector<uint32_t> Woken;
};

} // namespace wakeproof

#endif
