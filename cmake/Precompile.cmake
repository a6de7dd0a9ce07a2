# Most of a small file's compile time goes into these headers.
function(wakeproof_precompile target)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <deque> <map> <memory> <optional> <random> <set> <string> <vector>
    <llvm/ADT/BitVector.h> <llvm/ADT/DenseMap.h> <llvm/ADT/DenseSet.h>
    <llvm/ADT/MapVector.h> <llvm/ADT/STLExtras.h> <llvm/ADT/SetVector.h>
    <llvm/ADT/StringExtras.h> <llvm/ADT/StringMap.h> <llvm/Support/Error.h>
    <llvm/Support/FormatVariadic.h> <llvm/Support/raw_ostream.h> ${ARGN})
  # Without a time stamp in the precompiled header, ccache can reuse it.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endfunction()
