// A constructor's constant argument decides whether each mutex is recursive.
// RUN: %exits 1 %wakeproof %s -- -std=c++17 2>&1 | FileCheck %s --implicit-check-not=warning:
#include <pthread.h>

struct Latch {
  explicit Latch(bool nests) {
    pthread_mutexattr_t kind;
    pthread_mutexattr_init(&kind);
    pthread_mutexattr_settype(&kind, nests ? PTHREAD_MUTEX_RECURSIVE : PTHREAD_MUTEX_NORMAL);
    pthread_mutex_init(&mutex, &kind);
  }
  void close() { pthread_mutex_lock(&mutex); }
  void open() { pthread_mutex_unlock(&mutex); }
  pthread_mutex_t mutex;
};

struct Doors {
  Doors() : front(false), back(true) {}
  void enter() { front.close(); if (++visits > 100) peek(); front.open(); }
  // CHECK: lock-kinds.cpp:[[#@LINE+1]]:{{[0-9]+}}: warning: {{.*}} locks 'front' while it already holds it
  void peek() { front.close(); front.open(); }
  void leave() { back.close(); glance(); back.open(); }
  void glance() { back.close(); back.open(); }
  Latch front, back;
  int visits = 0;
};
