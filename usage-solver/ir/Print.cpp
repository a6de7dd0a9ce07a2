#include "usage-solver/ir/OpTable.h"
#include "usage-solver/ir/Syntax.h"
#include "usage-solver/ir/Text.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace wakeproof::ir {
namespace {

class Printer {
public:
  Printer(const SymbolTable &Symbols, raw_ostream &OS)
      : Symbols(Symbols), OS(OS) {}

  void print(const Instr &I) {
    if (I.Dst != NoReg)
      OS << '%' << I.Dst << " = ";
    OS << mnemonic(I.Opcode, I.Mode);
    for (const auto [Index, A] : enumerate(I.Args)) {
      OS << (Index == 0 ? " " : ", ");
      operand(A);
    }
    text("name", I.Name);
    if (I.Target != NoLabel)
      OS << " to L" << I.Target;
    if (I.Else != NoLabel)
      OS << " else L" << I.Else;
  }

  void print(const Function &F) {
    OS << "function ";
    name('@', F.Name);
    text("display", F.DisplayName);
    OS << " params " << F.NumParams << " regs " << F.NumRegs;
    for (const auto &[Flag, Word] : syntax::FunctionFlagNames)
      flag(Word, F.Flags & Flag);
    location(F.Loc);
    OS << " {\n";
    BitVector IsTarget(F.Code.size());
    for (const Instr &I : F.Code)
      for (const Label L : {I.Target, I.Else})
        if (L < F.Code.size())
          IsTarget.set(L);
    for (const auto [Position, I] : enumerate(F.Code)) {
      if (IsTarget[Position])
        OS << 'L' << Position << ":\n";
      OS << "  ";
      print(I);
      location(I.Loc, F.Loc.File);
      OS << '\n';
    }
    OS << "}\n";
  }

  void print(const Global &G) {
    OS << "global ";
    name('$', G.Name);
    text("display", G.DisplayName);
    if (G.Initializer) {
      OS << " initializer ";
      name('@', G.Initializer);
    }
    flag("constant", G.IsConstantInitialized);
    flag("thread_local", G.IsThreadLocal);
    flag("undefined", !G.IsDefined);
    flag("visible", G.IsVisible);
    location(G.Loc);
    OS << '\n';
  }

  void print(const Class &C) {
    OS << "class ";
    name('#', C.Name);
    OS << " {\n";
    for (const Symbol Base : C.Bases)
      member("base", '#', Base);
    for (const auto &[Slot, Overrider] : C.Slots) {
      OS << "  slot ";
      quoted(Slot);
      OS << ' ';
      name('@', Overrider);
      OS << '\n';
    }
    OS << "}\n";
  }

  void print(const Entry &E) {
    OS << "entry ";
    for (const auto &[Kind, Word] : syntax::EntryKindNames)
      if (E.Kind == Kind)
        OS << Word << ' ';
    quoted(E.Name);
    flag("second_instance", E.NeedsSecondInstance);
    location(E.Loc);
    OS << " {\n";
    if (E.Start)
      member("start", '@', E.Start);
    for (const Symbol Constructor : E.Constructors)
      member("constructor", '@', Constructor);
    for (const Symbol Method : E.Methods)
      member("method", '@', Method);
    if (E.Destructor)
      member("destructor", '@', E.Destructor);
    OS << "}\n";
  }

private:
  StringRef spelling(uint64_t S) const {
    return S < Symbols.size() ? Symbols[S] : "<bad symbol>";
  }

  void quoted(uint64_t S) {
    const StringRef Text = spelling(S);
    const bool IsUtf8 = json::isUTF8(Text);
    OS << '"';
    for (const uint8_t C : Text.bytes()) {
      if (C >= 0x80 ? IsUtf8 : isPrint(C) && C != '"' && C != '\\')
        OS << C;
      else
        OS << '\\' << hexdigit(C >> 4) << hexdigit(C & 15);
    }
    OS << '"';
  }

  void name(char Sigil, uint64_t S) {
    OS << Sigil;
    const StringRef Text = spelling(S);
    if (!Text.empty() && all_of(Text, syntax::isWordCharacter))
      OS << Text;
    else
      quoted(S);
  }

  void operand(const Operand &A) {
    for (const auto &[Kind, Sigil] : syntax::Sigils)
      if (A.Kind == Kind)
        return name(Sigil, A.Value);
    if (A.Kind == Operand::Literal)
      return quoted(A.Value);
    OS << (A.isReg() ? "%" : "") << A.Value;
  }

  void text(StringRef Key, Symbol S) {
    if (S == 0)
      return;
    OS << ' ' << Key << ' ';
    quoted(S);
  }

  void flag(StringRef Word, bool IsSet) {
    if (IsSet)
      OS << ' ' << Word;
  }

  void member(StringRef Key, char Sigil, Symbol S) {
    OS << "  " << Key << ' ';
    name(Sigil, S);
    OS << '\n';
  }

  void location(const Location &Loc, Symbol DefaultFile = 0) {
    if (Loc == Location())
      return;
    OS << " at ";
    if (Loc.File != DefaultFile) {
      quoted(Loc.File);
      OS << ':';
    }
    OS << Loc.Line << ':' << Loc.Column;
  }

  const SymbolTable &Symbols;
  raw_ostream &OS;
};

} // namespace

void print(const Module &M, raw_ostream &OS) {
  OS << "wakeproof ir " << syntax::Version << '\n';
  Printer P(M.Symbols, OS);
  const auto PrintAll = [&](const auto &Parts) {
    for (const auto &Part : Parts) {
      OS << '\n';
      P.print(Part);
    }
  };
  PrintAll(M.Entries);
  PrintAll(M.Globals);
  PrintAll(M.Classes);
  PrintAll(M.Functions);
}

void print(const Function &F, const SymbolTable &Symbols, raw_ostream &OS) {
  Printer(Symbols, OS).print(F);
}

void print(const Instr &I, const SymbolTable &Symbols, raw_ostream &OS) {
  Printer(Symbols, OS).print(I);
}

} // namespace wakeproof::ir
