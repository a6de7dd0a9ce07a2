/// \file
/// What the project stores where: a field-based, flow-insensitive inclusion
/// analysis. It resolves calls through pointers and std::function, ties joins
/// to forks, and says which objects a pointer can lead to.
///
/// All instances of a field share one node. A container, a smart pointer or a
/// std::function is one with the variable that holds it, and so is whatever a
/// pointer leads to without naming a field.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_VALUEFLOW_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_VALUEFLOW_H

#include "usage-solver/project/InclusionGraph.h"
#include "usage-solver/project/ModelEffects.h"

namespace wakeproof::sites {

/// The functions that a call runs through pointers, itself or inside a model.
struct IndirectCall {
  std::vector<Callable> Targets;
  /// It may also run a function that the project's user supplies.
  bool MayLeave = false;
};

/// A call that starts a thread.
struct ThreadStart {
  CodePoint Fork;
  /// The functions outside the library in which the thread may begin.
  std::vector<FunctionId> Entries;
};

/// Where the values of a pointer come from.
struct Origins {
  /// The variables whose address it may be.
  std::vector<ir::Symbol> Variables;
  /// The allocations, and the calls of functions that return a new object.
  std::vector<CodePoint> Allocations;
  /// The dynamic classes of the objects.
  std::vector<ir::Symbol> Classes;
  /// The methods that pass on their own object.
  std::vector<FunctionId> Receivers;
  /// Otherwise there may be more, from outside or past the budget.
  bool IsComplete = true;
};

class ValueFlow {
public:
  ValueFlow(const Project &Code, const Overriders &Virtuals,
            ModelEffects &Models);

  /// Null if the call at \p Call uses no pointer to a function.
  const IndirectCall *indirectCall(CodePoint Call) const;
  llvm::ArrayRef<ThreadStart> threadStarts() const { return Starts; }
  /// The threads whose handle an argument of \p Call may be or hold.
  std::vector<const ThreadStart *> threadsAt(CodePoint Call) const;
  std::vector<const ThreadStart *> threadsIn(ir::Symbol Variable) const;
  /// Whether \p F is ever used as a value.
  bool isAddressTaken(FunctionId F) const { return IsAddressTaken[F]; }

  /// With \p ToFactories, each call of a function that returns a new object is
  /// an allocation of its own, and classes are not looked for behind it.
  Origins originsOfVariable(ir::Symbol Variable, bool ToFactories) const;
  Origins originsOfRegister(FunctionId F, ir::Reg R, bool ToFactories) const;

private:
  using Node = InclusionGraph::Node;
  enum class Role : uint8_t {
    Value,    ///< Of a register.
    Written,  ///< What is stored through a register.
    Result,   ///< Of a function.
    Contents, ///< Of a variable.
    Address,  ///< Of a variable, with its contents.
    Function, ///< A constant.
    Class,    ///< A constant.
  };
  struct NodeName {
    Role Kind;
    /// A function or a symbol.
    uint32_t Owner;
    ir::Reg Register;
  };
  /// A thread, if Start is set; else a function; else the outside.
  struct Token {
    Callable Value;
    std::optional<uint32_t> Start;
  };
  static constexpr unsigned OutsideToken = 0;

  Node node(Role Kind, uint32_t Owner, ir::Reg Register = 0);
  Node findNode(Role Kind, uint32_t Owner, ir::Reg Register = 0) const;
  Node valueOf(FunctionId F, ir::Operand Value);
  Node writtenThrough(FunctionId F, ir::Operand Address);
  unsigned tokenOf(Callable Value);

  void addFunction(FunctionId F);
  void addCall(CodePoint Call);
  void bind(CodePoint Call, FunctionId Callee);
  void bindModel(CodePoint Call, FunctionId Model);
  void bindLoosely(CodePoint Call, FunctionId Callee);
  bool resolve(CodePoint Call, IndirectCall &Known);
  bool resolve(ThreadStart &Start);
  std::vector<FunctionId> entriesOf(CodePoint Fork);
  llvm::SparseBitVector<> argumentTokens(CodePoint Call) const;
  std::vector<const ThreadStart *>
  threadsAmong(const llvm::SparseBitVector<> &Set) const;

  bool returnsNewObject(FunctionId F, unsigned Depth) const;
  bool isNewObject(FunctionId F, ir::Operand Value, unsigned Depth) const;
  Origins originsOf(Node Start, bool ToFactories) const;

  const Project &Code;
  const Overriders &Virtuals;
  ModelEffects &Models;
  InclusionGraph Graph;
  llvm::DenseMap<std::pair<uint64_t, ir::Reg>, Node> NodeIndex;
  std::vector<NodeName> NodeNames;
  std::vector<Token> Tokens{Token()};
  std::map<Callable, unsigned> TokenIndex;
  std::map<CodePoint, IndirectCall> Indirect;
  /// The nodes of the arguments of each call of a model that needs them.
  llvm::DenseMap<uint64_t, llvm::SmallVector<Node, 2>> Arguments;
  std::vector<ThreadStart> Starts;
  std::vector<bool> IsAddressTaken;
};

} // namespace wakeproof::sites

#endif
