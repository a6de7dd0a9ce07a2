#include "checks/Fingerprint.h"

#include "checks/Check.h"
#include "checks/Display.h"
#include "checks/Statements.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SHA256.h"

#include <map>
#include <set>

using namespace llvm;

namespace wakeproof {

static std::string identityOf(const Finding &F, Sources &Files) {
  // Which thread of a cycle is blamed depends on the schedule.
  std::set<std::string> Parts;
  for (const FaultPart &Part : F.Parts)
    Parts.insert(toUtf8(sys::path::filename(Part.Place.File).str() + "\t" +
                        Part.Function + "\t" + Part.Object + "\t") +
                 toUtf8(statementText(Part.Place, Files)));
  return checkFor(F.Check).Name.str() + "\n" + join(Parts, "\n");
}

std::string hashIdentity(StringRef Identity) {
  constexpr size_t Bytes = 12;
  const auto Hash = SHA256::hash(arrayRefFromStringRef(Identity));
  return toHex(ArrayRef(Hash).take_front(Bytes), /*LowerCase=*/true);
}

void assignFingerprints(ArrayRef<Finding *> Findings, Sources &Files) {
  std::map<std::string, unsigned> Occurrences;
  for (Finding *F : Findings) {
    const std::string Hash = hashIdentity(identityOf(*F, Files));
    F->Fingerprint = Hash + ":" + std::to_string(++Occurrences[Hash]);
  }
}

} // namespace wakeproof
