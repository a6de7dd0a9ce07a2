// A false expectation hangs where it stands. Each program ends by hanging at
// DONE, so that one warning there shows that all before it ran and held.
#include <pthread.h>

static pthread_mutex_t trap = PTHREAD_MUTEX_INITIALIZER;

#define DONE (pthread_mutex_lock(&trap), (void)pthread_mutex_lock(&trap))
#define EXPECT(condition) ((condition) ? (void)0 : DONE)
