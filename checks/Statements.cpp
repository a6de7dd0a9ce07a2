#include "checks/Statements.h"

#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

/// A word, a literal or one other character.
struct Token {
  StringRef Text;
  unsigned Line;
  unsigned Column;
};

size_t tokenLength(StringRef Rest) {
  const auto IsInNumber = [](char C) { return isAlnum(C) || C == '\''; };
  if (isDigit(Rest.front()))
    return Rest.take_while(IsInNumber).size();
  if (isIdentifierChar(Rest.front()))
    return Rest.take_while(isIdentifierChar).size();
  if (Rest.front() != '"' && Rest.front() != '\'')
    return 1;
  size_t End = 1;
  while (End < Rest.size() && Rest[End] != Rest.front())
    End += Rest[End] == '\\' ? 2 : 1;
  return std::min(End + 1, Rest.size());
}

/// Leaves out comments and preprocessor directives.
std::vector<Token> tokensOf(StringRef File, Sources &Files) {
  std::vector<Token> Tokens;
  bool InComment = false;
  bool InDirective = false;
  for (unsigned Number = 1; Number <= Files.lineCount(File); ++Number) {
    const StringRef Line = Files.line(File, Number).value_or("");
    StringRef Rest = Line;
    Rest.consume_front("\xEF\xBB\xBF");
    InDirective |= !InComment && Rest.ltrim().starts_with("#");
    while (!(Rest = Rest.ltrim()).empty()) {
      if (InComment || Rest.consume_front("/*")) {
        InComment = !Rest.contains("*/");
        Rest = Rest.split("*/").second;
        continue;
      }
      if (Rest.starts_with("//"))
        break;
      const size_t Length = tokenLength(Rest);
      if (!InDirective)
        Tokens.push_back(
            {Rest.take_front(Length), Number,
             static_cast<unsigned>(Line.size() - Rest.size() + 1)});
      Rest = Rest.drop_front(Length);
    }
    InDirective &= Line.ends_with("\\");
  }
  return Tokens;
}

/// The index of the first token that ends after \p Place.
size_t tokenAt(ArrayRef<Token> Tokens, const SourcePlace &Place) {
  return partition_point(Tokens,
                         [&](const Token &T) {
                           return std::pair(T.Line, T.Column + T.Text.size()) <=
                                  std::pair(Place.Line, size_t{Place.Column});
                         }) -
         Tokens.begin();
}

ArrayRef<Token> statementAround(ArrayRef<Token> Tokens,
                                const SourcePlace &Place) {
  if (Place.Line == 0)
    return {};
  const auto IsBorder = [](const Token &T) {
    return T.Text == ";" || T.Text == "{" || T.Text == "}";
  };
  size_t First = tokenAt(Tokens, Place);
  while (First > 0 && !IsBorder(Tokens[First - 1]))
    --First;
  return Tokens.drop_front(First).take_until(IsBorder);
}

} // namespace

std::string statementText(const SourcePlace &Place, Sources &Files) {
  std::string Code;
  // A process has no statements, and its comments start with '#'.
  if (StringRef(Place.File).ends_with(".proc")) {
    Code = Files.line(Place.File, Place.Line).value_or("").split('#').first;
    llvm::erase_if(Code, isSpace);
    return Code;
  }
  const std::vector<Token> Tokens = tokensOf(Place.File, Files);
  for (const Token &T : statementAround(Tokens, Place))
    Code += T.Text;
  return Code;
}

std::optional<SourcePlace> handlerAround(const SourcePlace &Place,
                                         Sources &Files) {
  const std::vector<Token> Tokens = tokensOf(Place.File, Files);
  unsigned Depth = 0;
  for (size_t I = tokenAt(Tokens, Place); I + 1 < Tokens.size(); ++I) {
    if (Tokens[I].Text == "{")
      ++Depth;
    else if (Tokens[I].Text == "}" && Depth > 0)
      --Depth;
    else if (Tokens[I].Text == "}" && Tokens[I + 1].Text == "catch")
      return SourcePlace{Place.File, Tokens[I + 1].Line, Tokens[I + 1].Column};
  }
  return std::nullopt;
}

std::string typeThrownAt(const SourcePlace &Place, Sources &Files) {
  const std::vector<Token> Tokens = tokensOf(Place.File, Files);
  const ArrayRef<Token> Throw =
      statementAround(Tokens, Place).drop_until([](const Token &T) {
        return T.Text == "throw";
      });
  if (Throw.empty())
    return "";
  std::string Name;
  for (const Token &T : Throw.drop_front()) {
    if (T.Text == "(")
      return Name;
    if (T.Text != ":" && !isIdentifierChar(T.Text.front()))
      break;
    Name += T.Text;
  }
  return "";
}

} // namespace wakeproof
