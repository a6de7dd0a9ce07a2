// File descriptors that carry something between threads: pipes and epoll. Valid
// as C and as C++.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

// Pipes. The address of an end stands for its descriptor. A pipe is never full.

struct __wakeproof__pipe {
  /// Twice the number of bytes in it, plus 1 once its writing end is closed.
  long state;
};
struct __wakeproof__pipe_end {
  struct __wakeproof__pipe *pipe;
  int writes;
};

__WAKEPROOF_C int __wakeproof__open_pipe(__wakeproof_word *ends) {
  void *pipe = __wakeproof_ir_alloc("pipe");
  int side;
  for (side = 0; side < 2; ++side) {
    struct __wakeproof__pipe_end *end =
        (struct __wakeproof__pipe_end *)__wakeproof_ir_alloc("");
    end->pipe = (struct __wakeproof__pipe *)pipe;
    end->writes = side;
    ends[side] = (__wakeproof_word)end;
  }
  return 0;
}
__WAKEPROOF_C long __wakeproof__read_pipe(struct __wakeproof__pipe_end *end,
                                          void *buffer, long size) {
  struct __wakeproof__pipe *pipe = end->pipe;
  __wakeproof_ir_atomic_begin(__wakeproof_blocking, &pipe->state);
  if (pipe->state == 0 && size != 0)
    __wakeproof_ir_block(__wakeproof_on_other, pipe);
  if (size > pipe->state / 2)
    size = pipe->state / 2;
  pipe->state -= 2 * size;
  __wakeproof_ir_atomic_end();
  return size;
}
__WAKEPROOF_C long __wakeproof__write_pipe(struct __wakeproof__pipe_end *end,
                                           const void *buffer, long size) {
  __wakeproof__add(&end->pipe->state, 2 * size);
  return size;
}
__WAKEPROOF_C int __wakeproof__close_pipe(struct __wakeproof__pipe_end *end) {
  struct __wakeproof__pipe *pipe = end->pipe;
  if (!end->writes)
    return 0;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &pipe->state);
  pipe->state |= 1;
  __wakeproof_ir_atomic_end();
  return 0;
}

// epoll hands back the data of any descriptor that was added to it. Descriptors
// are inputs and cannot be told apart, so after a second instance is made or an
// entry is changed, the data is no longer followed.

struct __wakeproof__interest {
  __wakeproof_word data;
  struct __wakeproof__interest *next;
};
struct __wakeproof__poller {
  struct __wakeproof__interest *first;
  int exists, is_lost;
};
__WAKEPROOF_GLOBAL struct __wakeproof__poller __wakeproof__the_poller;

__WAKEPROOF_C int __wakeproof_epoll_create1(int flags) {
  struct __wakeproof__poller *poller = &__wakeproof__the_poller;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &poller->first);
  poller->is_lost = poller->exists;
  poller->exists = 1;
  __wakeproof_ir_atomic_end();
  __wakeproof_forget_errno();
  return __wakeproof_ir_input("epoll_create()", -1, __INT_MAX__);
}
__WAKEPROOF_C int __wakeproof_epoll_create(int size) {
  return __wakeproof_epoll_create1(0);
}
__WAKEPROOF_C int __wakeproof_epoll_ctl(int instance, int operation, int file,
                                        void *event) {
  enum { add = 1 };
  struct __wakeproof__poller *poller = &__wakeproof__the_poller;
  struct __wakeproof__interest *added =
      (struct __wakeproof__interest *)__wakeproof_ir_alloc("");
  if (event)
    added->data = __WAKEPROOF_MEMBER(event, "epoll_event.ptr");
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &poller->first);
  if (operation != add)
    poller->is_lost = 1;
  added->next = poller->is_lost ? (struct __wakeproof__interest *)0 : poller->first;
  poller->first = added;
  __wakeproof_ir_atomic_end();
  return 0;
}
__WAKEPROOF_C int __wakeproof_epoll_wait(int instance, void *events, int room,
                                         int timeout) {
  struct __wakeproof__poller *poller = &__wakeproof__the_poller;
  struct __wakeproof__interest *entry;
  int count = __wakeproof_ir_input("epoll_wait()", -1, 1), is_lost;
  __wakeproof__cancellation_point();
  __wakeproof_forget_errno();
  if (count < 0 || (count == 0 && timeout < 0))
    return __wakeproof__fail_somehow();
  if (count == 0)
    return 0;
  if (room > 1)
    __WAKEPROOF_LIMIT("epoll is taken to report one event at a time");
  __wakeproof_ir_atomic_begin(__wakeproof_reading, &poller->first);
  entry = poller->first;
  is_lost = poller->is_lost || !entry;
  __wakeproof_ir_atomic_end();
  while (!is_lost && entry->next && __wakeproof_ir_choose(2))
    entry = entry->next;
  __WAKEPROOF_MEMBER(events, "epoll_event.events") =
      __wakeproof_ir_input("an event of epoll", 1, __UINT32_MAX__);
  __WAKEPROOF_MEMBER(events, "epoll_event.ptr") =
      is_lost ? __wakeproof_ir_lost("what epoll reports") : entry->data;
  return 1;
}
__WAKEPROOF_C int __wakeproof_epoll_pwait(int instance, void *events, int room,
                                          int timeout, const void *mask) {
  return __wakeproof_epoll_wait(instance, events, room, timeout);
}

#ifdef __cplusplus
}
#endif
