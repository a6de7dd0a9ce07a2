/// \file
/// Questions about the code around a place, answered from its text alone. No
/// answer depends on spacing, line breaks or comments.

#ifndef WAKEPROOF_CHECKS_STATEMENTS_H
#define WAKEPROOF_CHECKS_STATEMENTS_H

#include "checks/Sources.h"
#include "usage-solver/Result.h"

namespace wakeproof {

/// The statement at \p Place, up to the nearest semicolon or brace on either
/// side, without spaces and comments.
std::string statementText(const SourcePlace &Place, Sources &Files);

/// The first `catch` of the innermost try block around \p Place.
std::optional<SourcePlace> handlerAround(const SourcePlace &Place,
                                         Sources &Files);

/// The `X` of a `throw X(...)` at \p Place, or empty.
std::string typeThrownAt(const SourcePlace &Place, Sources &Files);

} // namespace wakeproof

#endif
