#include "checks/Check.h"

#include "checks/wording/Diagnosis.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

struct Glob {
  StringRef Pattern;
  bool Enables;
};

SmallVector<Glob> splitGlobs(StringRef Globs) {
  SmallVector<Glob> Result;
  while (!Globs.empty()) {
    const size_t End = std::min(Globs.find_first_of(",\n"), Globs.size());
    StringRef Pattern = Globs.take_front(End).trim();
    Globs = Globs.substr(End + 1);
    const bool Enables = !Pattern.consume_front("-");
    if (!Pattern.empty())
      Result.push_back({Pattern.ltrim(), Enables});
  }
  return Result;
}

/// Only '*' is special.
bool matches(StringRef Pattern, StringRef Name) {
  SmallVector<StringRef> Pieces;
  Pattern.split(Pieces, '*');
  if (Pieces.size() == 1)
    return Pattern == Name;
  if (!Name.consume_front(Pieces.front()) || !Name.consume_back(Pieces.back()))
    return false;
  for (const StringRef Piece : ArrayRef(Pieces).drop_front().drop_back()) {
    const size_t At = Name.find(Piece);
    if (At == StringRef::npos)
      return false;
    Name = Name.substr(At + Piece.size());
  }
  return true;
}

} // namespace

ArrayRef<CheckInfo> allChecks() {
  static const CheckInfo Checks[] = {
      lost_wakeup::info(), lock_cycle::info(), self_lock::info(),
      lock_leak::info(),   livelock::info(),   misuse::info(),
      starvation::info(),  fork_cycle::info(), callback_under_lock::info()};
  return Checks;
}

const CheckInfo &checkFor(Fault Kind) {
  return allChecks()[static_cast<size_t>(Kind)];
}

bool globsSelect(StringRef Globs, StringRef Name, bool Otherwise) {
  for (const Glob &G : splitGlobs(Globs))
    if (matches(G.Pattern, Name))
      Otherwise = G.Enables;
  return Otherwise;
}

Error CheckFilter::apply(StringRef Globs) {
  for (const Glob &G : splitGlobs(Globs)) {
    unsigned Matched = 0;
    for (const CheckInfo &Check : allChecks())
      if (matches(G.Pattern, Check.Name))
        Matched |= bit(Check.Kind);
    if (Matched == 0) {
      std::string Names;
      for (const CheckInfo &Check : allChecks())
        Names += (Names.empty() ? "" : ", ") + Check.Name.str();
      return createStringError("no check matches '" + G.Pattern +
                               "'; the checks are " + Names);
    }
    // A pattern that was written before the check existed must not turn it on.
    if (G.Enables && G.Pattern.contains('*'))
      Matched &= ~OffByDefault;
    Disabled = G.Enables ? Disabled & ~Matched : Disabled | Matched;
  }
  return Error::success();
}

} // namespace wakeproof
