file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(WakeproofChecks STATIC ${sources})
wakeproof_unite_folders(WakeproofChecks)
target_link_libraries(WakeproofChecks PUBLIC WakeproofSolver)
set_source_files_properties(formats/Sarif.cpp PROPERTIES
  COMPILE_DEFINITIONS WAKEPROOF_PROJECT_VERSION="${PROJECT_VERSION}")

# The HTML report's page becomes one string literal.
set(page ${CMAKE_CURRENT_BINARY_DIR}/page/Page.inc)
add_custom_command(OUTPUT ${page}
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${page} -P Embed.cmake
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/page
  DEPENDS page/Embed.cmake page/report.html page/report.css page/report.js
    page/overview.js
  VERBATIM)
target_sources(WakeproofChecks PRIVATE ${page})
target_include_directories(WakeproofChecks PRIVATE ${PROJECT_BINARY_DIR})
