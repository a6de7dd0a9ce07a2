/// \file
/// What the project's initializers and stores can put into each field and
/// global. A witness that starts from an unknown state assumes no other value.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_VARIABLES_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_VARIABLES_H

#include "usage-solver/project/Calls.h"

namespace wakeproof::sites {

struct VariableFacts {
  /// The constants that are stored into it. Memory starts as 0, too.
  llvm::SmallVector<int64_t, 2> Constants;
  /// Those of them that a constructor or initializer stores.
  llvm::SmallVector<int64_t, 1> InitialValues;
  /// The instructions that change it or a hidden part of it after its object is
  /// made.
  std::vector<CodePoint> Writers;
  /// A constant is added to it, or taken from it.
  bool IsIncremented = false;
  bool IsDecremented = false;
  /// It counts the threads that are at some work: whatever raises it lowers it
  /// again before it returns.
  bool IsBracketed = false;
  /// It also gets values that are computed in another way.
  bool IsComputed = false;
  /// The destructor of a guard reads it to find or to release its lock.
  bool IsGuardState = false;

  /// Whether it keeps the value that its object was made with.
  bool isStable() const { return Writers.empty(); }
  bool isCounter() const { return IsIncremented || IsDecremented; }
};

class Variables {
public:
  Variables(const Project &Code, const Calls &Graph);

  /// For a global or any field, hidden ones included.
  const VariableFacts &operator[](ir::Symbol Variable) const;
  /// The functions that may change \p Variable, themselves or through calls.
  const llvm::BitVector &writing(ir::Symbol Variable) const;

private:
  void addWrite(CodePoint Write, ir::Operand Address, const ir::Operand *Value);
  bool initializes(FunctionId F, ir::Operand Address) const;
  bool isBracketed(ir::Symbol Counter) const;
  void addGuardState(FunctionId F, unsigned Depth);

  const Project &Code;
  const Calls &Graph;
  llvm::DenseSet<FunctionId> Initializers;
  /// For each counter, the functions that raise it and those that lower it.
  std::map<ir::Symbol, std::array<std::vector<FunctionId>, 2>> Steps;
  llvm::DenseMap<ir::Symbol, VariableFacts> Facts;
  mutable std::map<ir::Symbol, llvm::BitVector> Writing;
};

} // namespace wakeproof::sites

#endif
