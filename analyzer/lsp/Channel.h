/// \file
/// JSON messages over a pair of pipes, framed as the protocol frames them.

#ifndef WAKEPROOF_ANALYZER_LSP_CHANNEL_H
#define WAKEPROOF_ANALYZER_LSP_CHANNEL_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/JSON.h"

#include <chrono>

namespace wakeproof::lsp {

/// Only transfer() and flush() wait, so two ends that both have much to say
/// cannot block each other.
class Channel {
public:
  /// Takes the descriptors over.
  Channel(int In, int Out) : In(In), Out(Out) {}
  Channel(const Channel &) = delete;
  Channel &operator=(const Channel &) = delete;
  ~Channel();

  void send(const llvm::json::Value &Message);
  /// Waits until all that was sent is written, or nobody reads.
  void flush();

  /// The next message that has arrived whole. An error is one that is no JSON,
  /// or a broken frame, after which the channel has ended.
  std::optional<llvm::Expected<llvm::json::Value>> receive();
  /// Nothing more will arrive, but receive() may have some left.
  bool hasEnded() const { return HasEnded; }

  /// Waits until one of \p Channels can be read or written, and does so.
  static void transfer(llvm::ArrayRef<Channel *> Channels,
                       std::optional<std::chrono::milliseconds> Limit = {});

private:
  void readSome();
  void writeSome();
  llvm::Error abandon(const llvm::Twine &Why);

  int In;
  int Out;
  std::string Incoming;
  std::string Outgoing;
  size_t NumWritten = 0;
  bool HasEnded = false;
};

} // namespace wakeproof::lsp

#endif
