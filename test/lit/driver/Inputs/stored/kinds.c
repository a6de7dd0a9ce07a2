#include "wrapper.h"
struct guarded table;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
int ready;
void *leak(void *early) {
  take(&table);
  if (early)
    return 0;
  give(&table);
  return 0;
}
void await(pthread_cond_t *cv, struct guarded *g) {
  pthread_cond_wait(cv, &g->raw);
}
void *sleeper(void *unused) {
  take(&table);
  while (!ready)
    await(&changed, &table);
  give(&table);
  return 0;
}
int main(int argc, char **argv) {
  pthread_t thread;
  pthread_create(&thread, 0, argc == 1 ? leak : sleeper, &thread);
  if (argc == 1)
    pthread_join(thread, 0);
  take(&table);
  if (argc == 2)
    take(&table);
  ready = 1;
  give(&table);
  if (argc > 2)
    pthread_join(thread, 0);
}
