/// \file
/// The project's call graph, and the traits that functions inherit along it.
///
/// A call through a pointer inside a model, as in std::function, is an edge
/// from the code that called the model. So one use of a model says nothing
/// about another.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_CALLS_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_CALLS_H

#include "usage-solver/project/ValueFlow.h"

#include "llvm/ADT/BitVector.h"

namespace wakeproof::sites {

/// What a function or its callees may do.
enum Trait : uint16_t {
  Acquires = 1,
  Releases = 1 << 1,
  /// It waits or joins, or does something that is not understood.
  Blocks = 1 << 2,
  Notifies = 1 << 3,
  /// It says whether a mutex is recursive.
  SetsLockKind = 1 << 4,
  /// It calls a function of the user's that has no body here.
  CallsUnseen = 1 << 5,
  /// It calls a function that the project's user supplies.
  CallsOutside = 1 << 6,
  Yields = 1 << 7,
  /// It reads an atomic or volatile cell.
  Polls = 1 << 8,
  Forks = 1 << 9,
  /// It writes memory other than its own locals.
  Writes = 1 << 10,
  /// A model that calls through a pointer. No other function inherits this.
  Defers = 1 << 11,
  Returns = 1 << 12,
  Throws = 1 << 13,

  Synchronizes = Acquires | Releases | Blocks | Notifies | SetsLockKind,
};

class Calls {
public:
  Calls(const Project &Code, const Overriders &Virtuals, const ValueFlow &Flow);

  /// All that the call at \p Call may run next.
  llvm::SmallVector<FunctionId, 2> targets(CodePoint Call) const;
  /// The calls that may run \p F, except those of synthesized code.
  llvm::ArrayRef<CodePoint> callers(FunctionId F) const { return Callers[F]; }

  uint16_t traits(FunctionId F) const { return Traits[F]; }
  bool has(FunctionId F, uint16_t Any) const { return Traits[F] & Any; }
  uint16_t traitsOfCall(CodePoint Call) const;
  /// Whether \p F has no loop and few instructions, its callees included.
  bool isSmall(FunctionId F) const;
  /// A bit for each parameter through which \p F may write.
  uint32_t writtenParameters(FunctionId F) const { return Written[F]; }
  /// The calls that may run a function of the project's user.
  std::vector<CodePoint> callsOutside() const;
  bool isThreadEntry(FunctionId F) const { return ThreadEntries[F]; }
  /// Whether \p F runs in some thread that the project starts.
  bool runsInOwnThread(FunctionId F) const { return InOwnThread[F]; }

  /// The fields in which models keep a mutex's kind, and in which an attribute
  /// holds it on its way there.
  bool isLockKind(ir::Symbol Field) const { return LockKinds.contains(Field); }
  bool isLockAttribute(ir::Symbol Field) const {
    return LockAttributes.contains(Field);
  }

  /// The functions that are among \p Seeds or may call one.
  llvm::BitVector reaching(llvm::ArrayRef<FunctionId> Seeds) const;
  /// The functions that are among \p Seeds or may be called by one.
  llvm::BitVector reachableFrom(llvm::ArrayRef<FunctionId> Seeds) const;

private:
  void findLockKinds();
  uint16_t ownTraits(FunctionId F, const ir::Instr &I) const;
  /// Returns whether the function's traits have grown.
  bool updateTraits(FunctionId F);
  uint32_t inlinedSize(FunctionId F) const;

  const Project &Code;
  const Overriders &Virtuals;
  const ValueFlow &Flow;
  std::vector<std::vector<CodePoint>> Callers;
  std::vector<uint16_t> Traits;
  std::vector<uint32_t> Written;
  /// 0 until it is known.
  mutable std::vector<uint32_t> Sizes;
  llvm::BitVector ThreadEntries, InOwnThread;
  llvm::DenseSet<ir::Symbol> LockKinds, LockAttributes;
};

} // namespace wakeproof::sites

#endif
