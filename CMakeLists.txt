cmake_minimum_required(VERSION 3.20)
project(wakeproof VERSION 0.1.0 LANGUAGES C CXX)

set(WAKEPROOF_LLVM_VERSION 19 CACHE STRING "Major version of LLVM to build against")
option(WAKEPROOF_WERROR "Treat compiler warnings as errors" OFF)
option(WAKEPROOF_TESTS "Build the tests" ON)
set(WAKEPROOF_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")
option(WAKEPROOF_FUZZERS "Build libFuzzer targets, and sanitize everything (needs Clang)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_package(LLVM REQUIRED CONFIG
  HINTS /usr/lib/llvm-${WAKEPROOF_LLVM_VERSION}/lib/cmake/llvm)
if(NOT LLVM_VERSION_MAJOR EQUAL WAKEPROOF_LLVM_VERSION)
  unset(LLVM_DIR CACHE)
  message(FATAL_ERROR "Found LLVM ${LLVM_PACKAGE_VERSION}, not "
    "${WAKEPROOF_LLVM_VERSION}. Install llvm-${WAKEPROOF_LLVM_VERSION}-dev, or "
    "set LLVM_DIR or WAKEPROOF_LLVM_VERSION, and configure again.")
endif()

# libc++abi puts its cxxabi.h among LLVM's headers, where it would hide that of
# the standard library in use. So LLVM's folders are reached through links.
set(llvm_headers ${PROJECT_BINARY_DIR}/llvm-${LLVM_VERSION_MAJOR}-include)
file(MAKE_DIRECTORY ${llvm_headers})
foreach(folder llvm llvm-c clang clang-c clang-tidy)
  file(CREATE_LINK ${LLVM_INCLUDE_DIR}/${folder} ${llvm_headers}/${folder} SYMBOLIC)
endforeach()

if(WAKEPROOF_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

if(WAKEPROOF_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
  add_compile_options(-fsanitize=${WAKEPROOF_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${WAKEPROOF_SANITIZE})
endif()

# What every part of the project compiles with.
add_library(WakeproofCommon INTERFACE)
target_include_directories(WakeproofCommon INTERFACE ${PROJECT_SOURCE_DIR})
target_include_directories(WakeproofCommon SYSTEM INTERFACE ${llvm_headers})
target_link_libraries(WakeproofCommon INTERFACE LLVM)
target_compile_options(WakeproofCommon INTERFACE
  -Wall -Wextra -Wno-missing-field-initializers
  $<$<BOOL:${WAKEPROOF_WERROR}>:-Werror>)
# Clang 19 warns inside libstdc++ 12's stable_sort.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND
    (WAKEPROOF_WERROR OR CMAKE_BUILD_TYPE STREQUAL "Release"))
  target_compile_options(WakeproofCommon INTERFACE -Wno-deprecated-declarations)
endif()

include(cmake/Unity.cmake)
add_subdirectory(petri)
add_subdirectory(usage-solver)
add_subdirectory(checks)
add_subdirectory(analyzer)
include(cmake/Install.cmake)

if(WAKEPROOF_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
if(WAKEPROOF_TESTS OR WAKEPROOF_FUZZERS)
  add_subdirectory(test/fuzz)
endif()
