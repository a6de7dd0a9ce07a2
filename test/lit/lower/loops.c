// RUN: %wakeproof --no-cache --dump=ir %s | FileCheck %s
volatile int flag;

// CHECK-LABEL: function @serve
// CHECK: jump.endless
void serve(void) {
  for (;;)
    if (flag)
      continue;
}

// CHECK-LABEL: function @spin
// CHECK: load.polled $flag
// CHECK: jump.loop
void spin(void) {
  while (1)
    if (flag)
      return;
}

// CHECK-LABEL: function @single
// CHECK-NOT: jump
// CHECK: }
void single(void) {
  do
    flag = 1;
  while (0);
}

int main(void) {
  serve();
  spin();
  single();
}
