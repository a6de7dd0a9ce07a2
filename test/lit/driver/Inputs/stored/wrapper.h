#include <pthread.h>
struct guarded {
  pthread_mutex_t raw;
};
static inline void take(struct guarded *g) { pthread_mutex_lock(&g->raw); }
static inline void give(struct guarded *g) { pthread_mutex_unlock(&g->raw); }
