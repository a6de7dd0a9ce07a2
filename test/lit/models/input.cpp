// What comes from outside is a free choice, and what the program computes is
// not.
// RUN: %{variants} %s -std=c++17
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <mutex>
#include <random>
#include <semaphore.h>
#include <sstream>
#include <string>
#include <thread>
#include <unistd.h>

std::mutex Mutex;

bool hangs() {
  int Number = 0;
  std::string Line;
#if defined(NUMBER)
  // NUMBER: [deadlock-self-lock]
  return std::cin >> Number && Number == 42;
#elif defined(LINE)
  // LINE: [deadlock-self-lock]
  return std::getline(std::cin, Line) && Line == "quit";
#elif defined(CLOCK)
  // CLOCK: [deadlock-self-lock]
  auto Start = std::chrono::steady_clock::now();
  return std::chrono::steady_clock::now() - Start > std::chrono::seconds(1);
#elif defined(ERRNO)
  // ERRNO: [deadlock-self-lock]
  sem_t Empty;
  sem_init(&Empty, 0, 0);
  sem_trywait(&Empty);
  return close(3) < 0 && errno == EINTR;
#elif defined(PARSED)
  // PARSED: 'main' is unknown
  std::istringstream("1") >> std::hex >> Number;
  return Number == 2;
#else
  std::mt19937 Engine(std::random_device{}());
  using Time = std::chrono::steady_clock::time_point;
  Time Due = Time::clock::now() + std::chrono::seconds(1);
  double Share = std::uniform_real_distribution<>(-0.5, 0.25)(Engine);
  return Due == Time::max() || Due <= Time() || Share < -0.5 || Share > 0.3f ||
         std::uniform_int_distribution<>(1, 3)(Engine) == 4 ||
         std::rand() < 0 || std::thread::hardware_concurrency() == 0;
#endif
}

int main() {
  std::lock_guard Outer(Mutex);
  if (hangs())
    Mutex.lock();
}
