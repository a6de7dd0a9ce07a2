// A stop request wakes only those who asked for that.
// RUN: %{variants} %s -std=c++20 -fexperimental-library
#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <thread>

std::mutex Mutex;

void cancelledWait() {
  std::condition_variable_any Changed;
  std::jthread Worker([&](std::stop_token Stop) {
    std::unique_lock Lock(Mutex);
#ifdef DEAF
    // DEAF: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    Changed.wait(Lock, [&] { return Stop.stop_requested(); });
#else
    Changed.wait(Lock, Stop, [] { return false; });
#endif
  });
}

void callback() {
  std::stop_source Source;
  std::jthread Canceller([&] { Source.request_stop(); });
  std::unique_lock Lock(Mutex, std::defer_lock);
  std::stop_callback OnStop(Source.get_token(),
                            [] { std::lock_guard Hold(Mutex); });
#ifdef HELD
  // The callback's destructor runs first, and waits for the canceller.
  // HELD: warning: {{.*}}[deadlock-
  Lock.lock();
#endif
}

int main() {
  cancelledWait();
  callback();
}
