// Two transfers in opposite directions can wait for each other.

#include <mutex>
#include <thread>

struct Account {
  std::mutex mutex;
  int balance = 100;
};

void transfer(Account &from, Account &to, int amount) {
  std::lock_guard<std::mutex> first(from.mutex);
  std::lock_guard<std::mutex> second(to.mutex);
  from.balance -= amount;
  to.balance += amount;
}

Account alice, bob;

void refund() { transfer(bob, alice, 5); }

int main() {
  std::thread other(refund);
  transfer(alice, bob, 10);
  other.join();
}
