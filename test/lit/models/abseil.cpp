// REQUIRES: abseil
// RUN: %{variants} %s -std=c++17
#include <absl/synchronization/blocking_counter.h>
#include <absl/synchronization/mutex.h>
#include <absl/synchronization/notification.h>
#include <thread>

struct Counter {
  absl::Mutex Mutex;
  int Value = 0;
  bool isTwo() const { return Value == 2; }
};

void conditions() {
  Counter C;
  std::thread Adder([&] {
    absl::MutexLock Lock(&C.Mutex);
#ifndef NEVER
    ++C.Value;
#endif
  });
  C.Mutex.LockWhen(absl::Condition(+[](int *) { return true; }, &C.Value));
  ++C.Value;
  // NEVER: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  C.Mutex.Await(absl::Condition(&C, &Counter::isTwo));
#ifdef AGAIN
  // AGAIN: [deadlock-self-lock]
  absl::WriterMutexLock Again(&C.Mutex);
#endif
  C.Mutex.Unlock();
  Adder.join();
}

void signals() {
  absl::Mutex Mutex;
  absl::CondVar Changed;
  absl::Notification Go;
  absl::BlockingCounter Left(1);
  bool Ready = false;
  std::thread Worker([&] {
    Go.WaitForNotification();
    absl::ReleasableMutexLock Lock(&Mutex);
    Ready = true;
    Lock.Release();
#ifndef SILENT
    Changed.Signal();
#endif
#ifndef UNCOUNTED
    Left.DecrementCount();
#endif
  });
  Go.Notify();
  {
    absl::MutexLock Lock(&Mutex);
    while (!Ready)
      // SILENT: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
      Changed.Wait(&Mutex);
  }
  // UNCOUNTED: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  Left.Wait();
  Worker.join();
}

int main() {
  conditions();
  signals();
}
