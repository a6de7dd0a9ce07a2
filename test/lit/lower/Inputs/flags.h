#include <mutex>
#include <vendor.h>

struct Pair { int first, second; };
struct __attribute__((capability("mutex"))) Lock {
  void lock() __attribute__((acquire_capability()));
  void unlock() __attribute__((release_capability()));
  const Lock &operator!() const;
};

class Shared {
public:
  Shared();
  ~Shared();
  Pair read();
  static void reset();
  void held() __attribute__((requires_capability(lock)));
  void notHeld() __attribute__((requires_capability(!lock)));
  void leave() __attribute__((release_capability(lock)));

private:
  struct Part { void run(); };
  void helper();
  Lock lock;
  std::mutex mutex;
};
