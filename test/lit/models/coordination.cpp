// Latches, barriers, semaphores and waits on atomics.
// RUN: %{variants} %s -std=c++20
#include <atomic>
#include <barrier>
#include <latch>
#include <semaphore>
#include <thread>

void latch() {
#ifdef SHORT
  std::latch Done(3);
#else
  std::latch Done(2);
#endif
  std::thread Helper([&] { Done.count_down(); });
  // SHORT: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  Done.arrive_and_wait();
  Helper.join();
}

void barrier() {
  std::barrier Step(2);
  std::thread Helper([&] {
    Step.arrive_and_wait();
#ifndef LEAVES
    Step.arrive_and_drop();
#endif
  });
  for (int Round = 0; Round < 3; ++Round)
    // LEAVES: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    Step.arrive_and_wait();
  Helper.join();
}

void semaphore() {
  std::counting_semaphore<2> Items(0);
#ifdef FEW
  std::thread Producer([&] { Items.release(); });
#else
  std::thread Producer([&] { Items.release(2); });
#endif
  Items.acquire();
  // FEW: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  Items.acquire();
  Producer.join();
}

void atomicWait() {
  std::atomic<int> State{0};
  std::thread Setter([&] {
    State = 1;
#ifndef SILENT
    State.notify_one();
#endif
  });
  // SILENT: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  State.wait(0);
  Setter.join();
}

void spin() {
  std::atomic_flag Busy;
  auto Visit = [&] {
    // STUCK: [deadlock-
    while (Busy.test_and_set()) {
    }
#ifndef STUCK
    Busy.clear();
#endif
  };
  std::thread Other(Visit);
  Visit();
  Other.join();
}

int main() {
  latch();
  barrier();
  semaphore();
  atomicWait();
  spin();
}
