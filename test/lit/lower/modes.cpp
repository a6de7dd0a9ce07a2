// RUN: %wakeproof --no-cache --dump=ir %s -- -std=c++17 | FileCheck %s
struct Base { virtual ~Base(); virtual void run(); };
struct Derived : Base { int cells[2]; };

// CHECK-LABEL: display "use"
void use(Derived *object) {
  // CHECK: field {{.*}} name "Derived.cells"
  // CHECK: field.elements
  object->cells[1] = 0;
  // CHECK: field.hidden.class
  // CHECK: lookup %{{[0-9]+}}, #_ZTS7Derived name "_ZN4Base3runEv"
  object->run();
  // CHECK: lookup %{{[0-9]+}}, #_ZTS7Derived name "destructor"
  delete object;
  // CHECK: field.hidden {{.*}} name "exception::class."
  // CHECK: store.throw {{.*}} at [[@LINE+1]]:3
  throw 1;
}
