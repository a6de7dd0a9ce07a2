// A second read lock waits behind a queued writer in libc++, but not in libstdc++.
// REQUIRES: libc++
// RUN: %wakeproof --require=proved %s -- -std=c++20
// RUN: not %wakeproof %s -- -std=c++20 -stdlib=libc++ 2>&1 | FileCheck %s
// CHECK: [deadlock-lock-cycle]
#include <mutex>
#include <shared_mutex>
#include <thread>
#ifdef _LIBCPP_VERSION
#include <format>
#endif

std::shared_mutex Table;

int main() {
#ifdef _LIBCPP_VERSION
  // Formatting does not hide what follows.
  const std::string Line = std::format("{} {}", 1, "writer");
#endif
  std::thread Writer([] { std::lock_guard Writing(Table); });
  {
    std::shared_lock Outer(Table), Inner(Table);
  }
  Writer.join();
}
