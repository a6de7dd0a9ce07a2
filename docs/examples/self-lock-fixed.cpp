// The counter of self-lock.cpp, which no longer calls its own getter.

#include <mutex>

class Counter {
public:
  int value() {
    std::lock_guard<std::mutex> lock(mutex_);
    return value_;
  }

  int increment() {
    std::lock_guard<std::mutex> lock(mutex_);
    ++value_;
    return value_;
  }

private:
  std::mutex mutex_;
  int value_ = 0;
};

int main() {
  Counter counter;
  counter.increment();
}
