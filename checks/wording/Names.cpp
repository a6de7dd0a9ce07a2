#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof {

std::string quote(StringRef Name) { return "'" + Name.str() + "'"; }

std::string listOf(ArrayRef<std::string> Items) {
  if (Items.size() < 2)
    return Items.empty() ? "" : Items.front();
  return join(Items.drop_back(), ", ") + " and " + Items.back();
}

std::string quotedListOf(ArrayRef<std::string> Names) {
  std::vector<std::string> Items;
  for (const std::string &Name : Names)
    if (!is_contained(Items, quote(Name)))
      Items.push_back(quote(Name));
  return listOf(Items);
}

std::string countOf(size_t Count, StringRef Noun) {
  return std::to_string(Count) + " " + Noun.str() + (Count == 1 ? "" : "s");
}

bool isIdentifierChar(char C) { return isAlnum(C) || C == '_' || !isASCII(C); }

StringRef identifierOf(StringRef Object) {
  StringRef Name = Object;
  while (Name.ends_with("]") && Name.contains('['))
    Name = Name.take_front(Name.rfind('['));
  // "node#2" is the second object that one expression made.
  if (StringRef Stem = Name.rtrim("0123456789"); Stem.consume_back("#"))
    Name = Stem;
  size_t Start = Name.size();
  while (Start > 0 && isIdentifierChar(Name[Start - 1]))
    --Start;
  return Start == Name.size() ? Name : Name.substr(Start);
}

StringRef withoutPlace(StringRef Function) {
  return Function.split(" at ").first.split('@').first;
}

size_t findWord(StringRef Text, StringRef Word, size_t From) {
  if (Word.empty())
    return StringRef::npos;
  for (size_t At = Text.find(Word, From); At != StringRef::npos;
       At = Text.find(Word, At + 1)) {
    const size_t End = At + Word.size();
    if ((At == 0 || !isIdentifierChar(Text[At - 1])) &&
        (End == Text.size() || !isIdentifierChar(Text[End])))
      return At;
  }
  return StringRef::npos;
}

} // namespace wakeproof
