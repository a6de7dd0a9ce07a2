/// \file
/// Modules for the tests of the IR, written as text.

#ifndef WAKEPROOF_TEST_UNIT_IR_FIXTURE_H
#define WAKEPROOF_TEST_UNIT_IR_FIXTURE_H

#include "usage-solver/ir/Text.h"

#include "gmock/gmock.h"

namespace wakeproof::ir {

inline Module parsed(llvm::StringRef Text) {
  llvm::Expected<Module> M = parse(Text, "t.ir");
  if (M)
    return std::move(*M);
  ADD_FAILURE() << toString(M.takeError());
  return {};
}

inline std::string printed(const Module &M) {
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  print(M, OS);
  return Text;
}

inline std::string errorOf(llvm::Expected<Module> M) {
  return M ? "no error" : toString(M.takeError());
}

/// Has every member of every part, as print() writes it. A stored summary pins
/// it, so new cases belong elsewhere.
constexpr llvm::StringLiteral Showcase = R"ir(wakeproof ir 1

entry main "main" at "a.cpp":9:5 {
  start @start
}

entry client "Queue<int>" second_instance {
  constructor @make
  method @push
  method @pop
  destructor @drop
}

global $g display "ns::g" initializer @init constant visible at "a.cpp":1:5

global $t thread_local undefined

class #D {
  base #B
  slot "run()" @"D::run()"
}

function @f display "café" params 1 regs 3 library mergeable at "a.cpp":2:1 {
L0:
  %1 = field %0 name "Q.size" at 3:7
  %2 = load.polled.quiet %1 at 3:7
  %2 = binary.ule %2, -9223372036854775808 at "b.h":70000:2
  branch %2 to L4 else L6
L4:
  call @g, $g, #D, "say \22hi\22\0A", "\FF", "" else L7
  jump.loop to L0
L6:
  wait.timed %0, %1 at "":4:1
L7:
  return 9223372036854775807
}

function @g params 0 regs 0 stub foreign {
  throw
}
)ir";

} // namespace wakeproof::ir

#endif
