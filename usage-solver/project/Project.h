/// \file
/// A linked module as the analysis of sites sees it: functions by number, and
/// what each address in their code is a part of.
///
/// A *variable* is a global, or a field that has a name in the source. A hidden
/// field, such as the pointer inside a std::unique_ptr, counts as part of the
/// variable around it.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_PROJECT_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_PROJECT_H

#include "usage-solver/slice/ModuleView.h"

#include "llvm/ADT/Sequence.h"

namespace wakeproof::sites {

/// An index into the module's functions.
using FunctionId = uint32_t;
constexpr FunctionId NoFunction = ~0U;

/// One instruction of the project.
struct CodePoint {
  FunctionId Function = NoFunction;
  ir::Label At = 0;

  uint64_t key() const { return uint64_t(Function) << 32 | At; }
  explicit operator bool() const { return Function != NoFunction; }
  auto operator<=>(const CodePoint &) const = default;
};

/// What an address is computed from, as far as one function's code shows.
struct Holder {
  enum Sort : uint8_t { Constant, Variable, Register };
  Sort Kind = Constant;
  /// A symbol or a register.
  uint32_t Id = 0;
  /// The address was read from the holder, and does not lie inside it.
  bool IsIndirect = false;
};

class Project {
public:
  /// Unless \p IsLibrary, the module is a whole program: no code outside it
  /// calls its functions.
  Project(const ir::Module &M, bool IsLibrary);

  const ir::Module &module() const { return View.module(); }
  const ModuleView &view() const { return View; }
  bool isLibrary() const { return IsLibrary; }

  size_t size() const { return module().Functions.size(); }
  auto functions() const { return llvm::seq<FunctionId>(0, size()); }
  FunctionId idOf(ir::Symbol Name) const;
  const ir::Function &function(FunctionId F) const {
    return module().Functions[F];
  }
  const Body &body(FunctionId F) const;
  const ir::Instr &instr(CodePoint P) const {
    return body(P.Function).Code[P.At];
  }
  bool isInLoop(CodePoint P) const;
  /// The function that \p Call names, or NoFunction.
  FunctionId directCallee(const ir::Instr &Call) const;

  bool hasFlag(FunctionId F, uint32_t Flags) const {
    return function(F).Flags & Flags;
  }
  /// A model or the standard library.
  bool isModel(FunctionId F) const { return hasFlag(F, ir::Library); }
  /// Written by the user, so that it can hold a site.
  bool isUsers(FunctionId F) const {
    return !hasFlag(F, ir::Library | ir::ThirdParty | ir::Stub);
  }
  /// Whether code outside the project may call \p F by name.
  bool isExported(FunctionId F) const {
    return IsLibrary && isUsers(F) && !hasFlag(F, ir::Internal);
  }
  /// The register that holds `this`, if \p F is a method.
  std::optional<ir::Reg> thisOf(FunctionId F) const;

  /// The FieldFlags of \p Field.
  uint8_t fieldFlags(ir::Symbol Field) const { return FieldFlags[Field]; }
  bool isVariableField(ir::Symbol Field) const {
    return !(FieldFlags[Field] & (ir::HiddenField | ir::ArrayElements));
  }

  /// How many fields with a name the class of \p Field has.
  unsigned numSiblings(ir::Symbol Field) const;
  ir::Symbol elementsField() const { return Elements; }
  /// Whether \p Global is the models' or the lowering's own.
  bool isModelState(ir::Symbol Global) const;
  /// Whether \p Global is where the lowering keeps a thread's exceptions.
  bool isExceptionState(ir::Symbol Global) const;

  llvm::StringRef name(FunctionId F) const {
    return View.text(function(F).DisplayName);
  }
  /// What the source calls the parameter \p R, or nothing.
  llvm::StringRef parameterName(FunctionId F, ir::Reg R) const;
  /// "Class::field" or the name of a global.
  std::string qualifiedName(ir::Symbol Variable) const;
  /// The field or the global alone.
  llvm::StringRef shortName(ir::Symbol Variable) const;
  SourcePlace place(CodePoint P) const { return View.place(instr(P).Loc); }

  /// Looks through the copies that lead to \p Value.
  static ir::Operand resolve(const Body &Code, ir::Operand Value);
  /// The one instruction that gives \p Value, or null.
  static const ir::Instr *definition(const Body &Code, ir::Operand Value);
  Holder holderOf(const Body &Code, ir::Operand Address) const;
  /// The same for the target of a write, which may be a part that a model has
  /// returned, such as the element of a vector.
  Holder targetOf(const Body &Code, ir::Operand Address) const;
  /// The parameter through which that write goes, or NoReg.
  ir::Reg parameterWritten(const Body &Code, ir::Operand Address) const;
  /// The register at the start of the fields and offsets that lead to \p
  /// Address, or NoReg.
  static ir::Reg baseOf(const Body &Code, ir::Operand Address);

private:
  /// It builds each body when that is first asked for.
  mutable ModuleView View;
  bool IsLibrary;
  mutable std::vector<const Body *> Bodies;
  std::vector<uint8_t> FieldFlags;
  llvm::StringMap<unsigned> FieldsByOwner;
  ir::Symbol Elements = 0;
};

} // namespace wakeproof::sites

#endif
