#include "usage-solver/proc/Parser.h"

#include "usage-solver/proc/Lexer.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/SaveAndRestore.h"

#include <optional>

using namespace llvm;

namespace wakeproof::proc {
namespace {

struct ActionSyntax {
  StringRef Text;
  Command::Sort Kind;
  unsigned MinArgs;
  unsigned MaxArgs;
};

/// Their first argument is the name of an object.
constexpr ActionSyntax Actions[] = {
    {"acq", Command::Acquire, 1, 1},
    {"rel", Command::Release, 1, 1},
    {"wait", Command::Wait, 1, 1},
    {"notify", Command::Notify, 1, 1},
    {"notifyAll", Command::NotifyAll, 1, 1},
    {"idle", Command::Idle, 0, 0},
    {"yield", Command::Yield, 0, 0},
    {"cooperate", Command::Cooperate, 0, 1},
    {"await", Command::Await, 1, 2},
    {"generate", Command::Generate, 1, 2},
};

/// These words are free for variables, and a definition hides them.
constexpr ActionSyntax Extensions[] = {
    {"broadcast", Command::Broadcast, 1, 2},
    {"get", Command::Get, 2, 2},
    {"join", Command::Join, 1, 2},
    {"detach", Command::Detach, 1, 1},
    {"suspend", Command::Suspend, 1, 1},
    {"resume", Command::Resume, 1, 1},
    {"terminate", Command::Terminate, 1, 1},
    {"spin", Command::Spin, 1, 1},
    {"limit", Command::Limit, 1, 1},
    {"tryfork", Command::TryFork, 0, 0},
    {"atomic", Command::Atomic, 0, 0},
};

struct OperatorSyntax {
  StringRef Text;
  Expr::Sort Kind;
  unsigned Precedence;
};

constexpr OperatorSyntax Operators[] = {
    {"||", Expr::Or, 1},       {"&&", Expr::And, 2},
    {"==", Expr::Equal, 3},    {"!=", Expr::NotEqual, 3},
    {"<", Expr::Less, 4},      {"<=", Expr::LessOrEqual, 4},
    {">", Expr::Greater, 4},   {">=", Expr::GreaterOrEqual, 4},
    {"+", Expr::Add, 5},       {"-", Expr::Subtract, 5},
    {"*", Expr::Multiply, 6},  {"/", Expr::Divide, 6},
    {"%", Expr::Remainder, 6},
};

constexpr StringRef Keywords[] = {"def",  "main", "done", "new", "in",
                                  "fork", "if",   "then", "else"};

template <class Syntax, size_t Size>
const Syntax *lookUp(const Syntax (&Table)[Size], StringRef Text) {
  const Syntax *It =
      find_if(Table, [&](const Syntax &S) { return S.Text == Text; });
  return It == std::end(Table) ? nullptr : It;
}

bool isReserved(StringRef Word) {
  return is_contained(Keywords, Word) || lookUp(Actions, Word);
}

std::string describe(const Token &T) {
  if (T.Kind == Token::End)
    return "the end of the file";
  if (isPrint(T.Text.front()))
    return ("'" + T.Text + "'").str();
  // It may be invisible, or look like a character of the language.
  UTF32 CodePoint = 0;
  const UTF8 *Begin = T.Text.bytes_begin();
  convertUTF8Sequence(&Begin, T.Text.bytes_end(), &CodePoint, strictConversion);
  return formatv("the character U+{0:X-4}", CodePoint);
}

/// The version line may stand among the comments that open the file.
Error checkVersion(StringRef Text, StringRef File) {
  Position Where;
  for (StringRef Line : split(Text, '\n')) {
    Line = Line.trim();
    if (!Line.empty() && !Line.consume_front("#"))
      break;
    SmallVector<StringRef, 3> Words;
    SplitString(Line, Words);
    if (Words.size() >= 3 && Words[0] == "wakeproof" && Words[1] == "proc" &&
        isDigit(Words[2].front()) && Words[2] != utostr(Version))
      return errorAt(File, Where,
                     "the file is written in version " + Words[2] +
                         " of the language, but this wakeproof reads version " +
                         Twine(Version));
    ++Where.Line;
  }
  return Error::success();
}

/// After the first error every token is End, so every loop ends and no caller
/// has to check.
class Parser {
public:
  explicit Parser(StringRef Text) : Tokens(Text), Next(Tokens.next()) {
    Lexer Ahead(Text);
    for (Token T = Ahead.next(); T.Kind != Token::End; T = Ahead.next())
      if (T.Text == "def")
        Defined.insert(Ahead.next().Text);
  }

