// A call fails for want of resources where its result is tested, and only there.
// RUN: %{variants} %s
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static pthread_mutex_t Lock = PTHREAD_MUTEX_INITIALIZER;
static void hang(void) {
  pthread_mutex_lock(&Lock);
  pthread_mutex_lock(&Lock);
}

static void *allocate(size_t Size) { return malloc(Size); }
static void *allocateMany(size_t Count) {
  void *Block = allocate(Count * 8);
  return Block;
}
static void *work(void *Unused) { return Unused; }
static int start(pthread_t *Thread) { return pthread_create(Thread, 0, work, 0); }
static void check(int Status) {
  if (Status)
    hang();
}

struct Guarded {
  pthread_mutex_t Lock;
  char *Name;
};

int main(void) {
  pthread_t Thread;
  struct Guarded *Trusted = allocateMany(8);
  int Status = pthread_mutex_init(&Trusted->Lock, 0);
  Status = start(&Thread);
  pthread_mutex_lock(&Trusted->Lock);
  pthread_mutex_unlock(&Trusted->Lock);
#if defined FIELD
  // FIELD: [deadlock-self-lock]
  Trusted->Name = strdup("name");
  if (Trusted->Name == NULL)
    hang();
#elif defined WRAPPER
  // WRAPPER: [deadlock-self-lock]
  if (!allocateMany(2))
    hang();
#elif defined THREAD
  // THREAD: [deadlock-self-lock]
  check(Status);
#elif defined INIT
  // INIT: [deadlock-self-lock]
  if ((Status = pthread_mutex_init(&Trusted->Lock, 0)) != 0)
    hang();
#elif defined MAPPING
  // MAPPING: [deadlock-self-lock]
  if (mmap(0, 1, PROT_READ, MAP_PRIVATE, 0, 0) == MAP_FAILED)
    hang();
#elif defined SIZE
  // SIZE: [deadlock-self-lock]
  if (mbstowcs(0, getenv("NAME"), 0) == (size_t)-1)
    hang();
#endif
  pthread_join(Thread, 0);
  if (Trusted)
    free(Trusted);
}
