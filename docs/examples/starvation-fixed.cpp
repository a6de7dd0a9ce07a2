#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex mutex;
std::condition_variable finished;
bool done = false;

void finish() {
  std::lock_guard<std::mutex> lock(mutex);
  done = true;
  finished.notify_one();
}

int main() {
  std::thread worker(finish);
  {
    std::unique_lock<std::mutex> lock(mutex);
    finished.wait(lock, [] { return done; });
  }
  worker.join();
}
