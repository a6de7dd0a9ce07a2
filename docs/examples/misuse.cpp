// An early return destroys a thread that is still joinable.

#include <cstdio>
#include <thread>

void warm_up() { std::puts("warming up"); }

int main(int argc, char **) {
  std::thread helper(warm_up);
  if (argc < 2)
    return 1;
  helper.join();
}
