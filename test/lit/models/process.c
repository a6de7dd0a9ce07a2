// Long jumps, fork(), pipes, assembly and OpenMP loops hide nothing after them.
// RUN: %{variants} %s -fopenmp
#include "Inputs/expect.h"
#include <err.h>
#include <setjmp.h>
#include <stdlib.h>
#include <unistd.h>

static jmp_buf Failed;
static int Ends[2];

static void parse(int Code) {
  if (Code)
    longjmp(Failed, Code);
}
static void *drain(void *Unused) {
  char Byte;
  while (read(Ends[0], &Byte, 1) > 0) {
  }
  return Unused;
}
static void hang(void) { EXPECT(0); }

int main(void) {
  volatile int Rounds = 0;
  int Squares[3], Index = 7, Hidden;
  pthread_t Reader;
  if (setjmp(Failed) != 2)
    parse(++Rounds);
  EXPECT(Rounds == 2);

#pragma omp parallel for private(Index)
  for (Index = 0; Index < 3; ++Index)
    Squares[Index] = Index * Index;
  EXPECT(Squares[2] == 4 && Index == 7);
  __asm__("" : "=r"(Hidden) : "0"(Index));
  EXPECT(Hidden == 7);

#if defined CHILD
  // CHILD: [deadlock-self-lock]
  EXPECT(fork() != 0);
#elif defined AT_EXIT
  // AT_EXIT: [deadlock-self-lock]
  atexit(hang);
  errx(1, "no input");
#elif defined KEY
  // KEY: [deadlock-self-lock]
  pthread_key_t Key;
  pthread_key_create(&Key, (void (*)(void *))hang);
  pthread_setspecific(Key, &Key);
  pthread_exit(0);
#elif defined STORE
  // STORE: 1 entry: 1 {{unknown|deadlock}}
  __asm__ volatile("movl $0, (%0); pause" : : "r"(&Index));
  EXPECT(Index == 7);
#else
  pipe(Ends);
  pthread_create(&Reader, 0, drain, 0);
  write(Ends[1], "ab", 2);
#ifndef OPEN_PIPE
  // OPEN_PIPE: warning:
  close(Ends[1]);
#endif
  pthread_join(Reader, 0);
#endif
}
