/// \file
/// What the fuzzers share. Each includes this once, and defines fuzz().

#ifndef WAKEPROOF_TEST_FUZZ_FUZZER_H
#define WAKEPROOF_TEST_FUZZ_FUZZER_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

#include <cstdlib>
#include <optional>

namespace wakeproof {

void fuzz(llvm::StringRef Bytes);

constexpr llvm::StringLiteral InputName = "input";

inline void require(bool Holds, const llvm::Twine &Property) {
  if (Holds)
    return;
  llvm::errs() << "broken: " << Property << '\n';
  std::abort();
}

/// Input may be refused, by an error that names it.
template <class T> std::optional<T> unlessRefused(llvm::Expected<T> Result) {
  if (Result)
    return std::move(*Result);
  const std::string Message = toString(Result.takeError());
  require(llvm::StringRef(Message).contains(InputName),
          "the error names the file: " + Message);
  return std::nullopt;
}

/// What we wrote must never be refused.
template <class T> T readBack(llvm::Expected<T> Result) {
  if (!Result)
    require(false, "our output can be read: " + toString(Result.takeError()));
  return std::move(*Result);
}

template <class Writer> std::string outputOf(Writer Write) {
  std::string Bytes;
  llvm::raw_string_ostream OS(Bytes);
  Write(OS);
  return Bytes;
}

} // namespace wakeproof

// NOLINTNEXTLINE(misc-definitions-in-headers,readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *Data, size_t Size) {
  wakeproof::fuzz({reinterpret_cast<const char *>(Data), Size});
  return 0;
}

#endif
