/// \file
/// Makes containers run the program's allocators and its replaced operator new,
/// where those may synchronize. The models keep their elements elsewhere, so an
/// allocator runs only for its effects.

#ifndef WAKEPROOF_ANALYZER_LOWER_ALLOCATORS_H
#define WAKEPROOF_ANALYZER_LOWER_ALLOCATORS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

bool hasSynchronizingAllocator(UnitLowering &Unit);
/// Whether the program defines this global operator new or delete, and the
/// definition may synchronize.
bool isSynchronizingReplacement(const clang::FunctionDecl *Operator,
                                UnitLowering &Unit);
/// The synchronizing replacement that a call of the global \p Operator runs, or
/// null. The library's other forms call the plain ones.
const clang::FunctionDecl *findReplacement(const clang::FunctionDecl *Operator,
                                           UnitLowering &Unit);
/// Limits the verdict of each program that has this file, if its replaced
/// operator new runs in parts of the library that the models leave out.
void noteReplacedAllocation(UnitLowering &Unit);

/// If F is the constructor of a modelled container, tells the model what to
/// call for memory. This must come before the model's constructor.
void attachAllocator(FunctionLowering &F);

} // namespace wakeproof::lower

#endif
