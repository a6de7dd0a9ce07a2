// Classes that a client cannot simply construct and call.
// RUN: %wakeproof --no-cache %s -- -std=c++20 2>&1 | FileCheck %s --check-prefix=CORRECT
// RUN: not %wakeproof --no-cache %s -- -std=c++20 -DBUG | FileCheck %s --implicit-check-not=warning:
// CORRECT: no findings; 10 entries: 10 bounded;
#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <semaphore>
#include <thread>

#ifdef BUG
constexpr bool Faulty = true;
#else
constexpr bool Faulty = false;
#endif

class Singleton {
public:
  static Singleton &instance() {
    static Singleton only;
    return only;
  }

private:
  Singleton() = default;
  ~Singleton() {
    if (!Faulty)
      stop.release();
    worker.join();
  }
  std::binary_semaphore stop{0};
  // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-lost-wakeup]
  std::thread worker{[this] { stop.acquire(); }};
};

class Made {
public:
  static std::unique_ptr<Made> open(bool fails) {
    return std::unique_ptr<Made>(fails ? nullptr : new Made);
  }
  void reset() {
    std::lock_guard lock(mutex);
    if (Faulty)
      // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-self-lock]
      mutex.lock();
  }

private:
  Made() = default;
  std::mutex mutex;
};

class Shared : public std::enable_shared_from_this<Shared> {
public:
  void send() {
    mutex.lock();
    auto self = shared_from_this();
    if (Faulty)
      // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-self-lock]
      mutex.lock();
    mutex.unlock();
  }

private:
  std::mutex mutex;
};

class Job {
public:
  static void run(int rounds) {
    Job job;
    for (int round = 0; round < rounds; ++round) {
      std::lock_guard lock(job.mutex);
      if (Faulty && round == 1)
        // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-self-lock]
        job.mutex.lock();
    }
  }

private:
  Job() = default;
  std::mutex mutex;
};

struct Options {
  bool paused = false;
};

class Gate {
public:
  void pass() {
    std::unique_lock lock(mutex);
    // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-lost-wakeup]
    changed.wait(lock, [this] { return !options.paused; });
  }
  void configure(const Options &next) {
    std::lock_guard lock(mutex);
    options = next;
    if (!Faulty)
      changed.notify_all();
  }

private:
  std::mutex mutex;
  std::condition_variable changed;
  Options options;
};

class Bank {
public:
  void transfer(unsigned from, unsigned to) {
    if (from == to || from > 1 || to > 1)
      return;
    std::lock_guard first(accounts[Faulty ? from : 0]);
    // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-lock-cycle]
    std::lock_guard second(accounts[Faulty ? to : 1]);
  }

private:
  std::mutex accounts[2];
};

class Signal {
public:
  // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-lost-wakeup]
  void await() { raised.wait(false); }
  void raise() {
    raised = true;
    Faulty ? raised.notify_one() : raised.notify_all();
  }

private:
  std::atomic<bool> raised;
};

// Its first call always leaks, which must not pass for locking on purpose.
class Stack {
public:
  void push() {
    // CHECK-DAG: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-lock-leak]
    std::lock_guard lock(mutex);
    ++size;
  }
  bool pop() {
    mutex.lock();
    if (Faulty && size == 0)
      return false;
    size -= size > 0;
    mutex.unlock();
    return true;
  }

private:
  std::mutex mutex;
  int size = 0;
};

class Transaction {
public:
  void begin() {
    mutex.lock();
    open = true;
  }
  void commit() {
    if (open.exchange(false))
      mutex.unlock();
  }
  void read() { std::lock_guard lock(mutex); }

private:
  std::mutex mutex;
  std::atomic<bool> open;
};

// To start it twice is the client's mistake, even at the same moment.
class Started {
public:
  void start() {
    worker = std::thread([this] { stop.acquire(); });
  }
  ~Started() {
    stop.release();
    if (worker.joinable())
      worker.join();
  }

private:
  std::binary_semaphore stop{0};
  std::thread worker;
};
