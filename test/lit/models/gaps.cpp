// A member that has no model is never taken to do nothing.
// RUN: %{variants} %s -std=c++17
#include <list>
#include <mutex>
#include <pthread.h>

std::mutex Mutex;

int main() {
  std::lock_guard Lock(Mutex);
  std::list<int> Numbers{1, 1};
#if defined(DATA)
  // DATA: 'main' is unknown
  Numbers.unique();
  if (Numbers.size() == 1)
    Mutex.lock();
#elif defined(CALLBACK)
  // CALLBACK: 'main' is unknown: {{.*}}unique{{.*}}a model
  Numbers.unique([](int, int) { return Mutex.lock(), true; });
#elif defined(PRIMITIVE)
  // PRIMITIVE: 'main' is unknown: {{.*}}pthread_tryjoin_np{{.*}}a model
  pthread_tryjoin_np(pthread_self(), nullptr);
#else
  Numbers.unique();
#endif
}
