#include "analyzer/driver/RecordingFileSystem.h"

#include "analyzer/driver/Record.h"
#include "analyzer/driver/SourceFileSystem.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;
using namespace wakeproof;

RecordingFileSystem::RecordingFileSystem()
    : ProxyFileSystem(vfs::createPhysicalFileSystem()) {}

void RecordingFileSystem::note(Question Asked, const Twine &Path,
                               StringRef Answer) {
  SmallString<256> Key;
  Path.toVector(Key);
  if (makeAbsolute(Key))
    IsRepeatable = false;
  Key.insert(Key.begin(), Asked);
  if (Answers.try_emplace(Key, Answer).first->second != Answer)
    IsRepeatable = false;
}

std::error_code RecordingFileSystem::noteError(Question Asked,
                                               const Twine &Path,
                                               std::error_code Error) {
  note(Asked, Path, "!" + std::to_string(Error.value()));
  return Error;
}

ErrorOr<vfs::Status> RecordingFileSystem::status(const Twine &Path) {
  ErrorOr<vfs::Status> Status = ProxyFileSystem::status(Path);
  if (!Status)
    return noteError(Type, Path, Status.getError());
  note(Type, Path, std::to_string(static_cast<int>(Status->getType())));
  return Status;
}

bool RecordingFileSystem::exists(const Twine &Path) {
  return static_cast<bool>(status(Path));
}

ErrorOr<std::unique_ptr<vfs::File>>
RecordingFileSystem::openFileForRead(const Twine &Path) {
  auto File = ProxyFileSystem::openFileForRead(Path);
  if (!File)
    return noteError(Bytes, Path, File.getError());
  ErrorOr<vfs::Status> Status = (*File)->status();
  if (!Status)
    return noteError(Bytes, Path, Status.getError());
  if (Status->isOther())
    IsRepeatable = false;
  // A copy, not a mapping: the parse must see the very bytes that are hashed.
  auto Buffer = (*File)->getBuffer(Path, /*FileSize=*/-1,
                                   /*RequiresNullTerminator=*/true,
                                   /*IsVolatile=*/true);
  if (!Buffer)
    return noteError(Bytes, Path, Buffer.getError());
  note(Bytes, Path, digestOf((*Buffer)->getBuffer()));
  return makeLoadedFile(*Status, std::move(*Buffer));
}

vfs::directory_iterator RecordingFileSystem::dir_begin(const Twine &Path,
                                                       std::error_code &Error) {
  std::vector<std::string> Names;
  for (vfs::directory_iterator It = ProxyFileSystem::dir_begin(Path, Error),
                               End;
       !Error && It != End; It.increment(Error))
    Names.push_back(sys::path::filename(It->path()).str());
  sort(Names);
  if (Error)
    noteError(List, Path, Error);
  else
    note(List, Path, digestOf(makeRecord(Names)));
  return ProxyFileSystem::dir_begin(Path, Error);
}

std::error_code RecordingFileSystem::getRealPath(const Twine &Path,
                                                 SmallVectorImpl<char> &Real) {
  std::string Asked = Path.str(); // Path may refer to Real.
  if (std::error_code Error = ProxyFileSystem::getRealPath(Asked, Real))
    return noteError(Target, Asked, Error);
  note(Target, Asked, {Real.data(), Real.size()});
  return {};
}

std::optional<std::string> RecordingFileSystem::recording() const {
  if (!IsRepeatable)
    return std::nullopt;
  std::string Record;
  for (const auto &Answer : Answers) {
    appendField(Record, Answer.getKey());
    appendField(Record, Answer.getValue());
  }
  return Record;
}

void RecordingFileSystem::ask(StringRef Key) {
  StringRef Path = Key.drop_front();
  std::error_code Error;
  SmallString<256> Real;
  switch (Key.front()) {
  case Type:
    (void)status(Path);
    break;
  case Bytes:
    (void)openFileForRead(Path);
    break;
  case List:
    (void)dir_begin(Path, Error);
    break;
  case Target:
    Error = getRealPath(Path, Real);
    break;
  default:
    break;
  }
}

bool RecordingFileSystem::confirms(StringRef Recording) {
  auto Fields = splitRecord(Recording);
  if (!Fields || Fields->empty() || Fields->size() % 2 != 0)
    return false;
  for (size_t I = 0; I < Fields->size(); I += 2) {
    StringRef Key = (*Fields)[I];
    auto Known = Answers.find(Key);
    if (Known == Answers.end() && !Key.empty()) {
      ask(Key);
      Known = Answers.find(Key);
    }
    if (Known == Answers.end() || Known->second != (*Fields)[I + 1])
      return false;
  }
  return true;
}
