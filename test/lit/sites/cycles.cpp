// Cycles between and within classes, and the orders that make them harmless.
// RUN: %exits 1 %wakeproof %s -- -std=c++17 2>&1 | FileCheck %s --implicit-check-not=warning:
#include <functional>
#include <mutex>
#include <vector>

using Guard = std::lock_guard<std::mutex>;

struct Purse { std::mutex m; int id; int coins; };
// CHECK: cycles.cpp:[[#@LINE+1]]:{{[0-9]+}}: warning: {{.*}} opposite orders [deadlock-lock-cycle]
void pay(Purse &from, Purse &to) { Guard a(from.m); Guard b(to.m); ++to.coins; }

struct Vault { std::mutex m; int coins; };
void move(Vault *from, Vault *to) {
  if (from == to) return;
  Guard a(from < to ? from->m : to->m);
  Guard b(from < to ? to->m : from->m);
  ++to->coins;
}

// A parent is locked before its child.
struct Node { std::mutex m; Node *child; int size; };
int depth(Node &n) { Guard a(n.m); return n.child ? depth(*n.child) + 1 : 0; }

class Feed {
public:
  void listen(std::function<void()> f) { Guard g(m); listeners.push_back(f); }
  void publish() { Guard g(m); for (auto &f : listeners) f(); }
  int count() { Guard g(m); return 1; }

private:
  std::mutex m;
  std::vector<std::function<void()>> listeners;
};
class Ticker {
public:
  void follow(Feed *f) { feed = f; f->listen([this] { Guard g(own); ++seen; }); }
  void show() { Guard g(own); seen = feed->count(); }

private:
  std::mutex own;
  Feed *feed;
  int seen;
};
// CHECK: warning: {{.*}}Ticker::show{{.*}} opposite orders [deadlock-lock-cycle]

// Both orders occur, but only under a lock that the callers take.
class Pair {
public:
  void forward() { Guard g(gate); leftFirst(); }
  void backward() { Guard g(gate); rightFirst(); }

private:
  void leftFirst() { Guard a(left); Guard b(right); }
  void rightFirst() { Guard a(right); Guard b(left); }
  std::mutex gate, left, right;
};
