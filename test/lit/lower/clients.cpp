// RUN: %wakeproof --no-cache --dump=ir %s -- -std=c++17 > %t
// RUN: FileCheck %s --implicit-check-not='entry client' < %t
#include <functional>
#include <memory>
#include <mutex>
#include <string>

struct Listener { virtual void changed(int) = 0; };
struct Opaque;

// CHECK: entry client "Account"
// CHECK-DAG: second
// CHECK-DAG: method {{.*}}transfer
// CHECK-DAG: method {{.*}}watch
// CHECK-NOT: method
// CHECK: }
class Account {
public:
  Account(std::string name, int limit) {}
  void transfer(Account &to, long amount) { std::scoped_lock both(mutex, to.mutex); }
  void watch(std::shared_ptr<Listener> listener, std::function<bool(int)> filter) {}
  void cannotBeCalled(Opaque &) {}

private:
  void hidden() {}
  struct Nested { std::mutex mutex; void run() {} };
  std::mutex mutex;
};

struct NoSynchronization { void run() {} };
class Unconstructible { Unconstructible(); std::mutex mutex; public: void run() {} };

// CHECK: entry client "Guarded<int>"
// CHECK-DAG: method {{.*}}5apply
// CHECK-DAG: method {{.*}}3set
// CHECK-NOT: method
// CHECK: }
template <class T> class Guarded {
public:
  template <class F> auto apply(F function) { std::lock_guard lock(mutex); return function(value); }
  void set(const T &next) { std::lock_guard lock(mutex); value = next; }
  void onlyForContainers() { value.clear(); }

private:
  std::mutex mutex;
  T value{};
};

// CHECK: entry client "functions in clients.cpp"
// CHECK: method {{.*}}record
// CHECK-NOT: method
// CHECK: }
static std::mutex journal;
struct Entry { Entry() : lock(journal) {} std::lock_guard<std::mutex> lock; };
static void write() { Entry entry; }
void record(const char *line) { write(); }
int unrelated() { return 0; }
