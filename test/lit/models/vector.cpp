// A vector keeps its elements, their order and their lifetimes.
// RUN: %{variants} %s -std=c++20
// RUN: %{correct} %s -std=c++23
#include "Inputs/expect.h"

#include <algorithm>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <vector>

struct Counted {
  int *Live;
  explicit Counted(int *Live) : Live(Live) { ++*Live; }
  Counted(const Counted &Other) : Live(Other.Live) { ++*Live; }
  Counted &operator=(const Counted &) = default;
  ~Counted() { --*Live; }
};

int main() {
  std::vector<int> V{3, 1, 2};
  EXPECT(V.size() == 3 && V[0] == 3 && V.back() == 2 && V.front() == 3);
  V.insert(V.begin() + 1, 7);
  V.erase(V.begin());
  EXPECT(V == std::vector<int>{7, 1, 2});
  std::sort(V.begin(), V.end());
  EXPECT(*V.rbegin() == 7 && std::accumulate(V.begin(), V.end(), 0) == 10);
  EXPECT(std::find(V.begin(), V.end(), 2) - V.begin() == 1);
  EXPECT(std::any_of(V.begin(), V.end(), [](int N) { return N > 5; }));
  EXPECT(*std::ranges::min_element(V) == 1);
  EXPECT(std::ranges::find(V, 9) == V.end());
  V.erase(std::remove(V.begin(), V.end(), 1), V.end());
  EXPECT(std::erase_if(V, [](int N) { return N == 7; }) == 1 && V.size() == 1);

  std::vector<int> Copy(2, 5), Moved(std::move(V));
  Copy.insert(Copy.end(), Moved.begin(), Moved.end());
  std::copy(Moved.begin(), Moved.end(), std::back_inserter(V));
  std::swap(Copy, V);
  EXPECT(V.size() == 3 && V[2] == 2 && Copy.size() == 1);
  bool Threw = false;
  try {
    (void)V.at(3);
  } catch (const std::out_of_range &) {
    Threw = true;
  }
  EXPECT(Threw);

  int Live = 0;
  {
    std::vector<Counted> Many(3, Counted(&Live));
    Many.pop_back();
    Many.emplace_back(&Live);
    Many.erase(Many.begin());
    EXPECT(Live == 2);
  }
  EXPECT(Live == 0);

  std::vector<bool> Flags(2, false);
  Flags[1] = true;
  Flags.push_back(true);
  EXPECT(!Flags[0] && Flags[1] && Flags.back());
  int Set = 0;
  for (bool Flag : Flags)
    Set += Flag;
  EXPECT(Set == 2);
  std::vector<std::vector<std::unique_ptr<int>>> Nested(2);
  Nested[1].push_back(std::make_unique<int>(4));
  EXPECT(Nested[0].empty() && *Nested[1][0] == 4);
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
