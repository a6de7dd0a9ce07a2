// The transfers of lock-cycle.cpp, which take both locks together.

#include <mutex>
#include <thread>

struct Account {
  std::mutex mutex;
  int balance = 100;
};

void transfer(Account &from, Account &to, int amount) {
  std::scoped_lock both(from.mutex, to.mutex);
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
