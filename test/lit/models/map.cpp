// Associative containers find what was put into them.
// RUN: %{variants} %s -std=c++20
#include "Inputs/expect.h"

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>

int main() {
  std::map<std::string, int> M{{"b", 2}};
  M["a"] = 1;
  EXPECT(M.insert({"c", 3}).second && !M.emplace("a", 9).second);
  EXPECT(M.size() == 3 && M.begin()->first == "a" && M.at("b") == 2);
  EXPECT(M.rbegin()->second == 3 && M.lower_bound("bb")->first == "c");
  M.insert_or_assign("a", 5);
  M.insert(std::make_pair("d", 4));
  EXPECT(M.erase("b") == 1 && M.erase("b") == 0 && !M.contains("b"));
  M.erase(M.find("c"));
  int Sum = 0;
  for (const auto &[Key, Value] : M)
    Sum += Value;
  EXPECT(Sum == 9);

  std::unordered_map<int, int> U;
  ++U[4];
  ++U[4];
  EXPECT(U.try_emplace(5, 1).second && U.find(4)->second == 2);
  EXPECT(U.count(6) == 0 && U.find(6) == U.end());
  for (auto It = U.begin(); It != U.end();)
    It = It->first == 4 ? U.erase(It) : std::next(It);
  auto Copy = U;
  U.clear();
  EXPECT(Copy.size() == 1 && U.empty());

  std::set<int, std::greater<int>> S{1, 3}, More{3, 4};
  S.merge(More);
  EXPECT(*S.begin() == 4 && S.size() == 3 && More.size() == 1);
  auto Handle = S.extract(3);
  EXPECT(Handle && Handle.value() == 3 && S.size() == 2);
  std::unordered_set<const void *> Seen;
  EXPECT(Seen.insert(&S).second && !Seen.insert(&S).second);
  std::multimap<int, int> Multi{{1, 1}, {0, 0}, {1, 2}};
  auto [From, To] = Multi.equal_range(1);
  EXPECT(Multi.count(1) == 2 && From->second == 1 && To == Multi.end());
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
