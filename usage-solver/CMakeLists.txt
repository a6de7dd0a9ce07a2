file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(WakeproofSolver STATIC ${sources})
target_link_libraries(WakeproofSolver PUBLIC WakeproofPetri)
