/// \file
/// Sorts locks and condition variables into classes. A class is a field, a
/// global, or an allocation. An object behind a pointer belongs to each class
/// that the project may store into that pointer.
///
/// Two paths with no class in common never lead to one object.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_OBJECTCLASSES_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_OBJECTCLASSES_H

#include "usage-solver/typing/SiteTable.h"

namespace wakeproof::sites {

using ClassId = uint32_t;
/// In ascending order, and never empty.
using ClassSet = llvm::SmallVector<ClassId, 2>;

bool overlap(const ClassSet &A, const ClassSet &B);

struct ObjectClass {
  std::string Name;
  /// Code outside the project may have its objects too.
  bool IsForeign = false;
  /// All its objects are one.
  bool IsSingle = false;
  /// Other files can name it.
  bool IsVisible = false;
  bool IsInitializedPlain = false;
  /// Some initializer makes it recursive, error-checking or fair to writers.
  bool IsInitializedOtherwise = false;
};

class ObjectClasses {
public:
  ObjectClasses(const Typing &Types, const SiteTable &Sites);

  /// Of a path in the terms of \p F.
  const ClassSet &of(FunctionId F, TermId Path) const;
  const ClassSet &of(const Operation &Op) const {
    return of(Types.functionOf(Op.Chain), Op.Object);
  }
  const ClassSet &of(const Hold &H) const {
    return of(Types.functionOf(H.Chain), H.Lock);
  }
  /// Of the condition variable in the event that \p Use names, or else as of().
  const ClassSet &of(const NamedOperation &Use) const;

  size_t size() const { return Classes.size(); }
  const ObjectClass &operator[](ClassId Id) const { return Classes[Id]; }
  /// Whether the mutex at \p Path may have another kind than the default.
  bool mayHaveKind(FunctionId F, TermId Path) const;
  /// Whether all its initializers give it one.
  bool surelyHasKind(FunctionId F, TermId Path) const;

private:
  ClassId variableClass(ir::Symbol Variable) const;
  ClassId pointClass(CodePoint Where, llvm::StringRef Name) const;
  void addOrigins(const Origins &From, ClassSet &Set) const;
  ClassSet classify(FunctionId F, TermId Path, bool ByAnyVariable) const;
  ClassSet classifyRoot(FunctionId F, TermId Root) const;
  void addKind(FunctionId F, const Operation &Set);

  const Typing &Types;
  const ProjectFacts &Facts;
  const SiteTable &Sites;
  /// Classes are numbered as they are first asked for.
  mutable std::deque<ObjectClass> Classes;
  mutable llvm::DenseMap<ir::Symbol, ClassId> ByVariable;
  mutable llvm::DenseMap<uint64_t, ClassId> ByPoint;
  mutable std::map<ir::Symbol, ClassSet> ByPointer;
  mutable std::map<std::tuple<FunctionId, TermId, bool>, ClassSet> Known;
  /// Mutexes that get a kind before they are stored where a site finds them.
  std::vector<TermId> UnplacedKinds;
};

} // namespace wakeproof::sites

#endif
