#include "analyzer/lower/Origin.h"

#include "analyzer/models/ModelResolver.h"

#include "clang/Basic/SourceManager.h"
#include "llvm/Support/Path.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

// clang-format off
constexpr llvm::StringLiteral CHeaders[] = {
    "aio", "alloca", "assert", "byteswap", "complex", "crypt", "ctype",
    "dirent", "dlfcn", "endian", "err", "errno", "error", "execinfo", "fcntl",
    "fenv", "fnmatch", "ftw", "getopt", "glob", "grp", "iconv", "ifaddrs",
    "inttypes", "langinfo", "libgen", "libintl", "locale", "malloc", "math",
    "mntent", "mqueue", "netdb", "poll", "pthread", "pty", "pwd", "regex",
    "resolv", "sched", "search", "semaphore", "setjmp", "signal", "spawn",
    "stdatomic", "stdio", "stdlib", "string", "strings", "syslog", "termios",
    "threads", "time", "uchar", "ucontext", "unistd", "utime", "wchar",
    "wctype", "wordexp"};
constexpr llvm::StringLiteral CFolders[] = {
    "arpa", "asm", "asm-generic", "bits", "linux", "net", "netinet", "sys"};
// clang-format on

bool isStandardHeader(StringRef File) {
  namespace path = llvm::sys::path;
  if (File.contains("/c++/") || File.contains("/lib/clang/") ||
      File.contains("/bits/types/"))
    return true;
  StringRef Folder = path::parent_path(File);
  if (llvm::is_contained(CFolders, path::filename(Folder))) {
    Folder = path::parent_path(Folder);
    return path::filename(Folder) == "include" ||
           path::filename(Folder).contains("-linux-");
  }
  return path::filename(Folder) == "include" && File.ends_with(".h") &&
         llvm::is_contained(CHeaders, path::stem(File));
}

bool isInStandardNamespace(const Decl *D) {
  StringRef Outermost;
  for (const DeclContext *In = D->getDeclContext(); In; In = In->getParent())
    if (const auto *Namespace = dyn_cast<NamespaceDecl>(In))
      Outermost = Namespace->getName();
  return Outermost == "std" || Outermost == "__gnu_cxx" ||
         Outermost == "__cxxabiv1";
}

} // namespace

Origins::Owner Origins::ownerOf(SourceLocation Loc) {
  if (Loc.isInvalid())
    return Owner::Library;
  Loc = Sources.getExpansionLoc(Loc);
  const FileID File = Sources.getFileID(Loc);
  if (const auto Known = Owners.find(File); Known != Owners.end())
    return Known->second;
  const StringRef Name = Sources.getFilename(Loc);
  const bool IsSystem = Sources.isInSystemHeader(Loc);
  Owner Result = Owner::ThirdParty;
  if (IsSystem && isStandardHeader(Name))
    Result = Owner::Library;
  else if (Options.IsUserFile ? Options.IsUserFile(Name) : !IsSystem)
    Result = Owner::User;
  return Owners[File] = Result;
}

bool Origins::isInSystemHeader(const Decl *D) const {
  return Sources.isInSystemHeader(Sources.getExpansionLoc(D->getLocation()));
}

bool Origins::isLibrary(const Decl *D) {
  if (const auto *Function = dyn_cast<FunctionDecl>(D)) {
    if (const FunctionDecl *Definition = Function->getDefinition())
      D = Definition;
    else if (Function->getBuiltinID() != 0)
      return true;
    else if (Function->isExternC())
      D = Function->getFirstDecl();
  }
  return ownerOf(D->getLocation()) == Owner::Library ||
         ModelResolver::isModel(D) ||
         (isInStandardNamespace(D) && isInSystemHeader(D));
}

bool Origins::isUser(const Decl *D) {
  return ownerOf(D->getLocation()) == Owner::User && !isLibrary(D);
}

} // namespace wakeproof::lower
