// Memory that is written as one type and read as another is never proved on the
// strength of its old value.
//
// RUN: %wakeproof --require=proved %s --
// RUN: (%wakeproof %s -- -DUNION 2>&1 || true) | FileCheck %s
// RUN: (%wakeproof %s -- -DHEADER 2>&1 || true) | FileCheck %s
// RUN: (%wakeproof %s -- -DOFFSET 2>&1 || true) | FileCheck %s
// CHECK: 'main' is unknown

#include <pthread.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
union {
  unsigned all;
  struct {
    unsigned sending : 1, receiving : 1;
  } bit;
} busy;
struct message {
  int length, references;
  char text[8];
} message;

union {
  struct {
    int kind;
  } any;
  struct {
    int kind, code;
  } key;
} event;

int main(void) {
  event.key.kind = 2;
  event.key.code = 7;
  busy.bit.sending = 1;
  busy.all = 0;
#if defined UNION
  busy.bit.receiving = 1;
#elif defined HEADER
  char *text = message.text;
  ((struct message *)(text - 8))->references = 1;
#elif defined OFFSET
  *(int *)((char *)&message + 4) = 1;
#endif
  pthread_mutex_lock(&mutex);
  if (busy.all || busy.bit.sending || message.references || event.any.kind != 2)
    pthread_mutex_lock(&mutex);
  pthread_mutex_unlock(&mutex);
}
