#include "checks/Sources.h"

#include "usage-solver/Decode.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace wakeproof {

void Sources::File::assign(std::string NewText) {
  Text = std::move(NewText);
  const StringRef View = *Text;
  LineStarts.clear();
  // As in Clang, each of CRLF, CR and LF ends a line.
  for (size_t At = 0; At < View.size();) {
    LineStarts.push_back(At);
    At = View.find_first_of("\r\n", At);
    if (At != StringRef::npos)
      At += View.substr(At).starts_with("\r\n") ? 2 : 1;
  }
}

void Sources::setBuffer(StringRef Path, std::string Text) {
  File &F = Files[Path];
  F.IsConverted = false;
  F.assign(std::move(Text));
}

const Sources::File &Sources::load(StringRef Path) {
  auto [It, IsNew] = Files.try_emplace(Path);
  File &F = It->second;
  // A #line directive can name anything, and reading a pipe would block.
  if (!IsNew || !sys::fs::is_regular_file(Path))
    return F;
  const auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return F;
  const StringRef Bytes = (*Buffer)->getBuffer();
  if (Bytes.contains('\0'))
    if (auto Text = expectedToStdOptional(decodeText(Bytes, Path))) {
      F.IsConverted = true;
      F.assign(std::move(*Text));
      return F;
    }
  F.assign(Bytes.str());
  return F;
}

std::optional<StringRef> Sources::text(StringRef Path) {
  const File &F = load(Path);
  return F.Text ? std::optional<StringRef>(*F.Text) : std::nullopt;
}

unsigned Sources::lineCount(StringRef Path) {
  return load(Path).LineStarts.size();
}

std::optional<StringRef> Sources::line(StringRef Path, unsigned Number) {
  const File &F = load(Path);
  if (!F.Text || Number == 0 || Number > F.LineStarts.size())
    return std::nullopt;
  return StringRef(*F.Text)
      .substr(F.LineStarts[Number - 1])
      .take_until([](char C) { return C == '\r' || C == '\n'; });
}

} // namespace wakeproof
