/// \file
/// Small pieces of English, and of C++ names.

#ifndef WAKEPROOF_CHECKS_WORDING_NAMES_H
#define WAKEPROOF_CHECKS_WORDING_NAMES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <string>

namespace wakeproof {

std::string quote(llvm::StringRef Name);
/// "a", "a and b", "a, b and c".
std::string listOf(llvm::ArrayRef<std::string> Items);
/// Names each once.
std::string quotedListOf(llvm::ArrayRef<std::string> Names);
/// "1 step", "2 steps".
std::string countOf(size_t Count, llvm::StringRef Noun);

bool isIdentifierChar(char C);
/// The variable or field that an object's name ends in: "m" for "a.m[2]".
llvm::StringRef identifierOf(llvm::StringRef Object);
/// The name of a lambda may hold its file and line. This drops them.
llvm::StringRef withoutPlace(llvm::StringRef Function);
/// Where \p Word next stands in \p Text as a whole word, or npos.
size_t findWord(llvm::StringRef Text, llvm::StringRef Word, size_t From = 0);

} // namespace wakeproof

#endif
