// Smart pointers and function objects destroy what they own, once.
// RUN: %{variants} %s -std=c++20
// RUN: %{correct} %s -std=c++23
#include "Inputs/expect.h"

#include <any>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <tuple>
#include <variant>

int Live = 0;
struct Base : std::enable_shared_from_this<Base> {
  int Id;
  explicit Base(int Id) : Id(Id) { ++Live; }
  virtual ~Base() { --Live; }
  int plus(int N) const { return Id + N; }
};
struct Derived : Base {
  using Base::Base;
};
int twice(int N) { return 2 * N; }

void unique() {
  std::unique_ptr<Base> P = std::make_unique<Derived>(1), Q;
  Q = std::move(P);
  EXPECT(!P && P == nullptr && Q->Id == 1 && Live == 1);
  Q.reset(new Base(2));
  EXPECT(Live == 1 && (*Q).Id == 2);
  int Closed = 0;
  auto Close = [&](int *) { ++Closed; };
  { std::unique_ptr<int, decltype(Close)> Handle(&Closed, Close); }
  auto Array = std::make_unique<int[]>(2);
  Array[1] = 3;
  EXPECT(Closed == 1 && Array[0] == 0 && Array[1] == 3);
}

void shared() {
  std::shared_ptr<Base> P = std::make_shared<Derived>(1);
  std::weak_ptr<Base> Weak = P;
  auto Self = P->shared_from_this();
  EXPECT(P.use_count() == 2 && Self == P && Weak.lock()->Id == 1);
  EXPECT(std::dynamic_pointer_cast<Derived>(P) != nullptr);
  EXPECT(std::static_pointer_cast<Derived>(P).get() == P.get());
  P = nullptr;
  EXPECT(Live == 1 && !Weak.expired());
  Self = std::make_unique<Base>(2);
  EXPECT(Live == 1 && Weak.expired() && !Weak.lock());
  int Closed = 0;
  { std::shared_ptr<void> Guard(nullptr, [&](void *) { ++Closed; }); }
  EXPECT(Closed == 1);
}

void functions() {
  auto Object = std::make_shared<Base>(5);
  std::function<int(int)> F = [Object](int N) { return Object->Id * N; }, G;
  EXPECT(F && !G && G == nullptr && F(2) == 10);
  G = F;
  F = twice;
  EXPECT(F(2) == 4 && G(1) == 5 && Object.use_count() == 2);
  G = std::bind(&Base::plus, Object.get(), std::placeholders::_1);
  EXPECT(G(1) == 6 && Object.use_count() == 1);
  std::function<int(const Base &, int)> Member = &Base::plus;
  EXPECT(Member(*Object, 2) == 7 && std::invoke(&Base::Id, Object) == 5);
  EXPECT(std::mem_fn(&Base::plus)(*Object, 0) == 5);
}

void followed() {
  std::optional<std::unique_ptr<Base>> Maybe;
  Maybe = std::make_unique<Base>(1);
  EXPECT(Maybe.has_value() && (*Maybe)->Id == 1);
  Maybe.reset();
  std::optional<int> One = 1, Same = One;
  auto [A, B] = std::make_tuple(1, 2);
  std::array<int, 2> Pair{A, B};
  EXPECT(Live == 0 && Same == 1 && Pair[1] == 2);
  EXPECT(std::apply(twice, std::tuple(3)) == 6);
  std::variant<int, std::shared_ptr<Base>> Either = std::make_shared<Base>(1);
  EXPECT(Either.index() == 1 && std::get<1>(Either)->Id == 1);
  Either = 4;
  EXPECT(Live == 0 && std::visit([](auto &V) { return !!V; }, Either));
}

int main() {
  unique();
  shared();
  functions();
  followed();
  EXPECT(Live == 0);
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
}
