// RUN: not %wakeproof --no-cache %s -- -w -std=c++98 | FileCheck %s --implicit-check-not=warning:
// RUN: not %wakeproof --no-cache %s -- -w -std=c++20 | FileCheck %s --implicit-check-not=warning:
#include "Inputs/expect.h"

#include <new>

// Each destructor appends its digit.
static long trace;
static long take() { long seen = trace; trace = 0; return seen; }

struct Mark {
  int digit;
  Mark(int digit = 9) : digit(digit) {}
  Mark(const Mark &other) : digit(other.digit + 1) {}
  ~Mark() { trace = trace * 10 + digit; }
};

static Mark named() { Mark result(3); Mark other(1); return result; }
static int byValue(Mark mark) { return mark.digit; }
static void fail() { throw 4; }

struct Partial {
  Mark first, second;
  Partial() : first(1), second((fail(), 2)) {}
};

struct Error { virtual ~Error() {} virtual int code() const { return 1; } };
struct Worse : Error { int code() const { return 2; } };

struct Swallows {
  ~Swallows() { try { fail(); } catch (int) {} }
};

static int rethrown() try {
  Swallows inner;
  try { throw Worse(); } catch (...) { Mark mark(5); throw; }
} catch (const Error &error) {
  return error.code();
}

static int once() {
  static int attempts;
  static int value = ++attempts == 1 ? (fail(), 0) : attempts;
  return value;
}

int main() {
  { Mark a(1), b(2); }
  EXPECT(take() == 21);
  { Mark kept = named(); EXPECT(take() == 1); }
  EXPECT(take() == 3);
  { const Mark &extended = Mark(4); EXPECT(take() == 0); }
  EXPECT(take() == 4);
  for (int i = 0; i < 2; ++i)
    i == 0 && Mark(6).digit;
  EXPECT(take() == 6);
  { Mark a(1); byValue(a); EXPECT(take() == 2); }
  take();
  for (;;) { Mark a(1); { Mark b(2); goto out; } }
out:
  EXPECT(take() == 21);
  try { Mark a(7); Partial p; } catch (long) { DONE; } catch (int n) { EXPECT(n == 4); }
  EXPECT(take() == 17);
  EXPECT(rethrown() == 2 && take() == 5);
  try { once(); } catch (int) {}
  EXPECT(once() == 2 && once() == 2);
  Mark *many = new Mark[6];
  many[0].digit = 1;
  delete[] many;
  EXPECT(take() == 999991);
  long storage[2];
  Mark *placed = new (storage) Mark(8);
  placed->~Mark();
  EXPECT(take() == 8);
  DONE; // CHECK: lifetimes.cpp:[[@LINE]]:{{.*}} warning{{:}}
}
