#include "analyzer/lower/Variadics.h"

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// The field of a va_list that points to the argument to come.
constexpr llvm::StringLiteral NextArgumentField = "va_list::next.";

bool takesArguments(const Stmt *S) {
  return S &&
         (isa<VAArgExpr>(S) || llvm::any_of(S->children(), takesArguments));
}

/// Fixed text, and then a conversion unless that is 0.
struct FormatPiece {
  StringRef Text;
  char Conversion = 0;
  /// Negative if the padding is on the right.
  int64_t Width = 0;
  bool PadsWithZeros = false;
};

/// Nothing, if the format has precisions, or unusual flags or conversions.
std::optional<llvm::SmallVector<FormatPiece>> parseFormat(StringRef Format) {
  llvm::SmallVector<FormatPiece> Pieces;
  for (size_t At = 0; (At = Format.find('%')) != StringRef::npos;) {
    FormatPiece Piece{Format.take_front(At)};
    StringRef After = Format.drop_front(At + 1);
    const bool IsLeft = After.consume_front("-");
    Piece.PadsWithZeros = After.starts_with("0") && !IsLeft;
    if (unsigned Width = 0; !After.consumeInteger(10, Width))
      Piece.Width = IsLeft ? -int64_t{Width} : int64_t{Width};
    const StringRef Rest = After.ltrim("lzj");
    const StringRef Known = Rest.size() == After.size() ? "diusc%" : "diu";
    if (Rest.empty() || !Known.contains(Rest.front()))
      return std::nullopt;
    Piece.Conversion = Rest.front();
    if (Piece.Conversion == '%')
      Piece = {Format.take_front(At + 1)};
    Pieces.push_back(Piece);
    Format = Rest.drop_front();
  }
  Pieces.push_back({Format});
  return Pieces;
}

} // namespace

void VariadicLowering::declareParams(const Stmt *Body) {
  // Most such functions only pass their arguments on to be printed.
  if (!F.Frame.Current->isVariadic() || !takesArguments(Body))
    return;
  for (; F.Frame.ExtraParams < VariadicParams; ++F.Frame.ExtraParams)
    Code.newReg();
}

void VariadicLowering::startArguments(const CallExpr *E, bool IsCopy) {
  const Operand Next =
      F.Memory.hiddenField(F.Scalars.evaluate(E->getArg(0)), NextArgumentField);
  if (IsCopy)
    return F.Memory.store(
        Next, F.Memory.load(F.Memory.hiddenField(
                  F.Scalars.evaluate(E->getArg(1)), NextArgumentField)));
  const Operand First = F.Memory.elements(F.Memory.allocate(""));
  F.Memory.havoc(First);
  for (unsigned Index = 0; Index < F.Frame.ExtraParams; ++Index)
    F.Memory.store(Code.offset(First, integer(Index)),
                   F.Frame.parameter(F.Frame.Current->getNumParams() + Index));
  F.Memory.store(Next, First);
}

Operand VariadicLowering::nextArgument(const VAArgExpr *E) {
  const Operand Next = F.Memory.hiddenField(F.Scalars.evaluate(E->getSubExpr()),
                                            NextArgumentField);
  const Operand Argument = F.Memory.load(Next);
  F.Memory.store(Next, Code.offset(Argument, integer(1)));
  return F.Memory.load(Argument);
}

std::optional<Operand> VariadicLowering::printToBuffer(const CallExpr *E,
                                                       bool HasSize) {
  // A fortified form also takes a flag and the size of the object.
  const bool IsFortified = identifierOf(E->getDirectCallee()).ends_with("_chk");
  const unsigned FormatAt = (HasSize ? 2 : 1) + (IsFortified ? 2 : 0);
  const auto *Format =
      FormatAt < E->getNumArgs()
          ? dyn_cast<StringLiteral>(E->getArg(FormatAt)->IgnoreParenImpCasts())
          : nullptr;
  const auto Pieces = Format && Format->isOrdinary()
                          ? parseFormat(Format->getString())
                          : std::nullopt;
  const auto Converts = [](const FormatPiece &Piece) {
    return Piece.Conversion != 0;
  };
  if (!Pieces ||
      FormatAt + 1 + llvm::count_if(*Pieces, Converts) != E->getNumArgs())
    return std::nullopt;

  const Operands Args =
      F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr);
  const auto Apply = [&](ir::TextOp Operator, ArrayRef<Operand> On) {
    return Code.compute(Op::Text, On, modeOf(Operator));
  };
  Operand Text = integer(0);
  const auto Append = [&](Operand Part) {
    Text = Apply(ir::TextOp::Concat, {Text, Part});
  };
  const Operand *Next = &Args[FormatAt] + 1;
  for (const FormatPiece &Piece : *Pieces) {
    if (!Piece.Text.empty())
      Append(Apply(ir::TextOp::FromChars,
                   Operand::literal(Unit.intern(Piece.Text))));
    if (!Converts(Piece))
      continue;
    const Operand Value = *Next++;
    const Operand Part = Piece.Conversion == 's'
                             ? Apply(ir::TextOp::FromChars, Value)
                         : Piece.Conversion == 'c'
                             ? Apply(ir::TextOp::Repeat, {integer(1), Value})
                             : Apply(ir::TextOp::FromInteger, Value);
    Append(Piece.Width == 0 ? Part
                            : F.Calls.callRuntime(
                                  "__wakeproof__pad",
                                  {Part, integer(Piece.Width),
                                   integer(Piece.PadsWithZeros ? '0' : ' ')}));
  }
  F.Calls.callRuntime("__wakeproof__print",
                      {Args[0], HasSize ? Args[1] : integer(INT32_MAX), Text});
  return Apply(ir::TextOp::Size, Text);
}

} // namespace wakeproof::lower
