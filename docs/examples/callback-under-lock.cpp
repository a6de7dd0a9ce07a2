#include <mutex>

class Listener {
public:
  virtual void changed(int value) = 0;
};

class Counter {
public:
  explicit Counter(Listener &listener) : listener_(listener) {}

  void add() {
    std::lock_guard<std::mutex> lock(mutex_);
    listener_.changed(++value_);
  }

  int value() {
    std::lock_guard<std::mutex> lock(mutex_);
    return value_;
  }

private:
  Listener &listener_;
  std::mutex mutex_;
  int value_ = 0;
};
