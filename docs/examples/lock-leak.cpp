// An early return skips the unlock.

#include <mutex>
#include <thread>

std::mutex mutex;
int free_slots = 0;

bool reserve() {
  mutex.lock();
  if (free_slots == 0)
    return false;
  --free_slots;
  mutex.unlock();
  return true;
}

int main() {
  std::thread client(reserve);
  client.join();
  std::lock_guard<std::mutex> lock(mutex);
  ++free_slots;
}
