find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# One executable for each folder: test/unit/petri gives bin/petri-tests.
file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS
  RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*.cpp)
list(TRANSFORM unit_sources REPLACE "/.*" "" OUTPUT_VARIABLE parts)
list(REMOVE_DUPLICATES parts)
foreach(part IN LISTS parts)
  set(sources ${unit_sources})
  list(FILTER sources INCLUDE REGEX "^${part}/")
  list(TRANSFORM sources PREPEND unit/)
  add_executable(${part}-tests ${sources})
  wakeproof_unite_folders(${part}-tests)
  target_link_libraries(${part}-tests PRIVATE GTest::gmock GTest::gtest_main)
  if(part MATCHES "^(analyzer|driver)$")
    target_link_libraries(${part}-tests PRIVATE WakeproofAnalyzer WakeproofClang)
  elseif(part STREQUAL "petri")
    target_link_libraries(${part}-tests PRIVATE WakeproofPetri)
  elseif(part STREQUAL "checks")
    target_link_libraries(${part}-tests PRIVATE WakeproofChecks)
  else()
    target_link_libraries(${part}-tests PRIVATE WakeproofSolver)
  endif()
  add_test(NAME ${part} COMMAND ${part}-tests --gtest_brief=1)
endforeach()

find_file(WAKEPROOF_LIT_${LLVM_VERSION_MAJOR} NAMES lit.py lit
  PATHS ${LLVM_INSTALL_PREFIX}/build/utils/lit ${LLVM_TOOLS_BINARY_DIR}
  NO_DEFAULT_PATH)
if(NOT WAKEPROOF_LIT_${LLVM_VERSION_MAJOR})
  message(FATAL_ERROR "The tests need lit: install "
    "llvm-${LLVM_VERSION_MAJOR}-tools, or pass -DWAKEPROOF_TESTS=OFF")
endif()
set(lit ${WAKEPROOF_LIT_${LLVM_VERSION_MAJOR}})

# bin/wakeproof-lit runs single tests too: give it their paths in test/lit.
configure_file(lit/lit.site.cfg.py.in lit/lit.site.cfg.py @ONLY)
configure_file(lit/wakeproof-lit.in ${PROJECT_BINARY_DIR}/bin/wakeproof-lit @ONLY)
add_test(NAME lit COMMAND ${PROJECT_BINARY_DIR}/bin/wakeproof-lit -sv
  ${CMAKE_CURRENT_SOURCE_DIR}/lit)
