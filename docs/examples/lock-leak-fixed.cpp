// The function of lock-leak.cpp, with a guard that unlocks on every path.

#include <mutex>
#include <thread>

std::mutex mutex;
int free_slots = 0;

bool reserve() {
  std::lock_guard<std::mutex> lock(mutex);
  if (free_slots == 0)
    return false;
  --free_slots;
  return true;
}

int main() {
  std::thread client(reserve);
  client.join();
  std::lock_guard<std::mutex> lock(mutex);
  ++free_slots;
}
