// The library runs the program's allocators, copies and destructors.
// RUN: %{variants} %s -std=c++17
#include "Inputs/expect.h"
#include <cstdlib>
#include <future>
#include <memory>
#include <mutex>
#include <vector>

std::mutex Lock;
int Alive;

struct Token {
  Token() { ++Alive; }
  Token(const Token &) { ++Alive; }
  ~Token() { --Alive; }
};
struct Counter {
  Counter() = default;
  Counter(const Counter &) { std::lock_guard<std::mutex> Guard(Lock); }
};

#if defined ALLOCATOR
// ALLOCATOR: [deadlock-self-lock]
template <class T> struct Locking {
  using value_type = T;
  T *allocate(std::size_t Count) {
    std::lock_guard<std::mutex> Guard(Lock);
    return static_cast<T *>(std::malloc(Count * sizeof(T)));
  }
  void deallocate(T *Block, std::size_t) { std::free(Block); }
};
using Numbers = std::vector<int, Locking<int>>;
#else
using Numbers = std::vector<int>;
#endif
#if defined REPLACED
// REPLACED: [deadlock-self-lock]
void *operator new(std::size_t Size) {
  std::lock_guard<std::mutex> Guard(Lock);
  return std::malloc(Size);
}
#endif

int main() {
  std::exception_ptr Kept;
  try {
    throw Token();
  } catch (...) {
    Kept = std::current_exception();
  }
  EXPECT(Alive == 1);
  Kept = nullptr;
  EXPECT(Alive == 0);

  std::future<void> Done;
  {
    std::packaged_task<void()> Task([Held = Token()] {});
    Done = Task.get_future();
    Task();
  }
  EXPECT(Alive == 1);
  Done.get();
  EXPECT(Alive == 0);

  std::vector<Counter> Counters(1);
#ifndef GROWTH
  // GROWTH: [deadlock-self-lock]
  Counters.reserve(2);
#endif
  Numbers Values;
  std::lock_guard<std::mutex> Guard(Lock);
  Counters.emplace_back();
  Values.push_back(1);
}
