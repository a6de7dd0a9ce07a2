// A call through boost::function reaches its target, captures and all.
// REQUIRES: boost
// RUN: %{variants} %s -std=c++17
#include "Inputs/expect.h"
#include <boost/function.hpp>

int twice(int Number) { return 2 * Number; }

int main() {
  int Step = 3;
  boost::function<int(int)> Add = [&Step](int Number) { return Number + Step; };
  boost::function<int(int)> Other;
  EXPECT(!Other && Other.empty());
  Other = Add;
  EXPECT(Other && Other(1) == 4);
  Other = &twice;
  EXPECT(Other(4) == 8);
#ifdef REACHED
  // REACHED: [deadlock-self-lock]
  EXPECT(Add(1) != 4);
#endif
}
