// The loader of livelock.cpp, which sets its flag on every path.

#include <atomic>
#include <cstdio>
#include <thread>

std::atomic<bool> done{false};

void load(int files) {
  if (files != 0)
    std::puts("loading");
  done = true;
}

int main(int argc, char **) {
  std::thread loader(load, argc - 1);
  while (!done)
    std::this_thread::yield();
  loader.join();
}
