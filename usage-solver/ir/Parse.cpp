#include "usage-solver/ir/OpTable.h"
#include "usage-solver/ir/Syntax.h"
#include "usage-solver/ir/Text.h"
#include "usage-solver/ir/Verify.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::ir {
namespace {

/// Reads line by line. The first error empties the input, so every loop ends
/// and no caller has to check.
class Parser {
public:
  Parser(StringRef Text, StringRef File) : Text(Text), Rest(Text), File(File) {}

  Expected<Module> run() {
    skipBlankLines();
    if (accept("wakeproof")) {
      expect("ir");
      const StringRef Place = here();
      if (number<unsigned>() != syntax::Version)
        fail("this wakeproof reads version " + Twine(syntax::Version) +
                 " of the IR only",
             Place);
      endLine();
    }
    while (!Rest.empty()) {
      if (accept("function"))
        function();
      else if (accept("global"))
        global();
      else if (accept("class"))
        classDefinition();
      else if (accept("entry"))
        entry();
      else
        fail("expected 'function', 'global', 'class' or 'entry'");
      endLine();
    }
    if (!Problem.empty())
      return createStringError(Problem);
    if (Error Invalid = verify(M))
      return createStringError(File +
                               ": error: " + toString(std::move(Invalid)));
    return std::move(M);
  }

private:
  struct LabelUse {
    size_t Position;
    Label Instr::*Member;
    StringRef Name;
  };

  void fail(const Twine &Why, StringRef Place) {
    if (!Problem.empty())
      return;
    const StringRef Before = Text.take_front(Place.data() - Text.data());
    const size_t Column = Before.size() - (Before.rfind('\n') + 1) + 1;
    Problem = (File + ":" + Twine(Before.count('\n') + 1) + ":" +
               Twine(Column) + ": error: " + Why)
                  .str();
    Rest = Text.drop_front(Text.size());
  }
  void fail(const Twine &Why) { fail(Why, here()); }

  /// Skips to the next token on this line.
  StringRef here() {
    Rest = Rest.ltrim(" \t\r");
    if (Rest.starts_with(";"))
      Rest = Rest.substr(Rest.find('\n'));
    return Rest;
  }

  StringRef take(size_t Size) {
    const StringRef Taken = Rest.take_front(Size);
    Rest = Rest.substr(Size);
    return Taken;
  }

  bool at(char C) { return here().starts_with(C); }
  StringRef peekWord() { return here().take_while(syntax::isWordCharacter); }

  bool accept(char C) { return at(C) && !take(1).empty(); }
  bool accept(StringRef Word) {
    return peekWord() == Word && !take(Word.size()).empty();
  }
  template <class Token> void expect(Token T) {
    if (!accept(T))
      fail("expected '" + Twine(T) + "'");
  }

  void skipBlankLines() {
    while (accept('\n')) {
    }
  }
  void endLine() {
    if (!here().empty() && !at('\n'))
      fail("expected the end of the line");
    skipBlankLines();
  }

  StringRef word(StringRef What) {
    const StringRef Word = take(peekWord().size());
    if (Word.empty())
      fail("expected " + What);
    return Word;
  }

  template <class Integer> Integer number() {
    Integer Value = 0;
    const StringRef Place = here();
    if (Rest.consumeInteger(10, Value)) {
      fail("expected a number in range", Place);
      return 0;
    }
    return Value;
  }

  Symbol quoted() {
    expect('"');
    std::string Value;
    while (!Rest.consume_front("\"")) {
      if (Rest.empty() || Rest.front() == '\n') {
        fail("the text has no closing quote");
        return 0;
      }
      if (Rest.front() != '\\') {
        Value += take(1);
      } else if (Rest.size() > 2 && isHexDigit(Rest[1]) &&
                 isHexDigit(Rest[2])) {
        Value += fromHex(take(3).drop_front());
      } else {
        fail("expected two hexadecimal digits after '\\'");
      }
    }
    return M.Symbols.intern(Value);
  }

  Symbol name(char Sigil) {
    expect(Sigil);
    return at('"') ? quoted() : M.Symbols.intern(word("a name"));
  }

  Location location(Symbol DefaultFile = 0) {
    if (!accept("at"))
      return {};
    Location Loc{DefaultFile};
    if (at('"')) {
      Loc.File = quoted();
      expect(':');
    }
    Loc.Line = number<uint32_t>();
    expect(':');
    Loc.Column = number<uint32_t>();
    return Loc;
  }

  Reg reg(Function &F) {
    expect('%');
    const StringRef Place = here();
    const Reg R = number<Reg>();
    if (R >= MaxRegs)
      fail("the register's number is too large", Place);
    F.NumRegs = std::max(F.NumRegs, R + 1);
    return R;
  }

  bool atOperand() {
    return !here().empty() &&
           (isDigit(Rest.front()) || StringRef("%@$#\"-").contains(Rest[0]));
  }

