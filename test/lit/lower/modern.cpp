// RUN: not %wakeproof --no-cache %s -- -w -std=c++20 | FileCheck %s --implicit-check-not=warning:
// RUN: not %wakeproof --no-cache %s -- -w -std=c++23 | FileCheck %s --implicit-check-not=warning:
#include "Inputs/expect.h"

#include <array>
#include <compare>
#include <functional>
#include <initializer_list>
#include <optional>
#include <tuple>
#include <variant>

struct Point {
  int x = 1, y = x + 1;
  auto operator<=>(const Point &) const = default;
};

struct Box {
  int held = 3;
  auto copying() { return [*this] { return held; }; }
  auto sharing() { return [this] { return [&] { return ++held; }(); }; }
};

template <class... T> int total(T... values) {
  return [=] { return (values + ...); }();
}

template <Point P> int height() { const Point *point = &P; return point->y; }

static int sum(std::initializer_list<int> values) {
  int result = 0;
  for (int value : values)
    result += value;
  return result;
}

int main() {
  int one = 1;
  Point point{.x = one + 3};
  auto [x, y] = point;
  EXPECT(x == 4 && y == 5 && Point{} < point && point != Point{});
  auto tuple = std::make_tuple(one, 2, point);
  auto &[first, second, third] = tuple;
  second = 9;
  EXPECT(std::get<1>(tuple) == 9 && first == 1 && third.y == 5);

  Box box;
  auto before = box.copying();
  EXPECT(box.sharing()() == 4 && before() == 3);
  auto counter = [count = one]() mutable { return ++count; };
  int (*generic)(int) = [](auto n) { return n * 2; };
  EXPECT(counter() == 2 && counter() == 3 && generic(one) == 2);
  EXPECT(total(one, 2, 3) == 6 && sum({one, 5}) == 6);
  EXPECT(std::bind(generic, std::placeholders::_1)(4) == 8);

  EXPECT(height<Point{6}>() == 7);

  std::optional<Point> maybe;
  EXPECT(!maybe);
  maybe = point;
  auto other = maybe;
  EXPECT(other->y == 5);
  std::variant<int, Point> either = point;
  EXPECT(either.index() == 1 && std::get<Point>(either).x == 4);
  std::array<int, 3> row{one, 2};
  if (int last = row[2]; last == 0)
    DONE; // CHECK: modern.cpp:[[@LINE]]:{{.*}} warning{{:}}
}
