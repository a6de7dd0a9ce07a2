// DEFINE: %{fair} = %wakeproof --scheduler=fair-threads %s --
// RUN: %wakeproof --scheduler=fair-threads --require=bounded %s
// RUN: %wakeproof --scheduler=fair-threads --require=bounded %s -- -xc++
// RUN: not %{fair} -DLATE | FileCheck %s --check-prefix=LATE
// RUN: not %{fair} -DOTHER_VALUE | FileCheck %s --check-prefix=NEVER
// RUN: not %{fair} -DNO_CLEANUP | FileCheck %s --check-prefix=NEVER
// RUN: not %{fair} -DNO_RESUME | FileCheck %s --check-prefix=NEVER
// RUN: not %{fair} -DGREEDY | FileCheck %s --check-prefix=GREEDY
// RUN: %wakeproof --format=json %s | FileCheck %s --check-prefix=OTHER

// LATE: warning: 'consumer' can wait for ever for the event 'data': no later instant has it
// NEVER: warning: {{.*}} [deadlock-lost-wakeup]
// GREEDY: warning: 'ticker' can spin for ever: {{.*}} [deadlock-livelock]
// OTHER: "verdict": "unknown"
// OTHER-NEXT: --scheduler=fair-threads

#ifdef __cplusplus
extern "C" {
#endif
typedef struct ft_scheduler *ft_scheduler_t;
typedef struct ft_thread *ft_thread_t;
typedef struct ft_event *ft_event_t;
ft_scheduler_t ft_scheduler_create(void);
int ft_scheduler_start(ft_scheduler_t);
int ft_scheduler_stop(ft_thread_t);
int ft_scheduler_suspend(ft_thread_t);
int ft_scheduler_resume(ft_thread_t);
ft_event_t ft_event_create(ft_scheduler_t);
ft_thread_t ft_thread_create(ft_scheduler_t, void (*)(void *),
                             void (*)(void *), void *);
int ft_thread_cooperate(void);
int ft_thread_cooperate_n(int);
int ft_thread_generate(ft_event_t);
int ft_thread_generate_value(ft_event_t, void *);
int ft_thread_await(ft_event_t);
int ft_thread_await_n(ft_event_t, int);
int ft_thread_get_value(ft_event_t, int, void **);
int ft_thread_join(ft_thread_t);
int ft_thread_join_n(ft_thread_t, int);
void ft_exit(void);
#ifdef __cplusplus
}
#endif

ft_event_t data, tick, cleaned, never;
ft_thread_t clock_thread;
int answer = 42, other = 7;

void producer(void *unused) {
  ft_thread_cooperate_n(2);
#ifdef OTHER_VALUE
  ft_thread_generate_value(data, &other);
#endif
  ft_thread_generate_value(data, &answer);
}

void ticker(void *unused) {
  for (;;) {
    ft_thread_generate(tick);
#ifndef GREEDY
    ft_thread_cooperate();
#endif
  }
}

void clean_up(void *unused) {
#ifndef NO_CLEANUP
  ft_thread_generate(cleaned);
#endif
}

void consumer(void *unused) {
  void *value;
#ifdef LATE
  ft_thread_cooperate_n(3);
#endif
  ft_thread_await(data);
  if (ft_thread_get_value(data, 0, &value) != 0 || *(int *)value != 42)
    ft_thread_await(never);

  ft_scheduler_suspend(clock_thread);
  ft_thread_cooperate();
  if (ft_thread_await_n(tick, 2) == 0 || ft_thread_join_n(clock_thread, 1) == 0)
    ft_thread_await(never);
#ifndef NO_RESUME
  ft_scheduler_resume(clock_thread);
#endif
  ft_thread_await(tick);

  ft_scheduler_stop(clock_thread);
  ft_thread_join(clock_thread);
  ft_thread_await(cleaned);
}

int main(void) {
  ft_scheduler_t scheduler = ft_scheduler_create();
  data = ft_event_create(scheduler);
  tick = ft_event_create(scheduler);
  cleaned = ft_event_create(scheduler);
  never = ft_event_create(scheduler);
  ft_thread_create(scheduler, consumer, 0, 0);
  ft_thread_create(scheduler, producer, 0, 0);
  clock_thread = ft_thread_create(scheduler, ticker, clean_up, 0);
  ft_scheduler_start(scheduler);
  ft_exit();
  return 0;
}
