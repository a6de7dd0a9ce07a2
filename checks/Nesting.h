/// \file
/// A guard for LLVM's JSON parser, which recurses once for each level.

#ifndef WAKEPROOF_CHECKS_NESTING_H
#define WAKEPROOF_CHECKS_NESTING_H

#include "llvm/ADT/StringRef.h"

namespace wakeproof {

inline bool isNestedTooDeeply(llvm::StringRef Json) {
  constexpr int MaxDepth = 64;
  int Depth = 0;
  bool IsInString = false;
  for (size_t At = 0; At < Json.size() && Depth <= MaxDepth; ++At) {
    const char C = Json[At];
    if (C == '"')
      IsInString = !IsInString;
    else if (IsInString)
      At += C == '\\' ? 1 : 0;
    else if (C == '[' || C == '{')
      ++Depth;
    else if (C == ']' || C == '}')
      --Depth;
  }
  return Depth > MaxDepth;
}

} // namespace wakeproof

#endif
