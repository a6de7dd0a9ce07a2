cmake_minimum_required(VERSION 3.20)
project(bank CXX)

add_library(bank account.cpp "audit log.cpp")
add_executable(teller main.cpp)
target_link_libraries(teller PRIVATE bank)

find_package(Wakeproof REQUIRED)
wakeproof_add_target(deadlocks TARGETS bank teller)
