// Turns a claim about data into one about deadlock: a program is proved only if
// the models make every EXPECT true, and a false one is reported at its line.
#include <pthread.h>

static pthread_mutex_t ExpectMutex = PTHREAD_MUTEX_INITIALIZER;

#define EXPECT(...)                                                            \
  do {                                                                         \
    if (!(__VA_ARGS__)) {                                                      \
      pthread_mutex_lock(&ExpectMutex);                                        \
      pthread_mutex_lock(&ExpectMutex);                                        \
    }                                                                          \
  } while (0)

// A program that aborts early is proved too. With -DREACH its last line must be
// reported.
#ifdef REACH
#define END EXPECT(0)
#else
#define END
#endif
