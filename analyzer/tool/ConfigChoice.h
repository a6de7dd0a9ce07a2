/// \file
/// Which configuration applies to a run, and what in it has no effect.

#ifndef WAKEPROOF_ANALYZER_TOOL_CONFIGCHOICE_H
#define WAKEPROOF_ANALYZER_TOOL_CONFIGCHOICE_H

#include "analyzer/driver/Pipeline.h"

namespace wakeproof {

/// Where the search for the configuration of \p Files starts: the deepest
/// folder that holds them all. So their order does not matter.
std::string configStartFor(llvm::ArrayRef<std::string> Files);

/// The same for the sources of \p Project. If no configuration lies at or above
/// them, it is the folder of the database.
std::string configStartFor(const Database &Project);

/// A warning for each of \p Files that lies below another configuration than
/// \p Applied.
std::vector<std::string> ignoredConfigs(llvm::ArrayRef<std::string> Files,
                                        const Config &Applied);

/// A warning for each glob that excludes no file, and for each model whose
/// function no source names.
std::vector<std::string> unusedSettings(const Config &Settings,
                                        const Parses &Parsed);

} // namespace wakeproof

#endif
