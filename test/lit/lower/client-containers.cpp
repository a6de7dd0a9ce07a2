// RUN: not %wakeproof --no-cache %s | FileCheck %s
// A client's container is not always empty.
#include <mutex>
#include <vector>

class Batch {
public:
  void addAll(const std::vector<int> &items) {
    std::lock_guard<std::mutex> lock(mutex);
    for (int item : items)
      add(item);
  }
  void add(int) { std::lock_guard<std::mutex> lock(mutex); }
  // CHECK: warning: {{.*}}[deadlock-self-lock]

private:
  std::mutex mutex;
};
