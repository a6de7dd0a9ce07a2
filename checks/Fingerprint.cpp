#include "checks/Fingerprint.h"

#include "checks/Check.h"
#include "checks/Display.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SHA256.h"

#include <map>

using namespace llvm;

namespace wakeproof {
namespace {

/// The code on a line, whatever its spacing, encoding and comment.
std::string codeAt(const SourcePlace &Place, Sources &Files) {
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

/// The name of a lambda may hold its file and line.
StringRef withoutPlace(StringRef Function) {
  return Function.split(" at ").first.split('@').first;
}

/// \p Place and \p Function say where the finding stands.
std::string identity(const Finding &F, const SourcePlace &Place,
                     StringRef Function, Sources &Files) {
  const Witness &W = F.Evidence;
  const StuckThread &Blamed = W.Stuck.front();
  const std::string Parts[] = {
      checkFor(F.Check).Name.str(), sys::path::filename(Place.File).str(),
      withoutPlace(Function).str(),
      Blamed.At == Obstacle::Join ? "" : identifierOf(Blamed.Object).str(),
      codeAt(Place, Files),
      // Two faulty writes that strand one wait are two findings.
      codeAt(F.Advice.Place == F.Place ? Place : F.Advice.Place, Files)};
  return join(ArrayRef(Parts), "\n");
}

} // namespace

void assignFingerprints(ArrayRef<Finding *> Findings, Sources &Files) {
  constexpr size_t Bytes = 12;
  std::map<std::string, unsigned> Present, Former;
  const auto Digest = [&](const std::string &Identity, auto &Occurrences) {
    const auto Hash = SHA256::hash(arrayRefFromStringRef(Identity));
    return toHex(ArrayRef(Hash).take_front(Bytes), /*LowerCase=*/true) + ":" +
           std::to_string(++Occurrences[Identity]);
  };
  for (Finding *F : Findings) {
    F->Fingerprint = Digest(
        identity(*F, F->Place, F->Evidence.Stuck.front().Function, Files),
        Present);
    F->FormerFingerprint = Digest(identity(*F, F->Blocked.front().Place,
                                           F->Blocked.front().Function, Files),
                                  Former);
  }
}

} // namespace wakeproof
