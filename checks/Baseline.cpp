#include "checks/Baseline.h"

#include "checks/AtomicFile.h"
#include "checks/Display.h"
#include "checks/Nesting.h"
#include "usage-solver/Decode.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace wakeproof {
namespace {

constexpr int64_t BaselineVersion = 1;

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
  if (*Found != BaselineVersion)
    return createStringError("the baseline has version " + Twine(*Found) +
                             ", but this wakeproof reads version " +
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
    Known.Fingerprints.insert(*Fingerprint);
  }
  return Known;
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

Error writeBaseline(StringRef Path, const Report &R) {
  std::string Text;
  raw_string_ostream OS(Text);
  json::OStream J(OS, 2);
  // All but the fingerprint is for the reader of a diff. Lines are left out,
  // so that the file stays the same when code moves.
  J.object([&] {
    J.attribute("version", BaselineVersion);
    J.attributeArray("findings", [&] {
      for (const Finding &F : R.Findings)
        J.object([&] {
          J.attribute("fingerprint", F.Fingerprint);
          J.attribute("check", checkFor(F.Check).Name);
          J.attribute("file", toUtf8(sys::path::filename(F.Place.File)));
          J.attribute("message", F.Message);
        });
    });
  });
  return writeFileAtomically(Path, Text + "\n");
}

void applyBaseline(const Baseline &Known, Report &R) {
  R.Hidden.ByBaseline += std::erase_if(R.Findings, [&](const Finding &F) {
    return Known.Fingerprints.contains(F.Fingerprint) ||
           Known.Fingerprints.contains(F.FormerFingerprint);
  });
}

} // namespace wakeproof
