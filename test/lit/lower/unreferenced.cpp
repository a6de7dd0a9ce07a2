// Without a main, all code that may synchronize is lowered, used or not.
// RUN: %wakeproof --no-cache --dump=ir %s -- -std=c++17 > %t
// RUN: FileCheck %s < %t
// RUN: not grep -E 'display "(.*::)?(pure|pureTemplate|neverCompiles)"' %t
// RUN: grep -c 'display "Many::run"' %t | grep -x 3
// RUN: %wakeproof --no-cache --dump=ir %s -- -std=c++17 -DMAIN | not grep ' unreferenced '
#include <mutex>
#include <pthread.h>

extern std::mutex *pick();
void elsewhere();

// CHECK-DAG: display "unused" {{.*}} unreferenced
static void unused(std::mutex &m) { m.lock(); }
// CHECK-DAG: display "joins"
static void joins(pthread_t thread) { pthread_join(thread, nullptr); }
// CHECK-DAG: display "callsOut"
static void callsOut() { elsewhere(); }
// CHECK-DAG: display "callsBack"
static void callsBack(void (*callback)()) { callback(); }
static int pure(int n) { return n ? pure(n - 1) : 0; }

// CHECK-DAG: display "ping"
// CHECK-DAG: display "pong"
static void pong(std::mutex &m);
static void ping(std::mutex &m) { pong(m); m.lock(); }
static void pong(std::mutex &m) { ping(m); }

class Outer {
  // CHECK-DAG: display "Inner::put"
  struct Inner {
    void put() { std::lock_guard<std::mutex> guard(m); }
    std::mutex m;
  };
  // CHECK-DAG: display "befriended"
  friend void befriended(Inner &inner) { inner.m.lock(); }
};

// CHECK-DAG: slot "_ZN4Sink5flushEv" @_ZN4Sink5flushEv
struct Sink {
  virtual void flush() { std::lock_guard<std::mutex> guard(m); }
  virtual void emit() = 0;
  std::mutex m;
};

// CHECK-DAG: display "Local::run"
// CHECK-DAG: display "neverCalled"
static void encloses() {
  struct Local { void run(std::mutex &m) { m.lock(); } };
  auto neverCalled = [](std::mutex &m) { m.lock(); };
}

// CHECK-DAG: function @_ZN3PenISt5mutexE5writeEv
// CHECK-DAG: display "Nib::dip"
template <class Mutex> struct Pen {
  void write();
  void neverCompiles() { mutex.lock(); mutex.missing(); }
  virtual void stroke() = 0;
  struct Nib { void dip(Mutex &m) { m.lock(); } };
  Mutex mutex;
};
template <class Mutex> void Pen<Mutex>::write() { std::lock_guard<Mutex> guard(mutex); }

// CHECK-DAG: function @_Z4withISt5mutexEvRT_
template <class M> void with(M &m) { m.lock(); }
template <class T> T pureTemplate(T t) { return t.next(); }

template <int N> class Many { void run(std::mutex &m) { m.lock(); } };
static_assert(sizeof(Many<1>) + sizeof(Many<2>) + sizeof(Many<3>) + sizeof(Many<4>));

#ifdef MAIN
int main() {}
#endif
