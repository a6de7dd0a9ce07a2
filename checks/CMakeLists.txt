file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(WakeproofChecks STATIC ${sources})
target_link_libraries(WakeproofChecks PUBLIC WakeproofSolver)
