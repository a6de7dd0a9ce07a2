// A method that holds the mutex calls a public one that takes it.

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
    return value();
  }

private:
  std::mutex mutex_;
  int value_ = 0;
};

int main() {
  Counter counter;
  counter.increment();
}
