// Mutexes, their guards and call_once.
// RUN: %{variants} %s -std=c++17
#include <mutex>
#include <shared_mutex>
#include <thread>

std::mutex A, B, C;

void together() {
  std::thread Other([] { std::scoped_lock All(C, B, A); });
#ifdef ORDER
  // ORDER: [deadlock-lock-cycle]
  std::thread Third([] { std::lock_guard First(B), Second(A); });
  { std::lock_guard First(A), Second(B); }
  Third.join();
#endif
  std::unique_lock First(A, std::defer_lock), Second(B, std::defer_lock);
  std::lock(First, Second);
  First = {};
  Second.unlock();
#ifdef TWICE
  // TWICE: :[[@LINE+1]]:{{.*}}[deadlock-misuse]
  Second.unlock();
#endif
  Other.join();
}

void again() {
#ifdef PLAIN
  std::timed_mutex Mutex;
#else
  std::recursive_timed_mutex Mutex;
#endif
  std::lock_guard Outer(Mutex);
  // PLAIN: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  std::lock_guard Inner(Mutex);
}

void readers() {
  std::shared_mutex Mutex;
  std::shared_lock Reading(Mutex);
#ifdef WRITER
  // WRITER: [deadlock-lock-cycle]
  std::thread([&] { std::unique_lock Writing(Mutex); }).join();
#else
  std::thread([&] { std::shared_lock Also(Mutex); }).join();
#endif
}

void once() {
  std::once_flag Outer, Inner;
  std::call_once(Outer, [&] {
#ifdef REENTER
    // REENTER: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
    std::call_once(Outer, [] {});
#endif
    std::call_once(Inner, [] {});
  });
}

int main() {
  together();
  again();
  readers();
  once();
}
