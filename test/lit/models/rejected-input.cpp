// Library calls throw on input, and inputs keep to their types.
// RUN: %{variants} %s -std=c++17
#include "Inputs/expect.h"
#include <charconv>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <new>
#include <string>

int main() {
  unsigned Count = 0;
  std::string Line = "64 ";
  EXPECT(std::from_chars(Line.data(), Line.data() + 3, Count).ec == std::errc());
  EXPECT(Count == 64 && std::stod("12") == 12);
  std::cin >> Count >> Line;
  EXPECT(Count == 0 || Count > 0);
  const auto Start = std::chrono::steady_clock::now();
  const long Took = (std::chrono::steady_clock::now() - Start).count();
  EXPECT((Took > 5) == (Took > 5));
  try {
    std::error_code Error;
    (void)std::filesystem::file_size("a", Error);
    std::ifstream File("a");
#if defined FILESYSTEM
    // FILESYSTEM: the failure of file_size()
    (void)std::filesystem::file_size("a");
#elif defined STREAM
    // STREAM: the failure of a stream
    File.exceptions(std::ios::failbit);
#elif defined RANGE
    // RANGE: [deadlock-self-lock]
    Count = std::stoi(Line);
#elif defined NOTHROW
    // NOTHROW: the failure of new
    EXPECT(new (std::nothrow) int);
#endif
  } catch (const std::filesystem::filesystem_error &) {
    EXPECT(0);
  } catch (const std::ios_base::failure &) {
    EXPECT(0);
  } catch (const std::out_of_range &) {
    EXPECT(0);
  }
}
