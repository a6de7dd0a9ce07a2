#include "bank.h"

#include <cassert>

namespace {
int checked(int amount) {
  assert(amount != 0);
  return [amount] { return amount + __FILE__[0]; }();
}
} // namespace

int Account::balance() {
  std::lock_guard<std::mutex> lock(mutex_);
  return balance_;
}

void Account::deposit(int amount) {
  std::lock_guard<std::mutex> lock(mutex_);
  balance_ = balance() + checked(amount);
}
