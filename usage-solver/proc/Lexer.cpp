#include "usage-solver/proc/Lexer.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"

using namespace llvm;

namespace wakeproof::proc {

StringRef Lexer::take(size_t Size) {
  const StringRef Taken = Rest.take_front(Size);
  Rest = Rest.substr(Size);
  for (const char C : Taken)
    Here = C == '\n' ? Position{Here.Line + 1, 1}
                     : Position{Here.Line, Here.Column + 1};
  return Taken;
}

Token Lexer::next() {
  const Position AfterLast = Here;
  while (!Rest.empty() && (isSpace(Rest.front()) || Rest.front() == '#'))
    take(Rest.front() == '#' ? Rest.find('\n') : 1);
  if (Rest.empty())
    return {{"", AfterLast}, Token::End};

  const Position Start = Here;
  const auto Cut = [&](Token::Sort Kind, size_t Size) {
    return Token{{take(Size), Start}, Kind};
  };
  const StringRef Word =
      Rest.take_while([](char C) { return isAlnum(C) || C == '_'; });
  if (!Word.empty())
    return Cut(isDigit(Word.front()) ? Token::Number : Token::Word,
               Word.size());
  for (const StringRef Pair : {"==", "!=", "<=", ">=", "&&", "||"})
    if (Rest.starts_with(Pair))
      return Cut(Token::Punctuation, Pair.size());
  if (StringRef("(){},.=<>+-*/%!").contains(Rest.front()))
    return Cut(Token::Punctuation, 1);
  return Cut(Token::Stray, getNumBytesForUTF8(Rest.front()));
}

} // namespace wakeproof::proc
