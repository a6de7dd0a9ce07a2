#include "checks/FormerFingerprint.h"

#include "checks/Check.h"
#include "checks/Display.h"
#include "checks/Fingerprint.h"
#include "checks/wording/Names.h"
#include "checks/wording/Story.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace wakeproof {
namespace {

/// The code on a line, whatever its spacing, encoding and comment.
std::string codeOnLine(const SourcePlace &Place, Sources &Files) {
  StringRef Line = Files.line(Place.File, Place.Line).value_or("");
  Line.consume_front("\xEF\xBB\xBF");
  if (StringRef(Place.File).ends_with(".proc"))
    Line = Line.split('#').first;
  std::string Code;
  while (!Line.empty() && !Line.starts_with("//")) {
    if (Line.consume_front("/*")) {
      Line = Line.split("*/").second;
      continue;
    }
    if (!isSpace(Line.front()))
      Code += Line.front();
    Line = Line.drop_front();
  }
  return toUtf8(Code);
}

const SourcePlace &formerCyclePlace(const Story &S) {
  const std::vector<const StuckThread *> Members = S.cycle();
  for (const StuckThread *Holder : Members)
    if (Holder->At != Obstacle::Lock &&
        any_of(Members, [&](const StuckThread *Other) {
          return Other != Holder && is_contained(Holder->Held, Other->Object);
        }))
      return Holder->Place;
  return Members.empty() ? S.blamed().Place : Members.front()->Place;
}

const SourcePlace &formerAdvicePlace(const Story &S) {
  switch (S.W.Kind) {
  case Fault::LostWakeup:
    return S.key() && is_contained({Cause::ChangedWithoutMutex, Cause::NoNotify,
                                    Cause::WrongWaiter},
                                   S.W.Because)
               ? S.key()->Place
               : S.blamed().Place;
  case Fault::LockCycle:
    return formerCyclePlace(S);
  case Fault::SelfLock:
    return S.blamed().At == Obstacle::Lock ? S.keyPlace() : S.blamed().Place;
  case Fault::LockLeak:
  case Fault::ForkCycle:
    return S.keyPlace();
  default:
    return S.blamed().Place;
  }
}

SmallVector<StringRef> quotedNamesIn(StringRef Text) {
  SmallVector<StringRef> Pieces;
  Text.split(Pieces, '\'');
  SmallVector<StringRef> Names;
  for (size_t I = 1; I + 1 < Pieces.size(); I += 2)
    Names.push_back(Pieces[I]);
  return Names;
}

/// The "b" of "a.b.c", or empty.
StringRef ownerOf(StringRef Name) {
  return Name.contains('.') ? identifierOf(Name.rsplit('.').first) : "";
}

} // namespace

std::string formerFingerprint(const Witness &W, Sources &Files) {
  const Story S(W, Files);
  const StuckThread &Blamed = S.blamed();
  const std::string Parts[] = {
      checkFor(W.Kind).Name.str(),
      sys::path::filename(Blamed.Place.File).str(),
      withoutPlace(Blamed.Function).str(),
      Blamed.At == Obstacle::Join ? "" : identifierOf(Blamed.Object).str(),
      codeOnLine(Blamed.Place, Files),
      codeOnLine(formerAdvicePlace(S), Files)};
  return hashIdentity(join(ArrayRef(Parts), "\n"));
}

bool isAboutOtherObjects(StringRef Message, const Finding &F) {
  std::vector<std::string> Objects = F.Evidence.Data;
  for (const StuckThread &Stuck : F.Evidence.Stuck)
    Objects.push_back(Stuck.Object);
  // These still name a lock with the wrapper's own fields.
  for (const BlockedThread &Blocked : F.Blocked)
    for (const StringRef Name : quotedNamesIn(Blocked.Awaits))
      Objects.push_back(Name.str());
  const auto IsNamed = [&](StringRef Word) {
    return any_of(Objects, [&](StringRef Object) {
      return findWord(Object, Word) != StringRef::npos;
    });
  };
  for (const StringRef Lock : quotedNamesIn(Message.split("they take").second))
    if (!IsNamed(identifierOf(Lock)) && !IsNamed(ownerOf(Lock)))
      return true;
  const bool IsBehindWrapper = F.Blocked.front().Place != F.Place;
  return IsBehindWrapper && any_of(quotedNamesIn(Message), [&](StringRef Name) {
           return !ownerOf(Name).empty() && !IsNamed(ownerOf(Name)) &&
                  any_of(Objects, [&](StringRef Object) {
                    return !ownerOf(Object).empty() &&
                           identifierOf(Object) == identifierOf(Name);
                  });
         });
}

} // namespace wakeproof
