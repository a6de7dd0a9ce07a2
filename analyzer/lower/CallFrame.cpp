#include "analyzer/lower/CallFrame.h"

#include "analyzer/lower/FunctionFlags.h"
#include "analyzer/lower/Layout.h"

using namespace clang;

namespace wakeproof::lower {

unsigned countParams(const FunctionDecl *Function) {
  return isAggregate(Function->getReturnType()) + hasThis(Function) +
         Function->getNumParams();
}

Operand CallFrame::parameter(unsigned Index) const {
  return Operand::reg(countParams(Current) - Current->getNumParams() + Index);
}

} // namespace wakeproof::lower
