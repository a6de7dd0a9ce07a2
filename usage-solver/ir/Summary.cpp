/// \file
/// A summary is the magic, the version (4 bytes), the XXH3 of the rest (8
/// bytes), the symbols, the mnemonics, and the parts of the module. After the
/// header all numbers are LEB128, and a list starts with its length.

#include "usage-solver/ir/Summary.h"

#include "usage-solver/ir/OpTable.h"
#include "usage-solver/ir/Symbols.h"
#include "usage-solver/ir/Upgrade.h"
#include "usage-solver/ir/Verify.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/EndianStream.h"
#include "llvm/Support/LEB128.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace wakeproof::ir {
namespace {

constexpr StringLiteral Magic = "\x89WPSUM\r\n";
constexpr size_t ChecksumOffset = Magic.size() + sizeof(uint32_t);
static_assert(SummaryHeaderSize == ChecksumOffset + sizeof(uint64_t));

/// Which of an instruction's rarer members follow.
enum Presence : uint8_t {
  HasDst = 1,
  HasName = 2,
  HasTarget = 4,
  HasElse = 8,
  /// The location differs from the one before.
  HasLocation = 16,
};

// The layout is written down once: a Stream is a Writer or a Reader.

void transfer(auto &Stream, MaybeConst<Location> auto &Loc) {
  Stream.symbol(Loc.File);
  Stream.number(Loc.Line);
  Stream.number(Loc.Column);
}

void transfer(auto &Stream, MaybeConst<Operand> auto &A) {
  Stream.number(A.Kind);
  if (holdsSymbol(A))
    Stream.symbol(A.Value);
  else
    Stream.signedNumber(A.Value);
}

/// A bare symbol is the only integer that stands in a list.
void transfer(auto &Stream, MaybeConst<Symbol> auto &S) { Stream.symbol(S); }

void transfer(auto &Stream, MaybeConst<std::pair<Symbol, Symbol>> auto &Slot) {
  Stream.symbol(Slot.first);
  Stream.symbol(Slot.second);
}

void transfer(auto &Stream, MaybeConst<Instr> auto &I) {
  const uint8_t Present = Stream.head(I);
  if (Present & HasDst)
    Stream.number(I.Dst);
  if (Present & HasName)
    Stream.symbol(I.Name);
  if (Present & HasTarget)
    Stream.number(I.Target);
  if (Present & HasElse)
    Stream.number(I.Else);
  if (Present & HasLocation)
    transfer(Stream, I.Loc);
  Stream.Previous = I.Loc;
  Stream.list(I.Args);
}

void transfer(auto &Stream, MaybeConst<Function> auto &F) {
  Stream.symbol(F.Name);
  Stream.symbol(F.DisplayName);
  transfer(Stream, F.Loc);
  Stream.number(F.Flags);
  Stream.number(F.NumParams);
  Stream.number(F.NumRegs);
  Stream.list(F.Code);
}

void transfer(auto &Stream, MaybeConst<Global> auto &G) {
  Stream.symbol(G.Name);
  Stream.symbol(G.DisplayName);
  transfer(Stream, G.Loc);
  Stream.symbol(G.Initializer);
  Stream.number(G.IsConstantInitialized);
  Stream.number(G.IsThreadLocal);
  Stream.number(G.IsDefined);
  Stream.number(G.IsVisible);
}

void transfer(auto &Stream, MaybeConst<Class> auto &C) {
  Stream.symbol(C.Name);
  Stream.list(C.Bases);
  Stream.list(C.Slots);
}

void transfer(auto &Stream, MaybeConst<Entry> auto &E) {
  Stream.number(E.Kind);
  Stream.symbol(E.Name);
  transfer(Stream, E.Loc);
  Stream.symbol(E.Start);
  Stream.list(E.Constructors);
  Stream.list(E.Methods);
  Stream.symbol(E.Destructor);
  Stream.number(E.NeedsSecondInstance);
}

void transfer(auto &Stream, MaybeConst<Module> auto &M) {
  auto &[Symbols, Functions, Globals, Classes, Entries] = M;
  Stream.list(Functions);
  Stream.list(Globals);
  Stream.list(Classes);
  Stream.list(Entries);
}

/// Numbers symbols and mnemonics in the order of their first use.
class Writer {
public:
  explicit Writer(const SymbolTable &Symbols)
      : Symbols(Symbols), Renumbered(Symbols.size()) {}

  void number(uint64_t N) { encodeULEB128(N, OS); }
  void signedNumber(int64_t N) { encodeSLEB128(N, OS); }

  void symbol(uint64_t S) {
    if (S != 0 && Renumbered[S] == 0) {
      UsedSymbols.push_back(Symbols[S]);
      Renumbered[S] = UsedSymbols.size();
    }
    number(Renumbered[S]);
  }

  void list(const auto &Items) {
    number(Items.size());
    for (const auto &Item : Items)
      transfer(*this, Item);
  }

  uint8_t head(const Instr &I) {
    const auto [It, IsNew] = MnemonicIndex.try_emplace(
        static_cast<unsigned>(I.Opcode) << 8 | I.Mode, Mnemonics.size());
    if (IsNew)
      Mnemonics.push_back(mnemonic(I.Opcode, I.Mode));
    number(It->second);
    const uint8_t Present = (I.Dst != NoReg ? HasDst : 0) |
                            (I.Name != 0 ? HasName : 0) |
                            (I.Target != NoLabel ? HasTarget : 0) |
                            (I.Else != NoLabel ? HasElse : 0) |
                            (I.Loc != Previous ? HasLocation : 0);
    number(Present);
    return Present;
  }

