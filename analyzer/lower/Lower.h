/// \file
/// Lowers a translation unit from Clang's AST to the IR.

#ifndef WAKEPROOF_ANALYZER_LOWER_LOWER_H
#define WAKEPROOF_ANALYZER_LOWER_LOWER_H

#include "usage-solver/ir/IR.h"

#include <functional>
#include <string>

namespace clang {
class Sema;
} // namespace clang

namespace wakeproof {

class ApiTable;

struct LowerOptions {
  enum EntryChoice : uint8_t {
    MainOrClients, ///< main alone, if the file defines one.
    Everything,    ///< main and the synthesized clients.
  };
  /// Wherever there may be clients, all of the user's code that may synchronize
  /// is lowered, whether or not an entry reaches it.
  EntryChoice Entries = MainOrClients;
  /// Also lowers every externally visible user function, since other files may
  /// call it.
  bool KeepExternal = false;
  /// Makes names with internal linkage unique. The same in every checkout.
  std::string UnitName;
  /// If empty, every file but the system headers is the user's.
  std::function<bool(llvm::StringRef File)> IsUserFile;
  const ApiTable *UserModels = nullptr;
};

/// Lowers what the entries reach. Call it from HandleTranslationUnit: it has
/// Sema instantiate the templates and define the implicit members it needs.
ir::Module lowerTranslationUnit(clang::Sema &S, const LowerOptions &Options);

} // namespace wakeproof

#endif
