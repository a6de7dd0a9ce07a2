// RUN: not %wakeproof --no-cache %s -- -w -std=c++11 | FileCheck %s --implicit-check-not=warning:
// RUN: not %wakeproof --no-cache %s -- -w -std=c++23 | FileCheck %s --implicit-check-not=warning:
#include "Inputs/expect.h"

static int built, destroyed;

struct Root {
  int value;
  explicit Root(int value = 1) : value(value) { ++built; }
  virtual ~Root() { ++destroyed; }
  virtual int name() const { return 1; }
};
struct Left : virtual Root { int early = name(); };
struct Right : virtual Root { int name() const override { return 3; } };
struct Both : Left, Right { Both() : Root(5) {} };

struct Reader { virtual int close() = 0; };
struct Writer { virtual int close() = 0; };
struct File : Reader, Writer { int close() override { return 7; } };

struct Plain { int x; explicit Plain(int x) : x(x) {} Plain() : Plain(4) {} };
struct Heir : Plain { using Plain::Plain; int y = x + 1; };

template <class T> struct Counter { static int count; };
template <class T> int Counter<T>::count = built + sizeof(T);

thread_local Plain perThread(6);

int main() {
  Root *root = new Both;
  EXPECT(built == 1 && root->value == 5 && root->name() == 3);
  EXPECT(dynamic_cast<Left *>(root)->early == 1 && !dynamic_cast<File *>(root));
  int (Root::*method)() const = &Root::name;
  int Root::*member = &Root::value;
  root->*member += 1;
  EXPECT((root->*method)() == 3 && root->value == 6);
  delete root;
  EXPECT(destroyed == 1);
  File file;
  EXPECT(static_cast<Writer &>(file).close() == 7);
  EXPECT(Heir(2).y == 3 && Plain().x == 4 && perThread.x == 6);
  EXPECT(Counter<short>::count == 2);
  DONE; // CHECK: classes.cpp:[[@LINE]]:{{.*}} warning{{:}}
}
