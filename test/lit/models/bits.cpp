// Values that programs take apart and put together again.
// RUN: %{variants} %s -std=c++20
#include "Inputs/expect.h"

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <future>
#include <map>
#include <strings.h>

struct Node {
  int mark;
};

void taggedPointers() {
  Node node{0};
  std::uintptr_t word = reinterpret_cast<std::uintptr_t>(&node) | 1;
  EXPECT((word & 1) == 1 && (word & 2) == 0);
  reinterpret_cast<Node *>(word & ~std::uintptr_t(3))->mark = 1;
  EXPECT(node.mark == 1);

  const auto raw = reinterpret_cast<std::uintptr_t>(std::malloc(128));
  int *rounded = reinterpret_cast<int *>((raw + 63) & ~std::uintptr_t(63));
  *rounded = 5;
  EXPECT(*rounded == 5);
  rounded = reinterpret_cast<int *>((raw & ~std::uintptr_t(15)) + 16);
  *rounded = 6;
  EXPECT(*rounded == 6);
}

void reals(int capacity) {
  double tokens = 0;
  tokens += 0.5;
  ++tokens;
  EXPECT(tokens == 1.5 && -tokens < 0 && int(capacity * 0.75) == 6);
  float single = 0.1;
  EXPECT(double(single) != 0.1 && single / 2 == 0.05f);
}

void timesAsKeys() {
  std::map<std::chrono::steady_clock::time_point, int> timers;
  const auto due = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  timers[due] = 1;
  decltype(timers)::node_type taken;
  taken = timers.extract(due);
  EXPECT(timers.empty() && taken.mapped() == 1);
}

struct Format {
  consteval Format(const char *text) : text(text), length(0) {
    for (long double step = 1; text[length]; step /= 3)
      length += step > 0;
  }
  const char *text;
  int length;
};
int firstAndLength(Format format) { return format.text[0] + format.length; }

int ascending(const void *a, const void *b) {
  return *static_cast<const int *>(a) - *static_cast<const int *>(b);
}

int main() {
  taggedPointers();
  reals(8);
  timesAsKeys();
  EXPECT(firstAndLength("abc") == 'a' + 3);
  int numbers[] = {3, 1, 2};
  std::qsort(numbers, 3, sizeof(int), ascending);
  EXPECT(numbers[0] == 1 && numbers[2] == 3);
  EXPECT(strcasecmp("Quit", "qUIT") == 0 && strcasecmp("a", "B") < 0);
  char line[] = "  go\n";
  EXPECT(std::strspn(line, " ") == 2 && std::strcspn(line, "\n") == 4);
  std::promise<int> promise(std::allocator_arg, std::allocator<char>());
  promise.set_value(4);
  EXPECT(promise.get_future().get() == 4);
  END;
}
