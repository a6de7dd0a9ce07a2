#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {

LoweringPart::LoweringPart(FunctionLowering &F)
    : F(F), Unit(F.Unit), Context(F.Context), Code(F.Code) {}

void FunctionLowering::moveTo(SourceLocation Loc) {
  if (Loc.isValid() && !KeepsLocation)
    Code.location() = Unit.Naming.location(Loc);
}

Operand FunctionLowering::lost(const Twine &Why) {
  return Code.compute(Op::Lost, {}, 0, Unit.intern(Why));
}

Operand FunctionLowering::unsupported(const Twine &What) {
  Code.emit(Op::Unsupported, {}, 0, Unit.intern(What));
  return lost(What);
}

void FunctionLowering::limit(const llvm::Twine &Why) {
  // The step that never happens keeps the choice in the slice.
  Code.when(Code.compute(Op::Choose, integer(1), 0, Unit.intern(Why)),
            [&] { Code.emit(Op::Idle); });
}

void FunctionLowering::abort() {
  Code.emit(Op::Exit, {}, modeOf(ir::ExitKind::Abort));
}

} // namespace wakeproof::lower
