// A function with no body may hang by itself. One run names them all.
//
// RUN: %wakeproof %s -- 2>&1 | FileCheck %s --check-prefix=ONLY
// RUN: %wakeproof %s -- -DLOCKS 2>&1 | FileCheck %s --check-prefix=BESIDE
// RUN: %wakeproof %s -- -DLOCKS -DHANDS_OVER 2>&1 | FileCheck %s --check-prefix=GIVEN


// RUN: %wakeproof %s -- -DLOADS 2>&1 | FileCheck %s --check-prefix=LOADED

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>

void configure(void *);
int serve(void);
void never_called(void);

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

int main(void) {
  puts("the C library is known");
#ifdef LOADS
  int (*plugin)(void) = (int (*)(void))dlsym(0, "plugin");
  // LOADED: :[[@LINE+1]]:{{.*}} is unknown: it is not known which function is called here
  return plugin ? plugin() : 1;
#endif
#ifdef LOCKS
  pthread_mutex_lock(&mutex);
  pthread_mutex_unlock(&mutex);
#endif
#ifdef HANDS_OVER
  // GIVEN: :[[@LINE+1]]:{{.*}} is unknown: 'configure' has no definition here{{.*}}also missing: 'serve'
  configure(&mutex);
#else
  // ONLY: :[[@LINE+2]]:{{.*}} is unknown: 'configure' and 'serve' have no definition here
  // BESIDE: :[[@LINE+1]]:{{.*}} is bounded: 'configure' and 'serve' have no definition here
  configure(0);
#endif
  return serve();
}