  Expected<Program> run(StringRef File) {
    Program Result;
    while (accept("def"))
      Result.Definitions.push_back(definition());
    Result.Main.Name = Next;
    if (!accept("main"))
      expected("'def' or 'main'");
    expect("=");
    Result.Main.Body = process();
    if (Next.Text == "def")
      fail("definitions must come before 'main'");
    else if (Next.Text == "main")
      fail("'main' is defined twice");
    else if (Next.Kind != Token::End)
      expected("the end of the file");
    if (Problem)
      return errorAt(File, Problem->first, Problem->second);
    return Result;
  }

private:
  void fail(const Twine &Why) {
    if (!Problem)
      Problem.emplace(Next.Where, Why.str());
    Next = Token();
  }
  void expected(const Twine &What) {
    fail("expected " + What + ", but found " + describe(Next));
  }

  Token take() {
    return std::exchange(Next, Problem ? Token() : Tokens.next());
  }
  bool accept(StringRef Text) {
    if (Next.Text != Text)
      return false;
    take();
    return true;
  }
  void expect(StringRef Text) {
    if (!accept(Text))
      expected("'" + Text + "'");
  }

  void descend() {
    if (++Depth > MaxNesting)
      fail("this is nested more than " + Twine(MaxNesting) + " levels deep");
  }

  bool atName() const {
    return Next.Kind == Token::Word && !isReserved(Next.Text);
  }

  Identifier name() {
    if (!atName())
      expected("a name");
    return take();
  }

  void parenthesizedList(function_ref<void()> ReadItem) {
    expect("(");
    if (accept(")"))
      return;
    ReadItem();
    while (accept(","))
      ReadItem();
    if (!accept(")"))
      expected("',' or ')'");
  }

  Definition definition() {
    Definition D{name()};
    parenthesizedList([&] { D.Params.push_back(name()); });
    expect("=");
    D.Body = process();
    return D;
  }

  Process process() {
    Process Commands;
    appendProcess(Commands);
    return Commands;
  }

  void appendProcess(Process &Commands) {
    const SaveAndRestore Outer(Depth);
    descend();
    while (appendStep(Commands)) {
    }
    if (Next.Text == ".")
      fail("only an action can be followed by '.'");
  }

  /// Returns whether the process goes on.
  bool appendStep(Process &Commands) {
    if (accept("done"))
      return false;
    if (accept("(")) {
      appendProcess(Commands);
      expect(")");
      return false;
    }
    Command &S = Commands.emplace_back();
    S.Where = Next.Where;
    if (const ActionSyntax *Action = lookUp(Actions, Next.Text))
      return action(Commands, *Action);
    if (const ActionSyntax *Action = lookUp(Extensions, Next.Text);
        Action && !Defined.contains(Next.Text))
      return action(Commands, *Action);
    if (accept("new")) {
      S.Kind = Command::New;
      S.Name = name();
      expect("in");
      return true;
    }
    if (accept("fork")) {
      S.Kind = Command::Fork;
      return block(Commands);
    }
    if (accept("if"))
      conditional(S);
    else if (atName())
      call(S);
    else
      expected("a process");
    return false;
  }

  bool atEndOfProcess() const {
    return is_contained<StringRef>({"", ")", "}", "else", "def", "main"},
                                   Next.Text);
  }

  void arguments(Command &S, const ActionSyntax &Action) {
    if (Action.MaxArgs == 0 || (Action.MinArgs == 0 && Next.Text != "("))
      return;
    expect("(");
    if (Action.MinArgs != 0 && isReserved(Action.Text))
      S.Args.push_back({Expr::Variable, name()});
    else
      S.Args.push_back(expression());
    if (Action.MinArgs == 2)
      expect(",");
    if (Action.MinArgs == 2 || (Action.MaxArgs == 2 && accept(",")))
      S.Args.push_back(expression());
    expect(")");
  }

