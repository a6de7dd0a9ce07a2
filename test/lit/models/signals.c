// Handlers of signals and timers run, however they are installed.
// RUN: %wakeproof --require=bounded %s -- 2>&1 | FileCheck %s
// RUN: %wakeproof --require=proved %s -- -DTIMER
// RUN: not %wakeproof %s -- -DSILENT 2>&1 | FileCheck %s --check-prefix=SILENT
// RUN: not %wakeproof %s -- -DTIMER -DSILENT 2>&1 | FileCheck %s --check-prefix=SILENT
// CHECK: a signal handler is taken to run in a thread of its own
// SILENT: [deadlock-livelock]
#include <signal.h>
#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t Stopping;

static void stop(volatile sig_atomic_t *Flag) {
#ifndef SILENT
  *Flag = 1;
#endif
}
static void onSignal(int Number) { stop(Number == SIGTERM ? &Stopping : 0); }
static void onTimer(union sigval Value) { stop(Value.sival_ptr); }

int main(void) {
#ifdef TIMER
  struct sigevent Event = {.sigev_notify = SIGEV_THREAD};
  struct itimerspec Once = {.it_value = {1, 0}};
  timer_t Timer;
  Event.sigev_notify_function = onTimer;
  Event.sigev_value.sival_ptr = (void *)&Stopping;
  timer_create(CLOCK_MONOTONIC, &Event, &Timer);
  timer_settime(Timer, 0, &Once, 0);
#else
  struct sigaction Action = {.sa_handler = onSignal};
  sigaction(SIGTERM, &Action, 0);
#endif
  while (!Stopping)
    usleep(10);
}
