#include <mutex>
#include <thread>

std::mutex mutex;
bool done = false;

void finish() {
  std::lock_guard<std::mutex> lock(mutex);
  done = true;
}

int main() {
  std::thread worker(finish);
  for (;;) {
    std::lock_guard<std::mutex> lock(mutex);
    if (done)
      break;
  }
  worker.join();
}
