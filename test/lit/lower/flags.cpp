// RUN: %wakeproof --no-cache --dump=ir %s -- -std=c++17 -isystem %S/Inputs/vendor > %t
// RUN: grep '^function' %t | sed -E 's/ (mergeable|unreferenced)//g; s/ params [0-9]+ regs [0-9]+//' | FileCheck %s
#include "Inputs/flags.h"

// CHECK-DAG: "Shared::Shared" constructor method at
Shared::Shared() {}
// CHECK-DAG: "Shared::~Shared" destructor method at
Shared::~Shared() {}
// CHECK-DAG: "Shared::read" method returns_object at
// CHECK-DAG: "Shared::read" library synthetic at
Pair Shared::read() { return {}; }
// CHECK-DAG: "Shared::reset" at
// CHECK-DAG: "vendor" third_party at
void Shared::reset() { vendor(); }
// CHECK-DAG: "Shared::held" method expects_lock at
void Shared::held() {}
// CHECK-DAG: "Shared::notHeld" method at
void Shared::notHeld() {}
// CHECK-DAG: "Shared::leave" method expects_lock at
void Shared::leave() { lock.unlock(); }
// CHECK-DAG: "Part::run" internal method at
void Shared::Part::run() {}
// CHECK-DAG: "Shared::helper" internal method at
// CHECK-DAG: "lambda" internal method at
void Shared::helper() { [] {}(); }

// CHECK-DAG: "Here::run" internal method at
struct Here { void run(); };
void Here::run() {}
// CHECK-DAG: "local" internal at
static void local() {}
// CHECK-DAG: "exported" at
void exported() { local(); }