  Operand operand(Function &F) {
    if (at('%'))
      return Operand::reg(reg(F));
    if (at('"'))
      return Operand::literal(quoted());
    for (const auto &[Kind, Sigil] : syntax::Sigils)
      if (at(Sigil))
        return {Kind, name(Sigil)};
    if (!atOperand())
      fail("expected an operand");
    return Operand::integer(number<int64_t>());
  }

  void instruction(Function &F, std::vector<LabelUse> &Uses) {
    Instr I;
    if (at('%')) {
      I.Dst = reg(F);
      expect('=');
    }
    const StringRef Word = word("an op");
    if (const auto Known = parseMnemonic(Word))
      std::tie(I.Opcode, I.Mode) = *Known;
    else
      fail("unknown op or mode '" + Word + "'", Word);
    if (atOperand()) {
      I.Args.push_back(operand(F));
      while (accept(','))
        I.Args.push_back(operand(F));
    }
    if (accept("name"))
      I.Name = quoted();
    if (accept("to"))
      Uses.push_back({F.Code.size(), &Instr::Target, word("a label")});
    if (accept("else"))
      Uses.push_back({F.Code.size(), &Instr::Else, word("a label")});
    I.Loc = location(F.Loc.File);
    F.Code.push_back(std::move(I));
  }

  /// Calls ReadLine for each line between braces.
  void block(function_ref<void()> ReadLine) {
    expect('{');
    skipBlankLines();
    while (!Rest.empty() && !at('}')) {
      ReadLine();
      endLine();
    }
    expect('}');
  }

  /// The flags may stand in any order.
  uint32_t functionFlags() {
    uint32_t Flags = 0;
    while (true) {
      const auto *Found =
          find_if(syntax::FunctionFlagNames,
                  [&](const auto &F) { return accept(F.second); });
      if (Found == std::end(syntax::FunctionFlagNames))
        return Flags;
      Flags |= Found->first;
    }
  }

  void function() {
    Function &F = M.Functions.emplace_back();
    F.Name = name('@');
    if (accept("display"))
      F.DisplayName = quoted();
    if (accept("params"))
      F.NumRegs = F.NumParams = number<uint32_t>();
    std::optional<uint32_t> StatedRegs;
    if (accept("regs"))
      StatedRegs = number<uint32_t>();
    F.Flags = functionFlags();
    F.Loc = location();

    StringMap<Label> Labels;
    std::vector<LabelUse> Uses;
    block([&] {
      const StringRef Word = peekWord();
      if (!Rest.drop_front(Word.size()).starts_with(':'))
        return instruction(F, Uses);
      take(Word.size() + 1);
      if (!Labels.try_emplace(Word, F.Code.size()).second)
        fail("the label '" + Word + "' is defined twice", Word);
    });
    F.NumRegs = StatedRegs.value_or(F.NumRegs);
    for (const LabelUse &Use : Uses) {
      const auto It = Labels.find(Use.Name);
      if (It == Labels.end())
        return fail("unknown label '" + Use.Name + "'", Use.Name);
      F.Code[Use.Position].*Use.Member = It->second;
    }
  }

  void global() {
    Global &G = M.Globals.emplace_back();
    G.Name = name('$');
    if (accept("display"))
      G.DisplayName = quoted();
    if (accept("initializer"))
      G.Initializer = name('@');
    G.IsConstantInitialized = accept("constant");
    G.IsThreadLocal = accept("thread_local");
    G.IsDefined = !accept("undefined");
    G.IsVisible = accept("visible");
    G.Loc = location();
  }

  void classDefinition() {
    Class &C = M.Classes.emplace_back();
    C.Name = name('#');
    block([&] {
      if (accept("base"))
        return C.Bases.push_back(name('#'));
      if (!accept("slot"))
        return fail("expected 'base' or 'slot'");
      const Symbol Slot = quoted();
      C.Slots.emplace_back(Slot, name('@'));
    });
  }

  void entry() {
    Entry &E = M.Entries.emplace_back();
    const auto *Kind = find_if(syntax::EntryKindNames,
                               [&](const auto &K) { return accept(K.second); });
    if (Kind == std::end(syntax::EntryKindNames))
      return fail("expected 'main', 'process' or 'client'");
    E.Kind = Kind->first;
    E.Name = quoted();
    E.NeedsSecondInstance = accept("second_instance");
    E.Loc = location();
    block([&] {
      if (accept("start"))
        E.Start = name('@');
      else if (accept("constructor"))
        E.Constructors.push_back(name('@'));
      else if (accept("method"))
        E.Methods.push_back(name('@'));
      else if (accept("destructor"))
        E.Destructor = name('@');
      else
        fail("expected 'start', 'constructor', 'method' or 'destructor'");
    });
  }

  StringRef Text;
  StringRef Rest;
  StringRef File;
  std::string Problem;
  Module M;
};

} // namespace

Expected<Module> parse(StringRef Text, StringRef File) {
  return Parser(Text, File).run();
}

} // namespace wakeproof::ir
