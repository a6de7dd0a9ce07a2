/// \file
/// Tells whose code a declaration is.

#ifndef WAKEPROOF_ANALYZER_LOWER_ORIGIN_H
#define WAKEPROOF_ANALYZER_LOWER_ORIGIN_H

#include "analyzer/lower/Lower.h"

#include "clang/AST/Decl.h"
#include "llvm/ADT/DenseMap.h"

namespace wakeproof::lower {

class Origins {
public:
  Origins(const clang::SourceManager &Sources, const LowerOptions &Options)
      : Sources(Sources), Options(Options) {}

  /// Part of the C or C++ standard library, POSIX, the compiler or the models.
  /// Other system headers are not: messages may point into them.
  bool isLibrary(const clang::Decl *D);
  bool isUser(const clang::Decl *D);
  bool isInSystemHeader(const clang::Decl *D) const;

private:
  enum class Owner : uint8_t { User, ThirdParty, Library };

  Owner ownerOf(clang::SourceLocation Loc);

  const clang::SourceManager &Sources;
  const LowerOptions &Options;
  llvm::DenseMap<clang::FileID, Owner> Owners;
};

} // namespace wakeproof::lower

#endif
