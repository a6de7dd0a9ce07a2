/// \file
/// The schedulers and the kinds of fairness that a user can name. Cyclic and
/// Persistent are interleaving strategies of Bergstra and Middelburg,
/// Preemptions is context bounding, and FairThreads is Boussinot's scheduler.
///
/// Invariant: parsing the name of a value gives that value.

#ifndef WAKEPROOF_USAGE_SOLVER_SCHEDULE_POLICY_H
#define WAKEPROOF_USAGE_SOLVER_SCHEDULE_POLICY_H

#include "petri/growing/Fairness.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>

namespace wakeproof {

struct Scheduler {
  enum Sort : uint8_t {
    Any,
    /// Threads take turns of Bound steps.
    Cyclic,
    /// A turn lasts until the thread blocks, yields or ends.
    Persistent,
    /// As Persistent, but any ready thread may be next.
    Cooperative,
    /// As Cooperative, but up to Bound turns may be cut short.
    Preemptions,
    FairThreads,
  };
  Sort Kind = Any;
  uint32_t Bound = 0;

  bool isAny() const { return Kind == Any; }
};

/// An error lists the valid values.
llvm::Expected<Scheduler> parseScheduler(llvm::StringRef Text);
llvm::Expected<petri::Fairness> parseFairness(llvm::StringRef Text);

/// What the parsers read.
std::string nameOf(Scheduler Policy);
std::string nameOf(petri::Fairness Assumed);

} // namespace wakeproof

#endif
