// Condition variables and threads, in the oldest standard that has them.
// RUN: %{variants} %s -std=c++11
// RUN: %{correct} %s -std=c++14 -fno-exceptions -fno-rtti -Dword=1 -Dchain=2
#include <condition_variable>
#include <mutex>
#include <thread>

template <class Condition> struct Gate {
  std::mutex Mutex;
  Condition Opened;
  bool IsOpen = false;

  void open(bool Tell) {
    std::lock_guard<std::mutex> Lock(Mutex);
    IsOpen = true;
    if (Tell)
      Opened.notify_one();
  }
  void pass() {
    std::unique_lock<std::mutex> Lock(Mutex);
    // PLAIN: :[[@LINE+2]]:{{.*}}[deadlock-lost-wakeup]
    // ANY: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    Opened.wait(Lock, [this] { return IsOpen; });
  }
  void poll() {
    std::unique_lock<std::mutex> Lock(Mutex);
    while (!IsOpen)
      Opened.wait_for(Lock, std::chrono::seconds(1));
  }
};

template <class G> void run(void (G::*Enter)(), bool Tell) {
  G Door;
  std::thread Visitor(Enter, std::ref(Door));
  Door.open(Tell);
#ifdef UNJOINED
  // UNJOINED: [deadlock-misuse]
  return;
#endif
  Visitor.join();
#ifdef REJOIN
  // REJOIN: :[[@LINE+1]]:{{.*}}[deadlock-misuse]
  Visitor.join();
#endif
}

int main() {
  typedef Gate<std::condition_variable> Plain;
  typedef Gate<std::condition_variable_any> Any;
#ifdef PLAIN
  run(&Plain::pass, false);
#endif
#ifdef ANY
  run(&Any::pass, false);
#endif
  run(&Plain::pass, true);
  run(&Any::pass, true);
  run(&Plain::poll, false);
}
