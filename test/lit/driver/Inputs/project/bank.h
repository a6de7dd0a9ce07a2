#pragma once
#include <mutex>

class Account {
public:
  void deposit(int amount);
  int balance();

private:
  std::mutex mutex_;
  int balance_ = 0;
};

class AuditLog {
public:
  void record();

private:
  std::mutex mutex_;
};
