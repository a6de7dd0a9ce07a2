/// \file
/// What a call into the standard library does with functions and arguments.
///
/// The value flow analysis does not look inside models, since all users of
/// std::function or std::vector would meet in their fields. It asks for this
/// summary at each call instead.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_MODELEFFECTS_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_MODELEFFECTS_H

#include "usage-solver/project/Overriders.h"

namespace wakeproof::sites {

/// A function as a value.
struct Callable {
  FunctionId Function = NoFunction;
  /// The hidden field in which a model keeps it, or 0. It tells the `call` of a
  /// std::function from its `dispose`.
  ir::Symbol Field = 0;

  auto operator<=>(const Callable &) const = default;
};

/// Covers the models that the function calls too.
struct ModelEffect {
  /// The functions whose address it takes.
  std::vector<Callable> Mentions;
  /// The fields through which it calls; 0 stands for any other pointer.
  std::vector<ir::Symbol> CalledFields;
  /// The functions outside the library that it calls, except destructors.
  std::vector<FunctionId> Callbacks;
  /// The functions that it starts as threads.
  std::vector<FunctionId> Forks;
  /// A bit for each parameter through which it may write.
  uint32_t Written = 0;
};

class ModelEffects {
public:
  ModelEffects(const Project &Code, const Overriders &Virtuals)
      : Code(Code), Virtuals(Virtuals), Effects(Code.size()) {}

  const ModelEffect &of(FunctionId Model);

private:
  void addCall(FunctionId Model, const ir::Instr &Call, ModelEffect &Effect);
  void addWrite(FunctionId Model, ir::Operand Address,
                ModelEffect &Effect) const;

  const Project &Code;
  const Overriders &Virtuals;
  std::vector<std::unique_ptr<ModelEffect>> Effects;
};

/// The bit of ModelEffect::Written for \p Parameter.
inline uint32_t parameterBit(size_t Parameter) {
  return 1U << std::min<size_t>(Parameter, 31);
}

} // namespace wakeproof::sites

#endif
