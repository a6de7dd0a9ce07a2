#include "usage-solver/typing/Usage.h"

namespace wakeproof::sites {

int countOf(const Holds &Locks, TermId Lock) {
  for (const Hold &H : Locks)
    if (H.Lock == Lock)
      return H.Count;
  return 0;
}

bool sameCounts(const Holds &A, const Holds &B) {
  return A.size() == B.size() && llvm::all_of(A, [&](const Hold &H) {
           return countOf(B, H.Lock) == H.Count;
         });
}

} // namespace wakeproof::sites
