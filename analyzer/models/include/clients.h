// What synthesized clients are made of.
#pragma clang system_header

// For a template that takes any callable.

struct __wakeproof__callback {
  template <class... Args> void operator()(Args &&...) const {}
};

struct __wakeproof__predicate {
  template <class... Args> bool operator()(Args &&...) const {
    return __wakeproof_ir_input("a callback", 0, 1);
  }
};

// The client's shared_ptr to an instance that derives from
// enable_shared_from_this.

inline void __wakeproof__share(void *instance, void (*destroy)(void *)) {
  ((__wakeproof::weak_self *)instance)->self_owners =
      ::new __wakeproof::owned<void *, void (*)(void *)>(instance, destroy);
}
inline void __wakeproof__unshare(void *instance) {
  __wakeproof::release(((__wakeproof::weak_self *)instance)->self_owners);
}
