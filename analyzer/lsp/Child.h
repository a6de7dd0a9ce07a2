/// \file
/// A forked process that can be talked to, and stopped at any moment.

#ifndef WAKEPROOF_ANALYZER_LSP_CHILD_H
#define WAKEPROOF_ANALYZER_LSP_CHILD_H

#include "analyzer/lsp/Channel.h"

#include "llvm/ADT/STLFunctionalExtras.h"

namespace wakeproof::lsp {

/// It ends with this object, or with its parent.
class Child {
public:
  /// The caller must have no other thread.
  static llvm::Expected<std::unique_ptr<Child>>
  start(llvm::function_ref<void(Channel &Parent)> Main);

  Child(int Process, int In, int Out) : Process(Process), Link(In, Out) {}
  ~Child();

  Channel &channel() { return Link; }
  /// Once the channel has ended: how the process did, as in "crashed (...)".
  std::string fate();

private:
  int Process;
  Channel Link;
};

} // namespace wakeproof::lsp

#endif
