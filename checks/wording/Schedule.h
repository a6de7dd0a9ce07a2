/// \file
/// Tells a schedule to people.

#ifndef WAKEPROOF_CHECKS_WORDING_SCHEDULE_H
#define WAKEPROOF_CHECKS_WORDING_SCHEDULE_H

#include "checks/Finding.h"
#include "checks/wording/Story.h"

namespace wakeproof {

/// The steps that matter, with repetitions folded, and then where each stuck
/// thread stays. \p LastDeed is what the blamed thread does if it is not
/// blocked.
std::vector<ScheduleNote> condensedSchedule(const Story &S,
                                            llvm::StringRef LastDeed);

/// A note for every step, and then the same ending.
std::vector<ScheduleNote> completeSchedule(const Story &S,
                                           llvm::StringRef LastDeed);

} // namespace wakeproof

#endif