  bool action(Process &Commands, const ActionSyntax &Action) {
    Command &S = Commands.back();
    take();
    S.Kind = Action.Kind;
    if (S.Kind == Command::TryFork || S.Kind == Command::Atomic)
      return block(Commands);
    if (S.Kind == Command::Get)
      S.Name = name();
    arguments(S, Action);
    if (branchOnOutcome(Commands))
      return false;
    if (accept("."))
      return true;
    if (!atEndOfProcess())
      expected("'.' or the end of the process");
    return false;
  }

  /// The rest of a fork or an atomic block.
  bool block(Process &Commands) {
    Command &S = Commands.back();
    if (S.forks() && atName())
      S.Name = take();
    expect("{");
    S.Body = process();
    expect("}");
    return !branchOnOutcome(Commands) && !atEndOfProcess();
  }

  bool branchOnOutcome(Process &Commands) {
    if (!Commands.back().mayFail() || Next.Text != "then")
      return false;
    Command &Test = Commands.emplace_back(Command{Command::If, Next.Where});
    Test.Args.push_back({Expr::Variable, {Outcome, Next.Where}});
    branches(Test);
    return true;
  }

  void conditional(Command &S) {
    S.Kind = Command::If;
    S.Args.push_back(expression());
    branches(S);
  }

  void branches(Command &S) {
    expect("then");
    S.Body = process();
    expect("else");
    S.Else = process();
  }

  void call(Command &S) {
    S.Kind = Command::Call;
    S.Name = take();
    parenthesizedList([&] { S.Args.push_back(expression()); });
    if (Next.Text == ".")
      fail("'" + S.Name.Text +
           "' is not an action, and nothing can follow a call");
  }

  Expr expression() {
    NumOperators = 0;
    return binary(0);
  }

  /// A chain of operators deepens the tree with no recursion here, so their
  /// number is what is limited.
  Expr operation(Expr::Sort Kind) {
    if (++NumOperators > MaxNesting)
      fail("an expression may have at most " + Twine(MaxNesting) +
           " operators");
    return {Kind, take()};
  }

  Expr binary(unsigned Above) {
    Expr Left = unary();
    while (true) {
      const OperatorSyntax *Operator = lookUp(Operators, Next.Text);
      if (!Operator || Operator->Precedence <= Above)
        return Left;
      Expr Both = operation(Operator->Kind);
      Both.Operands.push_back(std::move(Left));
      Both.Operands.push_back(binary(Operator->Precedence));
      Left = std::move(Both);
    }
  }

  Expr variableOrQuery() {
    Expr E{Expr::Variable, take()};
    const bool IsSelf = E.Token.Text == "self";
    if ((!IsSelf && E.Token.Text != "alive") || !accept("("))
      return E;
    E.Kind = IsSelf ? Expr::Self : Expr::Alive;
    if (!IsSelf) {
      const SaveAndRestore Outer(Depth);
      descend();
      E.Operands.push_back(binary(0));
    }
    expect(")");
    return E;
  }

  Expr unary() {
    if (Next.Text == "!" || Next.Text == "-") {
      Expr E = operation(Next.Text == "!" ? Expr::Not : Expr::Negate);
      E.Operands.push_back(unary());
      return E;
    }
    if (Next.Text == "*")
      return {Expr::Choice, take()};
    if (atName())
      return variableOrQuery();
    if (accept("(")) {
      const SaveAndRestore Outer(Depth);
      descend();
      Expr E = binary(0);
      expect(")");
      return E;
    }
    int64_t Value = 0;
    if (Next.Kind != Token::Number || !all_of(Next.Text, isDigit))
      expected("an expression");
    else if (Next.Text.getAsInteger(10, Value))
      fail("the number does not fit in 64 bits");
    return {Expr::Integer, take(), Value};
  }

  Lexer Tokens;
  Token Next;
  StringSet<> Defined;
  unsigned Depth = 0;
  unsigned NumOperators = 0;
  std::optional<std::pair<Position, std::string>> Problem;
};

} // namespace

Expected<Program> parseProgram(StringRef Text, StringRef File) {
  if (Error Unreadable = checkVersion(Text, File))
    return Unreadable;
  return Parser(Text).run(File);
}

} // namespace wakeproof::proc
