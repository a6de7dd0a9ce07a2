// A future blocks until its promise is kept or broken.
// RUN: %{variants} %s -std=c++14
#include <future>
#include <mutex>
#include <thread>

void promised() {
  std::promise<int> Promise;
  std::future<int> Result = Promise.get_future();
#ifdef UNKEPT
  std::thread Giver([&Promise] {});
#else
  std::thread Giver([Broken = std::move(Promise)] {});
#endif
  // UNKEPT: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  Result.wait();
  Giver.join();
}

void packaged() {
  std::packaged_task<void()> Task([] {});
  std::shared_future<void> Done = Task.get_future().share();
  std::thread Waiter([Done] { Done.get(); });
#ifdef LATE
  // LATE: warning: {{.*}}[deadlock-
  Done.get();
#endif
  Task();
  Waiter.join();
}

void launched() {
  std::mutex Mutex;
  auto Locked = [&] { std::lock_guard<std::mutex> Lock(Mutex); };
  std::future<void> Kept;
  std::lock_guard<std::mutex> Lock(Mutex);
#ifdef DISCARDED
  // DISCARDED: [deadlock-lock-cycle]
  (void)std::async(std::launch::async, Locked);
#endif
  Kept = std::async(Locked);
  auto Lazy = std::async(std::launch::deferred, Locked);
#ifdef DEFERRED
  // DEFERRED: [deadlock-self-lock]
  Lazy.get();
#endif
}

int main() {
  promised();
  packaged();
  launched();
}
