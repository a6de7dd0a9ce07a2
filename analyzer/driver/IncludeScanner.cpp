#include "analyzer/driver/IncludeScanner.h"

#include "analyzer/driver/Paths.h"
#include "usage-solver/Decode.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace wakeproof;

const std::vector<std::string> &
IncludeScanner::namesIncludedBy(StringRef File) {
  auto [It, IsNew] = Names.try_emplace(File);
  if (!IsNew)
    return It->second;
  auto Bytes = MemoryBuffer::getFile(File);
  if (!Bytes)
    return It->second;
  std::string Text =
      expectedToOptional(decodeText((*Bytes)->getBuffer(), File)).value_or("");
  for (StringRef Line : split(Text, '\n')) {
    auto Skip = [&](StringRef Word) {
      Line = Line.ltrim();
      return Line.consume_front(Word);
    };
    if (Skip("#") && Skip("include") && (Skip("\"") || Skip("<")))
      It->second.emplace_back(Line.take_front(Line.find_first_of("\">")));
  }
  return It->second;
}

const std::string &IncludeScanner::resolve(StringRef Folder, StringRef Name) {
  auto [It, IsNew] = Resolved.try_emplace(absolutePath(Name, Folder));
  if (IsNew && sys::fs::is_regular_file(It->getKey()))
    It->second = canonicalPath(It->getKey());
  return It->second;
}

bool IncludeScanner::includes(StringRef File, StringRef Header,
                              ArrayRef<std::string> Folders) {
  return anyInclude(File, Folders, [&](StringRef, StringRef Found) {
    return Found == Header;
  });
}

StringSet<> IncludeScanner::systemHeadersOf(StringRef File,
                                            ArrayRef<std::string> Folders) {
  StringSet<> Headers;
  anyInclude(File, Folders, [&](StringRef Name, StringRef Found) {
    if (Found.empty())
      Headers.insert(Name);
    return false;
  });
  return Headers;
}

bool IncludeScanner::anyInclude(
    StringRef File, ArrayRef<std::string> Folders,
    function_ref<bool(StringRef, StringRef)> Visit) {
  StringSet<> Seen{File};
  std::vector<StringRef> Pending{File};
  while (!Pending.empty()) {
    StringRef Includer = Pending.back();
    Pending.pop_back();
    for (const std::string &Name : namesIncludedBy(Includer)) {
      StringRef Found = resolve(sys::path::parent_path(Includer), Name);
      for (size_t I = 0; Found.empty() && I < Folders.size(); ++I)
        Found = resolve(Folders[I], Name);
      if (Visit(Name, Found))
        return true;
      if (!Found.empty() && Seen.insert(Found).second)
        Pending.push_back(Found);
    }
  }
  return false;
}
