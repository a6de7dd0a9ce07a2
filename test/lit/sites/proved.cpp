// Typing alone proves these, whatever the number of threads.
// RUN: %wakeproof --sites %s -- -std=c++17 2>&1 | FileCheck %s
// CHECK-NOT: this lock
// CHECK: no findings; {{.*}}9 sites: 9 proved
// RUN: %wakeproof --dump=types %s -- -std=c++17 | FileCheck %s --check-prefix=TYPES
// RUN: %wakeproof --dump=lock-order %s -- -std=c++17 | FileCheck %s --check-prefix=ORDER
// ORDER: digraph
// ORDER-DAG: [[OUTER:n[0-9]+]] [label="Shelf::outer"];
// ORDER-DAG: [[INNER:n[0-9]+]] [label="Shelf::inner"];
// ORDER: [[OUTER]] -> [[INNER]] [label="{{.*}}proved.cpp:{{[0-9]+}}"];
// ORDER-NOT: ->
#include <mutex>

// Neither name says what the class is for.
class Turnstile {
public:
  // TYPES: Turnstile::push (wrapper)
  // TYPES-NEXT: bar: acq
  void push() { bar.lock(); }
  void pull() { bar.unlock(); }

private:
  std::mutex bar;
};
class Visit {
public:
  explicit Visit(Turnstile *where) : where(where) { if (where) where->push(); }
  ~Visit() { if (where) where->pull(); }

private:
  Turnstile *where;
};

class Shelf {
public:
  explicit Shelf(bool shared) : shared(shared) {}
  // TYPES: Shelf::add
  // TYPES-NEXT: outer: acq.rel
  // TYPES-NEXT: inner: acq.rel
  void add() { Visit a(&outer); Visit b(&inner); ++items; }
  void addIfShared() { Visit a(shared ? &outer : nullptr); ++items; }
  void flagged() {
    if (shared) inner.push();
    ++items;
    if (shared) inner.pull();
  }
  void sweep() {
    if (!enter()) return;
    rest();
    outer.pull();
  }
  void early() {
    std::unique_lock<std::mutex> lock(plain);
    if (items) lock.unlock();
    ++items;
  }
  void twice() { std::lock_guard<std::recursive_mutex> l(nested); once(); }
  void once() { std::lock_guard<std::recursive_mutex> l(nested); ++items; }

private:
  // TYPES: Shelf::enter
  // TYPES-NEXT: outer: acq + 0
  bool enter() {
    outer.push();
    if (items > 0) return true;
    outer.pull();
    return false;
  }
  // TYPES: Shelf::rest
  // TYPES-NEXT: outer: rel.acq
  void rest() { outer.pull(); outer.push(); }

  const bool shared;
  Turnstile outer, inner;
  std::mutex plain;
  std::recursive_mutex nested;
  int items = 0;
};
