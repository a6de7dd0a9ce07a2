// The program of misuse.cpp, which joins its thread on every path.

#include <cstdio>
#include <thread>

void warm_up() { std::puts("warming up"); }

int main(int argc, char **) {
  std::thread helper(warm_up);
  helper.join();
  if (argc < 2)
    return 1;
}
