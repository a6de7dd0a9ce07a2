#include "analyzer/driver/SharedPreamble.h"

#include "analyzer/driver/IncludeScanner.h"
#include "analyzer/driver/RecordingFileSystem.h"

#include "clang/Frontend/CompilerInvocation.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace wakeproof;

/// All are in C++11. <cassert> is missing since it depends on NDEBUG.
static constexpr llvm::StringLiteral LibraryHeaders =
    "algorithm array atomic bitset chrono cmath condition_variable cstdint "
    "cstdio cstdlib cstring deque exception fstream functional future iomanip "
    "iostream istream iterator limits list locale map memory mutex numeric "
    "ostream queue random regex set sstream stack stdexcept string "
    "system_error thread tuple unordered_map unordered_set utility vector";

/// Writing a header costs about as much as parsing it twice.
static constexpr size_t MinReaders = 3;

static std::vector<std::string>
popularHeaders(ArrayRef<const Command *> Commands) {
  const std::vector<std::string> Folders = includeFoldersOf(*Commands.front());
  IncludeScanner Scanner;
  StringMap<size_t> Readers;
  for (const Command *C : Commands)
    for (const auto &Header : Scanner.systemHeadersOf(C->File, Folders))
      ++Readers[Header.getKey()];
  std::vector<std::string> Headers;
  for (const StringRef Header : split(LibraryHeaders, ' '))
    if (Readers.lookup(Header) >= MinReaders)
      Headers.push_back(Header.str());
  return Headers;
}

SharedPreamble
wakeproof::buildSharedPreamble(ArrayRef<const Command *> Commands,
                               const ParseOptions &Parsing,
                               const FileSystemRef &Files) {
  const Command &First = *Commands.front();
  if (Commands.size() < MinReaders || First.Arguments.empty())
    return {};
  SharedPreamble Result;
  const auto Build = [&](bool WantsHeaders) {
    const auto Recorder = makeIntrusiveRefCnt<RecordingFileSystem>();
    const FileSystemRef FS =
        createSourceFileSystem(Files ? Files : FileSystemRef(Recorder));
    auto Invocation = expectedToOptional(buildInvocation(First, Parsing, FS));
    if (!Invocation)
      return;
    std::vector<std::string> Headers;
    if (WantsHeaders && (*Invocation)->getLangOpts().CPlusPlus11)
      Headers = popularHeaders(Commands);
    Result.HasLibraryHeaders = !Headers.empty();
    Result.Compiled = ModelPreamble::build(**Invocation, FS, Headers);
    Result.Recording = Result.HasLibraryHeaders ? Recorder->recording() : "";
  };
  Build(/*WantsHeaders=*/true);
  if (!Result.Compiled && Result.HasLibraryHeaders)
    Build(/*WantsHeaders=*/false);
  return Result;
}

bool wakeproof::configuresLibrary(StringRef Name) {
  return Name.starts_with("_") &&
         (Name.ends_with("_SOURCE") || Name.ends_with("_BITS") ||
          Name.starts_with("_GLIBCXX") || Name.starts_with("_LIBCPP") ||
          Name.starts_with("__USE_") || Name.starts_with("__STDC_WANT_"));
}
