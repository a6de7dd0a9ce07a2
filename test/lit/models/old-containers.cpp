// The containers have other signatures in C++98, and the models still fit.
// RUN: %{variants} %s -std=c++98
#include "Inputs/expect.h"

#include <algorithm>
#include <deque>
#include <list>
#include <map>
#include <queue>
#include <string>
#include <vector>

int main() {
  std::vector<int> V(2);
  V.push_back(5);
  V.insert(V.begin(), 2u, 9);
  V.resize(6);
  V.erase(V.begin());
  EXPECT(V.size() == 5 && V[0] == 9 && V[3] == 5);
  std::list<int> L(V.begin(), V.end());
  L.insert(L.end(), V.begin(), V.end());
  EXPECT(std::count(L.begin(), L.end(), 5) == 2);
  std::queue<std::string> Q;
  Q.push(std::string("a") + "b");
  std::map<std::string, int> M;
  M[Q.front()] = 1;
  M.insert(std::make_pair(std::string("c"), 2));
  M.erase(M.find("ab"));
  EXPECT(M.size() == 1 && M.begin()->second == 2);
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
