// Error codes, type information, bit sets and the like.
// RUN: %{variants} %s -std=c++20
#include "Inputs/expect.h"

#include <atomic>
#include <bitset>
#include <future>
#include <map>
#include <memory>
#include <set>
#include <typeindex>
#include <vector>

struct Event { virtual ~Event() = default; };
struct Click : Event {};
struct Tagged { int Value, Tag; };

int main() {
  std::future<int> Orphan = std::promise<int>().get_future();
  try {
    Orphan.get();
  } catch (const std::future_error &Error) {
    EXPECT(Error.code() == std::future_errc::broken_promise);
  }
  std::error_code Code = std::make_error_code(std::errc::timed_out);
  EXPECT(Code && Code == std::errc::timed_out && Code != std::errc::io_error);

  Click One;
  const Event &Any = One;
  std::map<std::type_index, int> Counts{{typeid(Event), 1}, {typeid(Click), 2}};
  EXPECT(Counts[typeid(Any)] == 2 && typeid(int) != typeid(long));

  std::bitset<3> Arrived;
  Arrived.set(0)[2] = true;
  EXPECT(Arrived.count() == 2 && !Arrived.all() && !Arrived.test(1));

  std::vector<int> Batch;
  Batch.reserve(2);
  Batch.push_back(1);
  EXPECT(Batch.capacity() == 2);

  std::set<int> From{1}, To;
  EXPECT(To.insert(From.extract(1)).inserted && To == std::set<int>{1});

  std::atomic<Tagged> Top{{1, 1}};
  Tagged Seen{1, 0};
  EXPECT(!Top.compare_exchange_strong(Seen, {2, 2}) && Seen.Tag == 1);
  std::shared_ptr<int> Current;
  std::atomic_store(&Current, std::make_shared<int>(3));
  EXPECT(*std::atomic_load(&Current) == 3);
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
