// <stop_token>.
#pragma clang system_header

namespace __wakeproof {

struct stop_registration {
  void (*run)(stop_registration *);
  stop_registration *next, *previous;
  bool is_listed;
};

/// Every section is on `requested`.
struct stop_state {
  bool requested;
  stop_registration *first, *running;
  word requester;
  long sources;

  bool is_requested() const {
    return __wakeproof_ir_load(__wakeproof_polled, &requested);
  }

  void unlink(stop_registration *entry) {
    (entry->previous ? entry->previous->next : first) = entry->next;
    if (entry->next)
      entry->next->previous = entry->previous;
    entry->next = entry->previous = 0;
    entry->is_listed = false;
  }

  bool request() {
    word self = __wakeproof_ir_self();
    __wakeproof_ir_atomic_begin(__wakeproof_writing, &requested);
    bool is_first = !requested;
    requested = true;
    stop_registration *entry = is_first ? start_next(self) : 0;
    __wakeproof_ir_atomic_end();
    while (entry) {
      entry->run(entry);
      __wakeproof_ir_atomic_begin(__wakeproof_writing, &requested);
      entry = start_next(self);
      __wakeproof_ir_atomic_end();
    }
    return is_first;
  }

  stop_registration *start_next(word self) {
    stop_registration *entry = first;
    running = entry;
    requester = entry ? self : 0;
    if (entry)
      unlink(entry);
    return entry;
  }

  void add(stop_registration *entry) {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, &requested);
    bool is_late = requested;
    entry->is_listed = !is_late;
    entry->previous = 0;
    entry->next = is_late ? 0 : first;
    if (!is_late) {
      if (first)
        first->previous = entry;
      first = entry;
    }
    __wakeproof_ir_atomic_end();
    if (is_late)
      entry->run(entry);
  }

  /// Waits while another thread runs the callback.
  void remove(stop_registration *entry) {
    word self = __wakeproof_ir_self();
    __wakeproof_ir_atomic_begin(__wakeproof_blocking, &requested);
    if (entry->is_listed)
      unlink(entry);
    else if (running == entry && requester != self)
      __wakeproof_ir_block(__wakeproof_on_stop_callback, entry);
    __wakeproof_ir_atomic_end();
  }
};

} // namespace __wakeproof

namespace __wakeproof_std {

struct nostopstate_t : parameter_only {};

struct stop_token : concurrent {
  stop_state *state;
  explicit stop_token(stop_state *state = 0) : state(state) {}
  stop_token(const stop_token &other) : state(other.state) {}
  stop_token(stop_token &&other) : state(other.state) { other.state = 0; }
  stop_token &operator=(stop_token other) {
    state = other.state;
    return *this;
  }
  void swap(stop_token &other) { exchange_values(state, other.state); }
  bool stop_requested() const { return state && state->is_requested(); }
  bool stop_possible() const {
    return state && (__wakeproof_ir_load(__wakeproof_polled, &state->sources) ||
                     state->is_requested());
  }
};

struct stop_source : synchronization {
  stop_state *state;
  stop_source() : state((stop_state *)__wakeproof_ir_alloc("")) {
    state->sources = 1;
  }
  explicit stop_source(const nostopstate_t &) : state(0) {}
  stop_source(const stop_source &other) : state(other.state) {
    if (state)
      __wakeproof__add(&state->sources, 1);
  }
  stop_source(stop_source &&other) : state(other.state) { other.state = 0; }
  ~stop_source() {
    if (state)
      __wakeproof__add(&state->sources, -1);
  }
  stop_source &operator=(stop_source other) {
    swap(other);
    return *this;
  }
  void swap(stop_source &other) { exchange_values(state, other.state); }
  stop_token get_token() const { return stop_token(state); }
  bool stop_possible() const { return state; }
  bool stop_requested() const { return state && state->is_requested(); }
  bool request_stop() const { return state && state->request(); }
};

inline bool operator==(const stop_token &left, const stop_token &right) {
  return left.state == right.state;
}
inline bool operator==(const stop_source &left, const stop_source &right) {
  return left.state == right.state;
}

template <class Callback>
struct stop_callback : synchronization, stop_registration {
  Callback callback;
  stop_state *state;
  template <class F>
  stop_callback(const stop_token &token, F &&function)
      : callback(__WAKEPROOF_FORWARD(function)), state(token.state) {
    run = &call;
    if (state)
      state->add(this);
  }
  ~stop_callback() {
    if (state)
      state->remove(this);
  }
  static void call(stop_registration *entry) {
    static_cast<Callback &&>(static_cast<stop_callback *>(entry)->callback)();
  }
};

} // namespace __wakeproof_std
