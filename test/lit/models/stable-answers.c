// What the system answers is input, but it is possible and does not change.
// RUN: %{variants} %s -D_GNU_SOURCE
#include "Inputs/expect.h"
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static int level(void) {
  const char *Text = getenv("LEVEL");
  return Text && atoi(Text) > 1;
}
static void *ask(void *Level) {
  EXPECT(level() == *(int *)Level);
  EXPECT(gettid() != getpid() && gettid() == syscall(SYS_gettid));
  return 0;
}

int main(int Count, char **Arguments) {
  struct pollfd One = {0, POLLIN, 0};
  char Line[8];
  pthread_t Thread;
  int Level = level(), Option = getopt(Count, Arguments, "ab:");
  pthread_create(&Thread, 0, ask, &Level);
  pthread_join(Thread, 0);
  EXPECT(Option == -1 || Option == 'a' || Option == 'b' || Option == '?');
  EXPECT((optind > 2) == (optind > 2));
  EXPECT(gettid() == getpid());
  EXPECT((sysconf(_SC_OPEN_MAX) > 9) == (sysconf(_SC_OPEN_MAX) > 9));
  EXPECT(poll(&One, 1, 0) <= 1 && read(0, Line, 8) <= 8);
  EXPECT(scanf("%7s", Line) <= 1);
  if (close(3) != 0)
    EXPECT(errno != 0 && (errno == EIO) == (errno == EIO));
  errno = EPIPE;
  EXPECT(errno == EPIPE);
  EXPECT(snprintf(Line, 8, "%03d%%%-2s", -7, "a") == 6 && Line[1] == '0');
#if defined CLOBBERED
  // CLOBBERED: [deadlock-self-lock]
  close(4);
  EXPECT(errno == EPIPE);
#elif defined VARIABLE
  // VARIABLE: [deadlock-self-lock]
  EXPECT(!getenv("LEVEL") == !getenv("OTHER"));
#endif
}
