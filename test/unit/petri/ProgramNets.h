/// \file
/// Unbounded nets of the shape that programs have, each with its ways to hang.

#ifndef WAKEPROOF_TEST_UNIT_PETRI_PROGRAMNETS_H
#define WAKEPROOF_TEST_UNIT_PETRI_PROGRAMNETS_H

#include "petri/Formula.h"

namespace wakeproof::petri {

struct ProgramNet {
  std::string Name;
  Net Model;
  Formula Hang;
};

enum class Fault : uint8_t { None, NotifyOneAtTheEnd, FlagSetWithoutLock };

/// Small programs that cannot hang.
std::vector<ProgramNet> correctPrograms();

/// Any number of tasks pass through \p Stages pools of any number of workers.
/// Main stops and joins the pools one after the other.
ProgramNet pipeline(unsigned Stages, Fault Seeded = Fault::None);

} // namespace wakeproof::petri

#endif
