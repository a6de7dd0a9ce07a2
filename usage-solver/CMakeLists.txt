file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(WakeproofSolver STATIC ${sources})
wakeproof_unite_folders(WakeproofSolver)
target_link_libraries(WakeproofSolver PUBLIC WakeproofPetri)
include(${PROJECT_SOURCE_DIR}/cmake/Precompile.cmake)
wakeproof_precompile(WakeproofSolver)
# An unoptimized search is too slow to run the tests with.
target_compile_options(WakeproofSolver PRIVATE $<$<CONFIG:Quick>:-O1>)
