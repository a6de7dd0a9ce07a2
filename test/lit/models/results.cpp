// Futures, atomics and the like deliver the values that the standard says.
// RUN: %{variants} %s -std=c++20
// RUN: %{correct} %s -std=c++23
#include "Inputs/expect.h"

#include <atomic>
#include <barrier>
#include <condition_variable>
#include <future>
#include <latch>
#include <mutex>
#include <semaphore>
#include <shared_mutex>
#include <stdexcept>
#include <thread>

using namespace std::chrono_literals;

template <class Error, class F> bool throws(F Function) {
  try {
    Function();
  } catch (const Error &) {
    return true;
  }
  return false;
}

void futures() {
  std::promise<int> Promise;
  std::shared_future<int> Shared = Promise.get_future();
  EXPECT(Shared.wait_for(0s) == std::future_status::timeout);
  Promise.set_value(3);
  EXPECT(Shared.get() == 3 && Shared.get() == 3 && Shared.valid());
  EXPECT(throws<std::future_error>([&] { Promise.set_value(4); }));
  auto Broken = std::promise<void>().get_future();
  EXPECT(throws<std::future_error>([&] { Broken.get(); }) && !Broken.valid());
  std::promise<int &> Failing;
  Failing.set_exception(std::make_exception_ptr(std::range_error("no")));
  EXPECT(throws<std::range_error>([&] { Failing.get_future().get(); }));

  std::packaged_task<int(int, int)> Task([](int A, int B) { return A - B; });
  Task(5, 1);
  EXPECT(Task.get_future().get() == 4);
  auto Lazy = std::async(std::launch::deferred, [](int N) { return N; }, 8);
  EXPECT(Lazy.wait_for(0s) == std::future_status::deferred && Lazy.get() == 8);
  EXPECT(throws<int>([] { std::async([] { throw 1; }).get(); }));
}

void atomics() {
  std::atomic<int> N{1};
  int Expected = 5;
  EXPECT(N++ == 1 && (N += 2) == 4 && N.fetch_or(1) == 4 && N.exchange(6) == 5);
  EXPECT(!N.compare_exchange_strong(Expected, 0) && Expected == 6);
  EXPECT(std::atomic_load(&N) == 6 && N.load(std::memory_order_relaxed) == 6);
  std::atomic_flag Flag = ATOMIC_FLAG_INIT;
  EXPECT(!Flag.test_and_set() && Flag.test());
  std::atomic<bool> Bool(false);
  Bool = true;
  std::atomic<int *> Pointer(&Expected);
  std::atomic<std::thread::id> Owner;
  Owner = std::this_thread::get_id();
  EXPECT(Bool && *Pointer == 6 && Owner.load() != std::thread::id());
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

void locks() {
  std::timed_mutex A;
  std::shared_mutex B;
  std::recursive_mutex C;
  std::unique_lock Deferred(A, std::defer_lock), Timed(A, 1ms);
  EXPECT(!Deferred && Timed.owns_lock() && Timed.mutex() == &A);
  Timed.unlock();
  std::shared_lock Reader(B);
  EXPECT(std::try_lock(A, B, C) == 1);
  Reader = {};
  std::scoped_lock All(A, B, C);
  std::once_flag Once;
  int Runs = 0;
  EXPECT(throws<int>([&] { std::call_once(Once, [] { throw 1; }); }));
  for (int I = 0; I < 2; ++I)
    std::call_once(Once, [&](int Step) { Runs += Step; }, 1);
  EXPECT(Runs == 1);
}

void coordination() {
  int Phases = 0;
  std::barrier Barrier(1, [&]() noexcept { ++Phases; });
  Barrier.wait(Barrier.arrive());
  Barrier.arrive_and_wait();
  std::latch Latch(2);
  Latch.count_down(2);
  std::binary_semaphore Semaphore(1);
  EXPECT(Phases == 2 && Latch.try_wait());
  EXPECT(Semaphore.try_acquire() && !Semaphore.try_acquire_for(1ms));
  Semaphore.release();

  std::mutex Mutex;
  std::condition_variable Changed;
  std::unique_lock Lock(Mutex);
  EXPECT(!Changed.wait_until(Lock, std::chrono::steady_clock::now() + 1ms,
                             [] { return false; }));
  std::thread Thread([] {});
  EXPECT(Thread.joinable() && Thread.get_id() != std::this_thread::get_id());
  Thread.join();
  EXPECT(!Thread.joinable());
}

int main() {
  futures();
  atomics();
  locks();
  coordination();
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
