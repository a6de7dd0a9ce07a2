#include "test/fuzz/Fuzzer.h"
#include "usage-solver/Decode.h"

#include "llvm/Support/JSON.h"

void wakeproof::fuzz(llvm::StringRef Bytes) {
  const auto Text = unlessRefused(decodeText(Bytes, InputName));
  if (!Text)
    return;
  require(llvm::json::isUTF8(*Text), "the text is UTF-8");
  require(Text->find('\0') == std::string::npos, "the text has no NUL");
  require(readBack(decodeText(*Text, InputName)) == *Text,
          "decoding again changes nothing");
}
