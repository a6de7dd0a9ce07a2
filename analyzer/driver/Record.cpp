#include "analyzer/driver/Record.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

void wakeproof::appendField(std::string &Record, StringRef Field) {
  Record += std::to_string(Field.size());
  Record += ':';
  Record += Field;
}

std::optional<std::vector<StringRef>> wakeproof::splitRecord(StringRef Record) {
  std::vector<StringRef> Fields;
  while (!Record.empty()) {
    size_t Size = 0;
    if (Record.consumeInteger(10, Size) || !Record.consume_front(":") ||
        Size > Record.size())
      return std::nullopt;
    Fields.push_back(Record.take_front(Size));
    Record = Record.drop_front(Size);
  }
  return Fields;
}

std::string wakeproof::digestOf(StringRef Bytes) {
  XXH128_hash_t Hash = xxh3_128bits(arrayRefFromStringRef(Bytes));
  return utohexstr(Hash.high64, /*LowerCase=*/true, /*Width=*/16) +
         utohexstr(Hash.low64, /*LowerCase=*/true, /*Width=*/16);
}

std::string wakeproof::seal(StringRef Format, StringRef Payload) {
  return (Format + " " + digestOf(Payload) + "\n" + Payload).str();
}

std::optional<StringRef> wakeproof::unseal(StringRef Format, StringRef Bytes) {
  auto [Line, Payload] = Bytes.split('\n');
  if (Line != (Format + " " + digestOf(Payload)).str())
    return std::nullopt;
  return Payload;
}
