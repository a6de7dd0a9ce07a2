#include "wrapper.h"
struct guarded users, groups, cache, disk;
void *add_user(void *unused) {
  take(&users);
  take(&groups);
  give(&groups);
  give(&users);
  return 0;
}
void drop_group(void) {
  take(&groups);
  take(&users);
  give(&users);
  give(&groups);
}
#ifdef NEW
void *evict(void *unused) {
  take(&cache);
  take(&disk);
  give(&disk);
  give(&cache);
  return 0;
}
void reload(void) {
  take(&disk);
  take(&cache);
  give(&cache);
  give(&disk);
}
#endif
#ifdef MAIN
int main(void) {
  pthread_t thread;
#ifdef NEW
  pthread_create(&thread, 0, evict, 0);
  reload();
#else
  pthread_create(&thread, 0, add_user, 0);
  drop_group();
#endif
  pthread_join(thread, 0);
}
#endif
