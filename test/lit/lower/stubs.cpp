// RUN: %wakeproof --no-cache --dump=ir %s | FileCheck %s
#include <ucontext.h>

struct __attribute__((capability("mutex"))) Lock {
  void take() __attribute__((acquire_capability()));
  void give() __attribute__((release_capability()));
};
bool elsewhere(int *data);

int main() {
  Lock lock;
  int data;
  ucontext_t place;
  lock.take();
  elsewhere(&data);
  lock.give();
  setcontext(&place);
  asm volatile("pause");
  asm volatile("lock; incl %0" : "+m"(data));
}
// CHECK: unsupported name "inline assembly" at [[@LINE-2]]:
// CHECK-LABEL: display "Lock::take"
// CHECK-NEXT: acquire
// CHECK-LABEL: display "elsewhere"
// CHECK-NEXT: expose %0 name "elsewhere"
// CHECK: input{{.*}} 0, 1
// CHECK-LABEL: display "Lock::give"
// CHECK-NEXT: release %0
// CHECK-LABEL: display "setcontext"
// CHECK-NEXT: unsupported
