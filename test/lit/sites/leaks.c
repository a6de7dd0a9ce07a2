// Paths that leave a lock held are found without a main, and nothing else is.
// RUN: %exits 1 %wakeproof %s 2>&1 | FileCheck %s --implicit-check-not=warning:
#include <pthread.h>
#include <stdlib.h>

struct account { pthread_mutex_t lock; long balance; };

int withdraw(struct account *a, long amount) {
  // CHECK: leaks.c:[[#@LINE+1]]:3: warning: a path in 'withdraw' leaves 'a.lock' locked for good
  pthread_mutex_lock(&a->lock);
  // CHECK: leaks.c:[[#@LINE+1]]:{{.*}} this assumes that 'a.balance' is below 'amount'
  if (a->balance < amount)
    return -1;
  a->balance -= amount;
  pthread_mutex_unlock(&a->lock);
  return 0;
}

struct log { pthread_mutex_t lock; char *line; };

int reserve(struct log *l) {
  // CHECK: leaks.c:[[#@LINE+1]]:3: warning: a path in 'reserve' leaves 'l.lock' locked
  pthread_mutex_lock(&l->lock);
  if (!(l->line = malloc(80)))
    return -1;
  pthread_mutex_unlock(&l->lock);
  return 0;
}

// No sibling path unlocks, and no other function does.
struct meter { pthread_mutex_t lock; int ticks; };
void tick(struct meter *m) {
  // CHECK: leaks.c:[[#@LINE+1]]:3: warning: a path in 'tick' leaves 'm.lock' locked
  pthread_mutex_lock(&m->lock);
  ++m->ticks;
}

// The conditions of the leaking path contradict each other, which takes Z3.
struct range { pthread_mutex_t lock; int low, high; };
void set_range(struct range *r, int low, int high) { r->low = low, r->high = high; }
int width(struct range *r) {
  pthread_mutex_lock(&r->lock);
  if (r->low + 2 == r->high && r->high == r->low + 3)
    return -1;
  pthread_mutex_unlock(&r->lock);
  return 0;
}

// Nothing ever stores 7.
struct mode { pthread_mutex_t lock; int value; };
void set_mode(struct mode *m, int fast) { if (fast) m->value = 1; else m->value = 9; }
void use_mode(struct mode *m) {
  pthread_mutex_lock(&m->lock);
  if (m->value == 7)
    return;
  pthread_mutex_unlock(&m->lock);
}

// Its only caller rules the leak out.
struct cache { pthread_mutex_t lock; int hits; };
static void touch(struct cache *c, int hurry) {
  pthread_mutex_lock(&c->lock);
  if (hurry)
    return;
  ++c->hits;
  pthread_mutex_unlock(&c->lock);
}
void visit(struct cache *c) { touch(c, 0); }

struct gate { pthread_mutex_t lock; int open; };
void close_gate(struct gate *g, int early) {
  pthread_mutex_lock(&g->lock);
  if (early)
    pthread_mutex_unlock(&g->lock);
  g->open = 0;
  // CHECK: leaks.c:[[#@LINE+1]]:3: warning: 'close_gate' unlocks 'g.lock' without holding it
  pthread_mutex_unlock(&g->lock);
}

// The lock is handed out with the result.
struct table { pthread_mutex_t locks[4]; int keys[4]; };
int find(struct table *t, int slot, pthread_mutex_t **held) {
  pthread_mutex_lock(&t->locks[slot]);
  if (t->keys[slot]) {
    *held = &t->locks[slot];
    return 1;
  }
  pthread_mutex_unlock(&t->locks[slot]);
  return 0;
}
