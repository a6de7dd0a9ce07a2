// REQUIRES: boost
// RUN: %{variants} %s -std=c++14
#include <boost/thread/condition_variable.hpp>
#include <boost/thread/mutex.hpp>
#include <boost/thread/thread.hpp>

boost::mutex Mutex;
boost::condition_variable Changed;
int Stage = 0;

void await(int Wanted) {
  boost::unique_lock<boost::mutex> Lock(Mutex);
  while (Stage < Wanted)
    Changed.wait(Lock);
}

void group() {
  boost::thread_group Threads;
  for (int I = 0; I < 2; ++I)
    Threads.create_thread([] { await(1); });
  {
    boost::lock_guard<boost::mutex> Lock(Mutex);
    Stage = 1;
  }
#ifdef ONE
  // ONE: [deadlock-lost-wakeup]
  Changed.notify_one();
#else
  Changed.notify_all();
#endif
  Threads.join_all();
}

void interruption() {
  boost::thread Sleeper([] {
#ifdef DISABLED
    // DISABLED: [deadlock-lost-wakeup]
    boost::this_thread::disable_interruption Deaf;
#endif
    await(2);
  });
  Sleeper.interrupt();
  Sleeper.join();
}

int main() {
  group();
  interruption();
}
