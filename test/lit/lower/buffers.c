// Intrusive lists, character buffers, variadic functions and atomic structs.
// RUN: not %wakeproof --no-cache %s -- -w | FileCheck %s --implicit-check-not=warning:
#include "Inputs/expect.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define container_of(ptr, type, member) ((type *)((char *)(ptr) - offsetof(type, member)))

struct link { struct link *next; };
struct job { int cost; struct link link; char name[16]; };
struct pair { int first, second; };

static struct link head = {&head};

static void add(int cost) {
  struct job *job = malloc(sizeof *job);
  memset(job, 0, sizeof *job);
  EXPECT(job->name[3] == 0);
  job->cost = cost;
  snprintf(job->name, sizeof job->name, "%s-%d", "job", cost);
  job->link.next = head.next;
  head.next = &job->link;
}

static int cost_of(const char *name) {
  for (struct job *at = container_of(head.next, struct job, link); &at->link != &head;
       at = container_of(at->link.next, struct job, link))
    if (strcmp(at->name, name) == 0)
      return at->cost;
  return -1;
}

static int sum(int count, ...) {
  va_list rest;
  int total = 0;
  va_start(rest, count);
  while (count--)
    total += va_arg(rest, int);
  va_end(rest);
  return total;
}

int main(void) {
  add(3);
  add(4);
  EXPECT(cost_of("job-3") == 3 && cost_of("job-5") == -1);

  char text[8], *end;
  strncpy(text, "12", sizeof text);
  strcat(text, "kg");
  EXPECT(strlen(text) == 4 && strchr(text, 'k') == text + 2 && !memcmp(text, "12", 2));
  EXPECT(strtol(text, &end, 10) == 12 && *end == 'k');
  int owners[3];
  memset(owners, -1, sizeof owners);
  EXPECT(owners[2] == -1 && sum(2, 5, 6) == 11);
  unsigned mask = 12;
  EXPECT(__builtin_ctz(mask) == 2 && __builtin_popcount(mask) == 2);

  _Atomic struct pair shared = (struct pair){1, 2};
  struct pair seen = {1, 0}, next = {3, 4};
  EXPECT(!atomic_compare_exchange_strong(&shared, &seen, next) && seen.second == 2);
  EXPECT(atomic_compare_exchange_strong(&shared, &seen, next));
  seen = atomic_exchange(&shared, seen);
  EXPECT(seen.first == 3);

  double level = -1.5;
  float limit = 0.1f;
  EXPECT(level < -1 && level < limit && limit > 0.1 && level);
  // CHECK: :[[@LINE+1]]:{{.*}}warning:
  DONE;
}
