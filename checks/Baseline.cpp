#include "checks/Baseline.h"

#include "checks/AtomicFile.h"
#include "checks/Display.h"
#include "checks/Fingerprint.h"
#include "checks/FormerFingerprint.h"
#include "checks/Nesting.h"
#include "usage-solver/Decode.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace wakeproof {
namespace {

constexpr int64_t BaselineVersion = 2;

Expected<Baseline> parseBaseline(StringRef Text) {
  if (isNestedTooDeeply(Text))
    return createStringError("not a baseline: it is nested too deeply");
  Expected<json::Value> Parsed = json::parse(Text);
  if (!Parsed)
    return createStringError("not a baseline: " + toString(Parsed.takeError()));
  const json::Object *Root = Parsed->getAsObject();
  const std::optional<int64_t> Found =
      Root ? Root->getInteger("version") : std::nullopt;
  if (!Found)
    return createStringError("not a baseline: it has no version");
  if (*Found < 1 || *Found > BaselineVersion)
    return createStringError("the baseline has version " + Twine(*Found) +
                             ", but this wakeproof reads versions 1 to " +
                             Twine(BaselineVersion) +
                             "; make a new one with --write-baseline");
  const json::Array *Findings = Root->getArray("findings");
  if (!Findings)
    return createStringError("not a baseline: it has no list of findings");
  Baseline Known;
  for (const auto &[Index, Item] : enumerate(*Findings)) {
    const json::Object *Record = Item.getAsObject();
    const std::optional<StringRef> Fingerprint =
        Record ? Record->getString("fingerprint") : std::nullopt;
    if (!Fingerprint)
      return createStringError("finding " + Twine(Index + 1) +
                               " of the baseline has no fingerprint");
    const auto Text = [&](StringRef Key) {
      return Record->getString(Key).value_or("").str();
    };
    Known.push_back({Fingerprint->str(), Text("check"), Text("file"),
                     Text("message"),
                     Record->getInteger("version").value_or(*Found) == 1});
  }
  return Known;
}

bool formerlyMatches(const BaselineEntry &Entry, const Finding &F) {
  return Entry.IsFormer &&
         is_contained(F.FormerFingerprints, hashOf(Entry.Fingerprint)) &&
         !isAboutOtherObjects(Entry.Message, F);
}

} // namespace

Expected<Baseline> readBaseline(StringRef Path) {
  const auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return createStringError(Path + ": error: cannot read the baseline: " +
                             Buffer.getError().message());
  Expected<std::string> Text = decodeText((*Buffer)->getBuffer(), Path);
  if (!Text)
    return Text.takeError();
  Expected<Baseline> Known = parseBaseline(*Text);
  if (!Known)
    return createStringError(Path + ": error: " + toString(Known.takeError()));
  return Known;
}

bool BaselineEntry::isIn(StringRef Path) const {
  return StringRef(toUtf8("/" + Path.str())).ends_with("/" + File);
}

Baseline baselineOf(const Report &R, StringRef Path) {
  Baseline Entries;
  for (const Finding &F : R.Findings) {
    const std::string File =
        pathFromRoot(F.Place.File, sys::path::parent_path(Path));
    Entries.push_back(
        {F.Fingerprint, checkFor(F.Check).Name.str(),
         toUtf8(sys::path::is_absolute(File) ? sys::path::filename(File)
                                             : StringRef(File)),
         F.Message});
  }
  return Entries;
}

Error writeBaseline(StringRef Path, Baseline Entries) {
  sort(Entries, [](const BaselineEntry &A, const BaselineEntry &B) {
    return std::tie(A.File, A.Fingerprint) < std::tie(B.File, B.Fingerprint);
  });
  std::string Text;
  raw_string_ostream OS(Text);
  json::OStream J(OS, 2);
  // Lines are left out, so that the file stays the same when code moves.
  J.object([&] {
    J.attribute("version", BaselineVersion);
    J.attributeArray("findings", [&] {
      for (const BaselineEntry &Entry : Entries)
        J.object([&] {
          if (Entry.IsFormer)
            J.attribute("version", 1);
          J.attribute("fingerprint", Entry.Fingerprint);
          J.attribute("check", Entry.Check);
          J.attribute("file", Entry.File);
          J.attribute("message", Entry.Message);
        });
    });
  });
  return writeFileAtomically(Path, Text + "\n");
}

Baseline applyBaseline(Baseline Known, Report &R) {
  const auto Hide = [&](auto Matches) {
    R.Hidden.ByBaseline += std::erase_if(R.Findings, [&](const Finding &F) {
      const auto Entry =
          find_if(Known, [&](const BaselineEntry &E) { return Matches(E, F); });
      if (Entry == Known.end())
        return false;
      Known.erase(Entry);
      return true;
    });
  };
  Hide([](const BaselineEntry &Entry, const Finding &F) {
    return Entry.Fingerprint == F.Fingerprint;
  });
  // Findings behind one wrapper share a former fingerprint, so the one with
  // the stored words comes first.
  Hide([](const BaselineEntry &Entry, const Finding &F) {
    return Entry.Message == F.Message && formerlyMatches(Entry, F);
  });
  Hide(formerlyMatches);
  return Known;
}

} // namespace wakeproof
