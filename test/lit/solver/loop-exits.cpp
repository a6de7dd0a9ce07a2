// A loop that exit() or a throw leaves has an exit.
//
// RUN: %wakeproof --require=proved %s -- '-DLEAVE=std::exit(0)' -DREPORTS
// RUN: %wakeproof --require=proved %s -- '-DLEAVE=cancel()' -DREPORTS
// RUN: %exits 1 %wakeproof %s -- '-DLEAVE=std::exit(0)' | FileCheck %s
// RUN: %exits 1 %wakeproof %s -- '-DLEAVE=throw 1' | FileCheck %s
// RUN: %exits 1 %wakeproof %s -- '-DLEAVE=cancel()' | FileCheck %s
//
// A handler inside the loop is no way out, so this loop is endless by design.
// RUN: %wakeproof --require=proved %s -- '-DLEAVE=try { cancel(); } catch (int) {}'
//
// A loop that only an input still ends is not proved to.
// RUN: %wakeproof %s -- '-DLEAVE=return 0' -DGIVES_UP 2>&1 | FileCheck %s --check-prefix=INPUT

// CHECK: [deadlock-livelock]
// INPUT: is bounded: this loop polls data that no thread will change

#include <atomic>
#include <cstdlib>
#include <thread>

static std::atomic<bool> done;

static void cancel() { throw 1; }

int main() {
  std::thread([] {
#ifdef REPORTS
    done = true;
#endif
  }).detach();
  try {
    for (;;) {
      if (done) {
        LEAVE;
      }
#ifdef GIVES_UP
      if (std::rand() == 0)
        return 1;
#endif
      std::this_thread::yield();
    }
  } catch (int) {
  }
}
