// <threads.h>, and a main that leaves the end of the program to another thread.
// RUN: %{variants} %s -std=c11
#include "Inputs/expect.h"

#include <threads.h>

static mtx_t Mutex;
static cnd_t Changed;
static int Stage;

static void advance(void) {
  mtx_lock(&Mutex);
  // PLAIN: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  mtx_lock(&Mutex);
  ++Stage;
  mtx_unlock(&Mutex);
  cnd_signal(&Changed);
  mtx_unlock(&Mutex);
}

static int first(void *Unused) {
  advance();
  return 7;
}

static int last(void *Unused) {
  mtx_lock(&Mutex);
  while (Stage < 2)
    cnd_wait(&Changed, &Mutex);
  mtx_unlock(&Mutex);
  return 0;
}

int main(void) {
  thrd_t Thread;
  int Result;
#ifdef PLAIN
  mtx_init(&Mutex, mtx_plain);
#else
  mtx_init(&Mutex, mtx_plain | mtx_recursive);
#endif
  cnd_init(&Changed);
  if (thrd_create(&Thread, first, 0) != thrd_success)
    return 1;
  thrd_join(Thread, &Result);
  EXPECT(Result == 7);
  thrd_create(&Thread, last, 0);
  thrd_detach(Thread);
#ifndef ORPHAN
  advance();
#endif
  // ORPHAN: warning: {{.*}}[deadlock-lost-wakeup]
  thrd_exit(0);
}