  /// Puts the tables before what was written.
  SmallString<0> finish() {
    const SmallString<0> Parts = std::exchange(Bytes, {});
    texts(UsedSymbols);
    texts(Mnemonics);
    OS << Parts;
    return std::move(Bytes);
  }

  Location Previous;

private:
  void texts(const auto &Texts) {
    number(Texts.size());
    for (const StringRef Text : Texts) {
      number(Text.size());
      OS << Text;
    }
  }

  const SymbolTable &Symbols;
  std::vector<Symbol> Renumbered;
  std::vector<StringRef> UsedSymbols;
  DenseMap<unsigned, unsigned> MnemonicIndex;
  std::vector<std::string> Mnemonics;
  SmallString<0> Bytes;
  raw_svector_ostream OS{Bytes};
};

/// After the first error it reads nothing but zeros and empty lists.
class Reader {
public:
  explicit Reader(StringRef Bytes) : Rest(Bytes) {}

  Expected<Module> run() {
    Module M;
    for (size_t S = 1, Count = length(); S <= Count && Problem.empty(); ++S)
      if (M.Symbols.intern(text()) != S)
        fail("a symbol stands twice in its table");
    for (size_t Left = length(); Left > 0 && Problem.empty(); --Left) {
      const StringRef Text = text();
      if (const auto Known = parseMnemonic(Text))
        Mnemonics.push_back(*Known);
      else
        fail("this wakeproof does not know the op '" + Text + "'");
    }
    transfer(*this, M);
    if (!Rest.empty())
      fail("bytes follow its end");
    if (!Problem.empty())
      return createStringError(Problem);
    if (Error Invalid = verify(M))
      return Invalid;
    return M;
  }

  template <class Integer> void number(Integer &N) {
    const uint64_t Value = decode(decodeULEB128);
    N = static_cast<Integer>(Value);
    if (static_cast<uint64_t>(N) != Value)
      fail("a number is out of range");
  }
  void signedNumber(int64_t &N) { N = decode(decodeSLEB128); }
  void symbol(auto &S) { number(S); }

  void list(auto &Items) {
    const size_t Count = length();
    // A length is only a claim, so it must not decide a large allocation.
    Items.reserve(std::min<size_t>(Count, 1024));
    while (Items.size() < Count && Problem.empty())
      transfer(*this, Items.emplace_back());
  }

  uint8_t head(Instr &I) {
    size_t Index = 0;
    number(Index);
    if (Index < Mnemonics.size())
      std::tie(I.Opcode, I.Mode) = Mnemonics[Index];
    else
      fail("an op is out of range");
    I.Loc = Previous;
    uint8_t Present = 0;
    number(Present);
    return Present;
  }

  Location Previous;

private:
  void fail(const Twine &Why) {
    if (Problem.empty())
      Problem = Why.str();
    Rest = Rest.drop_front(Rest.size());
  }

  template <class Integer>
  Integer decode(Integer (*Decode)(const uint8_t *, unsigned *, const uint8_t *,
                                   const char **)) {
    constexpr size_t Longest = 10;
    const StringRef Window = Rest.take_front(Longest);
    unsigned Size = 0;
    const char *Why = nullptr;
    const Integer Value =
        Decode(Window.bytes_begin(), &Size, Window.bytes_end(), &Why);
    if (Why) {
      fail("a number is cut off or too large");
      return 0;
    }
    Rest = Rest.drop_front(Size);
    return Value;
  }

  /// Of a list or a text, each item of which takes at least a byte.
  size_t length() {
    size_t Length = 0;
    number(Length);
    if (Length <= Rest.size())
      return Length;
    fail("a list is longer than the file");
    return 0;
  }

  StringRef text() {
    const size_t Size = length();
    const StringRef Text = Rest.take_front(Size);
    Rest = Rest.drop_front(Size);
    return Text;
  }

  StringRef Rest;
  std::string Problem;
  std::vector<std::pair<Op, uint8_t>> Mnemonics;
};

} // namespace

void sealSummary(StringRef Payload, raw_ostream &OS) {
  OS << Magic;
  support::endian::write(OS, SummaryVersion, endianness::little);
  support::endian::write(OS, xxh3_64bits(Payload), endianness::little);
  OS << Payload;
}

void writeSummary(const Module &M, raw_ostream &OS) {
  Writer W(M.Symbols);
  transfer(W, M);
  sealSummary(W.finish(), OS);
}

Expected<Module> readSummary(StringRef Bytes, StringRef File) {
  const auto Fail = [&](const Twine &Why) {
    return createStringError(File + ": error: " + Why);
  };
  if (!Magic.starts_with(Bytes.take_front(Magic.size())))
    return Fail("not a wakeproof summary");
  if (Bytes.size() < SummaryHeaderSize)
    return Fail("the summary is cut off");
  const uint32_t Version =
      support::endian::read32le(Bytes.data() + Magic.size());
  if (Version < OldestSummaryVersion || Version > SummaryVersion)
    return Fail("the summary has version " + Twine(Version) +
                ", but this wakeproof reads versions " +
                Twine(OldestSummaryVersion) + " to " + Twine(SummaryVersion) +
                "; extract it again");
  const StringRef Payload = Bytes.drop_front(SummaryHeaderSize);
  if (support::endian::read64le(Bytes.data() + ChecksumOffset) !=
      xxh3_64bits(Payload))
    return Fail("the summary is cut off or damaged; extract it again");
  Expected<Module> M = Reader(Payload).run();
  if (!M)
    return Fail("cannot read the summary: " + toString(M.takeError()));
  if (Version == 1)
    upgradeFromVersion1(*M);
  return M;
}

} // namespace wakeproof::ir
