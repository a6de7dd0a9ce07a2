/// \file
/// Which bodies need no parsing. Skipping too much is safe: a function with a
/// skipped body and no model is a gap, never a function that does nothing.

#include "analyzer/models/Injection.h"
#include "analyzer/models/Mirror.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Path.h"

using namespace clang;

namespace wakeproof {

/// Headers of either library in which everything is modelled or irrelevant,
/// without their extensions.
static bool isSkippedHeader(StringRef Path) {
  static const llvm::StringSet<> Files = {
      // Synchronization.
      "barrier", "condition_variable", "future", "latch", "mutex", "semaphore",
      "semaphore_base", "shared_mutex", "std_mutex", "std_thread", "stop_token",
      "this_thread_sleep", "atomic_futex", "atomic_wait", "atomic_timed_wait",
      // Streams and locales.
      "basic_ios", "codecvt", "fstream", "ios", "ios_base", "istream", "locale",
      "__locale", "locale_classes", "locale_conv", "locale_facets",
      "locale_facets_nonio", "ostream", "basic_ostream", "sstream", "streambuf",
      "ostream_insert", "streambuf_iterator", "syncstream",
      // The insides of containers.
      "hashtable", "hashtable_policy", "__hash_table", "__tree", "stl_tree",
      "__split_buffer", "stl_bvector",
      // Computation.
      "charconv", "complex", "random", "regex", "regex_automaton",
      "regex_compiler", "regex_executor", "regex_scanner", "specfun",
      "valarray", "valarray_array", "valarray_after", "valarray_before"};
  using namespace llvm::sys::path;
  StringRef Folder = filename(parent_path(Path));
  return Files.contains(stem(Path)) || Folder == "__charconv" ||
         Folder == "__random" || Folder == "__stop_token" ||
         (Folder == "tr1" && extension(Path) == ".tcc");
}

static bool isModelledByName(const CXXRecordDecl *Class) {
  const NamespaceDecl *Mirror = mirrorOf(Class->getDeclContext());
  return Mirror && Class->getIdentifier() &&
         Class->getName() != "initializer_list" &&
         !Mirror->lookup(Class->getDeclName()).empty();
}

bool shouldSkipBody(const Decl *D) {
  if (!isInStandardLibrary(D))
    return false;
  if (const auto *Class = dyn_cast<CXXRecordDecl>(D->getDeclContext()))
    if (isModelledByName(Class))
      return true;
  if (const FunctionDecl *Function = D->getAsFunction();
      Function && Function->getIdentifier() &&
      Function->getName() == "make_error_code")
    return false;
  const SourceManager &Sources = D->getASTContext().getSourceManager();
  return isSkippedHeader(
      Sources.getFilename(Sources.getExpansionLoc(D->getLocation())));
}

} // namespace wakeproof
