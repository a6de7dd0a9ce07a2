// RUN: not %wakeproof --no-cache %s -- -w -std=c11 | FileCheck %s --implicit-check-not=warning:
// RUN: not %wakeproof --no-cache %s -- -w -std=gnu89 | FileCheck %s --implicit-check-not=warning:
#include "Inputs/expect.h"

struct base { int kind; };
struct derived { struct base base; int extra[3]; };
union either { int number; unsigned bits; };
struct flags { unsigned low : 2; int high : 3; };

static int counter = 4;
static const char *const names[] = {"ab", "cd", 0};
static struct derived shared = {{7}, {[1] = 5}};

static int classify(int n) {
  int sum = 0;
  switch (n) {
    int skipped;
  case 0:
    sum += 1;
  case 1:
    skipped = 2;
    sum += skipped;
    break;
  case 5 ... 7:
    return 50;
  default:
    sum = -1;
  }
  return sum;
}

static int retry(void) {
  int tries = 0;
again:
  if (++tries < 3)
    goto again;
  goto out;
  tries = 9;
out:
  return tries;
}

static struct derived make(int n) {
  struct derived result = {{n}, {n + 1}};
  return result;
}

static void bump(int **target) { ++**target; }
static int next(void) { static int calls = 10; return calls++; }

int main(void) {
  int i, sum = 0, seen = 1;
  unsigned char byte = 255;
  unsigned word = 0;
  union either u;
  struct flags f;
  struct derived copy = shared, *heap;
  int (*pointer)(int) = classify;

  EXPECT(classify(0) == 3 && pointer(1) == 2 && (*pointer)(6) == 50);
  EXPECT(classify(3) == -1 && retry() == 3);
  for (i = 0; i < 6; ++i) {
    if (i == 1)
      continue;
    if (i == 4)
      break;
    sum += i;
  }
  do
    --sum;
  while (sum > 3);
  EXPECT(sum == 3);
  EXPECT(++byte == 0 && --word == 4294967295u && -7 / 2 == -3);
  u.number = 3;
  f.low = 5;
  f.high = 7;
  EXPECT(u.bits == 3 && f.low == 1 && f.high == -1);
  EXPECT(copy.extra[1] == 5 && ((struct base *)&copy)->kind == 7);
  copy = make(2);
  EXPECT(copy.extra[0] == 3 && copy.extra[1] == 0 && make(8).base.kind == 8);
  heap = __builtin_malloc(sizeof *heap);
  __builtin_memcpy(heap, &copy, sizeof copy);
  __builtin_memset(&copy, 0, sizeof copy);
  EXPECT(heap->extra[0] == 3 && copy.extra[0] == 0);
  EXPECT(names[1][1] == 'd' && !names[2] && (0 ?: counter) == 4);
  {
    int *guard __attribute__((cleanup(bump))) = &counter;
  }
  EXPECT(({ int twice = counter * 2; twice; }) == 10);
  EXPECT(next() == 10 && next() == 11);
  EXPECT(__sync_fetch_and_add(&counter, 2) == 5);
  EXPECT(__sync_and_and_fetch(&counter, 3) == 3);
  EXPECT(!__atomic_compare_exchange_n(&counter, &seen, 0, 0, 5, 5) && seen == 3);
  EXPECT(__atomic_exchange_n(&counter, 1, 5) == 3 && counter == 1);
  DONE; // CHECK: control.c:[[@LINE]]:{{.*}} warning{{:}}
  return 0;
}
