#include "analyzer/lsp/Channel.h"

#include "checks/Nesting.h"

#include "llvm/ADT/StringExtras.h"

#include <climits>
#include <poll.h>
#include <unistd.h>

using namespace llvm;
using namespace wakeproof::lsp;

static constexpr size_t MaxHeaderBytes = 4096;
static constexpr size_t MaxMessageBytes = size_t{256} << 20;

Channel::~Channel() {
  close(In);
  close(Out);
}

void Channel::send(const json::Value &Message) {
  std::string Body;
  raw_string_ostream(Body) << Message;
  Outgoing += "Content-Length: " + std::to_string(Body.size()) + "\r\n\r\n";
  Outgoing += Body;
}

void Channel::flush() {
  while (!Outgoing.empty()) {
    pollfd Pipe{Out, POLLOUT, 0};
    if (poll(&Pipe, 1, -1) > 0)
      writeSome();
  }
}

Error Channel::abandon(const Twine &Why) {
  HasEnded = true;
  Incoming.clear();
  return createStringError(Why);
}

std::optional<Expected<json::Value>> Channel::receive() {
  constexpr StringLiteral Separator = "\r\n\r\n";
  size_t HeaderBytes =
      StringRef(Incoming).take_front(MaxHeaderBytes).find(Separator);
  if (HeaderBytes == StringRef::npos) {
    if (Incoming.size() < MaxHeaderBytes)
      return std::nullopt;
    return abandon("a message's header does not end");
  }
  std::optional<size_t> Length;
  for (StringRef Line :
       split(StringRef(Incoming).take_front(HeaderBytes), '\n'))
    if (size_t Number = 0; Line.consume_front_insensitive("Content-Length:") &&
                           !Line.trim().getAsInteger(10, Number))
      Length = Number;
  if (!Length)
    return abandon("a message has no Content-Length");
  if (*Length > MaxMessageBytes)
    return abandon("a message is longer than " + Twine(MaxMessageBytes >> 20) +
                   " MB");

  size_t Start = HeaderBytes + Separator.size();
  if (Incoming.size() - Start < *Length)
    return std::nullopt;
  std::string Body = Incoming.substr(Start, *Length);
  Incoming.erase(0, Start + *Length);
  if (isNestedTooDeeply(Body))
    return createStringError("a message is nested too deeply");
  return json::parse(Body);
}

static bool isPassing(int Error) { return Error == EINTR || Error == EAGAIN; }

void Channel::readSome() {
  std::array<char, size_t{1} << 16> Chunk;
  ssize_t Size = read(In, Chunk.data(), Chunk.size());
  if (Size > 0)
    Incoming.append(Chunk.data(), Size);
  else if (Size == 0 || !isPassing(errno))
    HasEnded = true;
}

void Channel::writeSome() {
  // A pipe that is ready takes this much without blocking.
  StringRef Part = StringRef(Outgoing).substr(NumWritten, PIPE_BUF);
  ssize_t Size = write(Out, Part.data(), Part.size());
  if (Size >= 0)
    NumWritten += Size;
  else if (!isPassing(errno))
    NumWritten = Outgoing.size();
  if (NumWritten == Outgoing.size()) {
    Outgoing.clear();
    NumWritten = 0;
  }
}

void Channel::transfer(ArrayRef<Channel *> Channels,
                       std::optional<std::chrono::milliseconds> Limit) {
  std::vector<pollfd> Pipes;
  for (const Channel *C : Channels) {
    Pipes.push_back({C->HasEnded ? -1 : C->In, POLLIN, 0});
    Pipes.push_back({C->Outgoing.empty() ? -1 : C->Out, POLLOUT, 0});
  }
  int Timeout =
      Limit ? static_cast<int>(std::clamp<int64_t>(Limit->count(), 0, INT_MAX))
            : -1;
  if (poll(Pipes.data(), Pipes.size(), Timeout) <= 0)
    return;
  for (auto [Index, C] : enumerate(Channels)) {
    if (Pipes[2 * Index].revents != 0)
      C->readSome();
    if (Pipes[2 * Index + 1].revents != 0)
      C->writeSome();
  }
}
