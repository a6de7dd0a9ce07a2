find_package(pugixml REQUIRED)
find_path(Z3_INCLUDE_DIR z3++.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(WakeproofPetri STATIC ${sources})
wakeproof_unite_folders(WakeproofPetri)
target_include_directories(WakeproofPetri SYSTEM PUBLIC ${Z3_INCLUDE_DIR})
target_link_libraries(WakeproofPetri
  PUBLIC WakeproofCommon ${Z3_LIBRARY}
  PRIVATE pugixml::pugixml)
