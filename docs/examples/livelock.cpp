// A loader that finds no work forgets to say that it is done.

#include <atomic>
#include <cstdio>
#include <thread>

std::atomic<bool> done{false};

void load(int files) {
  if (files == 0)
    return;
  std::puts("loading");
  done = true;
}

int main(int argc, char **) {
  std::thread loader(load, argc - 1);
  while (!done)
    std::this_thread::yield();
  loader.join();
}
