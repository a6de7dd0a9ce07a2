// Linked sequences and the adaptors keep their order.
// RUN: %{variants} %s -std=c++20
#include "Inputs/expect.h"

#include <algorithm>
#include <deque>
#include <forward_list>
#include <list>
#include <queue>
#include <stack>

int main() {
  std::deque<int> D{1, 2};
  D.push_front(0);
  D.emplace_back(3);
  D.pop_front();
  EXPECT(D.size() == 3 && D[1] == 2 && D.end() - D.begin() == 3);
  EXPECT(*(D.begin() + 2) == 3 && *D.rbegin() == 3 && D.begin() < D.end());
  D.erase(std::find(D.begin(), D.end(), 2));
  EXPECT(D == std::deque<int>{1, 3});
  EXPECT(std::ranges::find(D, 3) != D.end());
  int Sum = 0;
  std::ranges::for_each(D, [&](int N) { Sum += N; });
  EXPECT(Sum == 4);

  std::list<int> L{3, 1}, Other(2, 9);
  L.splice(L.begin(), Other, Other.begin());
  L.insert(std::next(L.begin()), 5);
  L.remove(3);
  L.sort();
  EXPECT(L == std::list<int>{1, 5, 9} && Other.size() == 1);
  L.remove_if([](int N) { return N == 5; });
  L.swap(Other);
  EXPECT(*std::prev(Other.end()) == 9 && L.size() == 1);

  std::forward_list<int> F{2};
  F.push_front(1);
  F.insert_after(F.begin(), 7);
  F.erase_after(F.before_begin());
  EXPECT(F.front() == 7 && std::distance(F.begin(), F.end()) == 2);

  std::queue<int> Q, Drained;
  Q.push(1);
  Q.emplace(2);
  Q.pop();
  std::swap(Q, Drained);
  EXPECT(Q.empty() && Drained.front() == 2);
  std::stack<int> S;
  S.push(1);
  S.push(2);
  EXPECT(S.top() == 2);
  std::priority_queue<int> P;
  for (int N : {2, 8, 5})
    P.push(N);
  P.pop();
  EXPECT(P.top() == 5 && P.size() == 2);
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
