// What a synthesized client passes to a template that takes any callable.
#pragma clang system_header

struct __wakeproof__callback {
  template <class... Args> void operator()(Args &&...) const {}
};

struct __wakeproof__predicate {
  template <class... Args> bool operator()(Args &&...) const {
    return __wakeproof_ir_input("a callback", 0, 1);
  }
};
