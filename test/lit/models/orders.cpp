// Where the order is open, no single one stands for all.
// RUN: %{variants} %s -std=c++17
#include "Inputs/expect.h"
#include <functional>
#include <map>
#include <mutex>
#include <unordered_set>

std::mutex Lock;
int Turn;
int next() {
  std::lock_guard<std::mutex> Guard(Lock);
  return ++Turn;
}
int difference(int A, int B) { return B - A; }
struct Pair {
  Pair(int A, int B) : Difference(B - A) {}
  int Difference;
};

int main() {
  std::unordered_set<int> Set = {1, 2};
  int Sum = 0, A, B;
  for (auto It = Set.begin(); It != Set.end(); ++It)
    Sum += *It;
  EXPECT(Sum == 3);
  EXPECT(Pair{next(), next()}.Difference == 1);
  EXPECT(std::less<int *>()(&A, &B) != std::less<int *>()(&B, &A));
#if defined TABLE
  // TABLE: [deadlock-self-lock]
  EXPECT(*Set.begin() == 1);
#elif defined LARGER
  // LARGER: the elements of a table are tried in only two orders
  Set.insert(3);
  EXPECT(*Set.begin() != 2);
#elif defined ARGUMENTS
  // ARGUMENTS: from right to left
  EXPECT(difference(next(), next()) == 1);
#elif defined ADDRESSES
  // ADDRESSES: [deadlock-self-lock]
  EXPECT(std::less<int *>()(&A, &B));
#endif
  for (auto It = Set.begin(); It != Set.end();)
    It = Set.erase(It);
  EXPECT(Set.empty());
}
