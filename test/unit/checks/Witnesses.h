/// \file
/// Witnesses built by hand, and the source that they point into.

#ifndef WAKEPROOF_TEST_UNIT_CHECKS_WITNESSES_H
#define WAKEPROOF_TEST_UNIT_CHECKS_WITNESSES_H

#include "checks/Format.h"
#include "checks/Report.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"

#include <gtest/gtest.h>

namespace wakeproof::test {

constexpr const char *PoolSource = R"(struct Pool {
  ~Pool() {
    stop = true;
    ready.notify_one();
    thread.join();
  }
  void worker() {
    std::unique_lock<std::mutex> lock(mutex);
    ready.wait(lock, [&] { return stop || !tasks.empty(); });
  }
};
)";

/// The worker tests `stop`, main sets it without the mutex, and the
/// notification is lost. \p Shift lines stand before PoolSource.
inline Witness poolWitness(const std::string &File = "pool.cpp",
                           unsigned Shift = 0) {
  const auto At = [&](unsigned Line, unsigned Column) {
    return SourcePlace{File, Line + Shift, Column};
  };
  Witness W;
  W.Because = Cause::ChangedWithoutMutex;
  W.Threads = {"main", "worker"};
  W.Schedule = {{0, Action::Fork, "", "", {1}, {}, At(1, 8)},
                {1, Action::Lock, "mutex", "", {}, {}, At(8, 34)},
                {1, Action::Read, "stop", "0", {}, {"mutex"}, At(9, 35)},
                {1, Action::Read, "tasks", "0", {}, {"mutex"}, At(9, 50)},
                {0, Action::Write, "stop", "1", {}, {}, At(3, 10)},
                {0, Action::Notify, "ready", "", {}, {}, At(4, 11)},
                {1, Action::Sleep, "ready", "", {}, {"mutex"}, At(9, 11)}};
  W.KeyStep = 4;
  W.Data = {"stop", "tasks"};
  W.Stuck = {
      {.Thread = 1,
       .At = Obstacle::Sleep,
       .Object = "ready",
       .Mutex = "mutex",
       .Place = At(9, 11),
       .Function = "Pool::worker"},
      {.Thread = 0, .At = Obstacle::Join, .Place = At(5, 12), .WaitsFor = {1}}};
  return W;
}

inline EntryResult resultOf(std::vector<Witness> Witnesses,
                            std::string Entry = "main") {
  return {.Entry = std::move(Entry),
          .Outcome = Verdict::Deadlock,
          .Witnesses = std::move(Witnesses)};
}

inline Sources poolFiles(const std::string &Text = PoolSource,
                         llvm::StringRef File = "pool.cpp") {
  Sources Files;
  Files.setBuffer(File, Text);
  return Files;
}

inline std::string replaced(std::string Text, llvm::StringRef Old,
                            llvm::StringRef New) {
  return Text.replace(Text.find(Old), Old.size(), New.str());
}

/// The message of the error that \p Result must hold.
template <class T> std::string errorOf(llvm::Expected<T> Result) {
  return Result ? "no error" : llvm::toString(Result.takeError());
}

class TemporaryFolder {
public:
  TemporaryFolder() {
    EXPECT_FALSE(llvm::sys::fs::createUniqueDirectory("wakeproof", Path));
  }
  ~TemporaryFolder() { EXPECT_FALSE(llvm::sys::fs::remove_directories(Path)); }

  std::string operator/(llvm::StringRef Name) const {
    return (Path + "/" + Name).str();
  }

  std::string write(llvm::StringRef Name, llvm::StringRef Bytes) const {
    std::error_code Failed;
    llvm::raw_fd_ostream(*this / Name, Failed) << Bytes;
    EXPECT_FALSE(Failed);
    return *this / Name;
  }

  std::string read(llvm::StringRef Name) const {
    const auto Buffer = llvm::MemoryBuffer::getFile(*this / Name);
    return Buffer ? (*Buffer)->getBuffer().str() : "";
  }

private:
  llvm::SmallString<128> Path;
};

} // namespace wakeproof::test

#endif
