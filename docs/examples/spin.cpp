#include <atomic>
#include <thread>

std::atomic<bool> ready{false};

void prepare() { ready = true; }

int main() {
  std::thread worker(prepare);
  while (!ready) {
  }
  worker.join();
}
