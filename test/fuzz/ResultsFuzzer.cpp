#include "checks/ResultJson.h"
#include "test/fuzz/Fuzzer.h"

void wakeproof::fuzz(llvm::StringRef Bytes) {
  auto Results = parseResults(Bytes);
  if (!Results)
    return llvm::consumeError(Results.takeError());
  const std::string Json = serializeResults(*Results);
  require(serializeResults(readBack(parseResults(Json))) == Json,
          "the JSON loses nothing");
}
