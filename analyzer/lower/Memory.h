/// \file
/// Emits accesses to cells, and copies, clears, compares and destroys whole
/// objects by their type. It lowers no expressions.

#ifndef WAKEPROOF_ANALYZER_LOWER_MEMORY_H
#define WAKEPROOF_ANALYZER_LOWER_MEMORY_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class MemoryLowering : LoweringPart {
public:
  explicit MemoryLowering(FunctionLowering &F) : LoweringPart(F) {}

  Operand allocate(const llvm::Twine &Name);
  Operand field(Operand Object, const clang::FieldDecl *Field);
  /// Steps to a field that the lowering adds, and that messages never name.
  Operand hiddenField(Operand Object, llvm::StringRef Name);
  Operand dynamicClassField(Operand Object);
  Operand elements(Operand Array);

  /// \p Type, which may be null, decides the access flags.
  Operand load(Operand Address, clang::QualType Type = {});
  void store(Operand Address, Operand Value, clang::QualType Type = {});
  void havoc(Operand Address, bool AsInput = false, clang::QualType Type = {});
  /// Sets the dynamic class, if the type has one.
  void storeClass(Operand Object, clang::QualType Type);
  /// Whether storeConstant() loses nothing of \p Value.
  bool isPlainConstant(const clang::APValue &Value, clang::QualType Type) const;
  void storeConstant(Operand Address, const clang::APValue &Value,
                     clang::QualType Type);

  void copy(Operand To, Operand From, clang::QualType Type);
  void clear(Operand Address, clang::QualType Type);
  /// Yields 1 if two objects hold the same values, part by part.
  Operand compareObjects(Operand Left, Operand Right, clang::QualType Type);
  void destroy(Operand Address, clang::QualType Type, bool AsBase = false);
  /// Emits a loop over 0 .. Count - 1, which is unrolled if it is short.
  void forEachIndex(Operand Count, llvm::function_ref<void(Operand)> Lower);
};

} // namespace wakeproof::lower

#endif
