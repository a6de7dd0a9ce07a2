/// \file
/// The part of a linked module that an entry's verdict can depend on.

#ifndef WAKEPROOF_ANALYZER_DRIVER_REACH_H
#define WAKEPROOF_ANALYZER_DRIVER_REACH_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/BitVector.h"

namespace wakeproof {

/// An entry reaches each function, global and class that it names, directly or
/// not, and each global that has an initializer. The solver is given just that
/// part, so equal digests mean equal verdicts.
class Reach {
public:
  /// \p M must outlive this.
  explicit Reach(const ir::Module &M);

  /// The symbols that \p E reaches, file names included.
  llvm::BitVector of(const ir::Entry &E) const;

  /// A module with the sole entry \p E and the parts that \p Reached names.
  ir::Module extract(const ir::Entry &E, const llvm::BitVector &Reached) const;

  /// Stands for what extract() returns, and is much cheaper when entries share
  /// their code. Of lines and columns, only their order counts.
  std::string digest(const ir::Entry &E, const llvm::BitVector &Reached);

  /// All locations in what extract() returns. Under equal digests they
  /// correspond, position for position.
  std::vector<ir::Location> locations(const ir::Entry &E,
                                      const llvm::BitVector &Reached) const;

private:
  const ir::Module &M;
  /// For each symbol, those in the parts of that name.
  std::vector<std::vector<ir::Symbol>> Mentions;
  /// For each symbol, the digest of the parts of that name.
  std::vector<std::string> Digests;
};

} // namespace wakeproof

#endif
