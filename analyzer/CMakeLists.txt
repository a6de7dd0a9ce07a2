find_library(WAKEPROOF_CLANG_LIBRARY_${LLVM_VERSION_MAJOR} clang-cpp
  PATHS ${LLVM_LIBRARY_DIR} NO_DEFAULT_PATH REQUIRED)
add_library(WakeproofClang INTERFACE)
target_link_libraries(WakeproofClang INTERFACE
  ${WAKEPROOF_CLANG_LIBRARY_${LLVM_VERSION_MAJOR}})

# This library does not link Clang: a clang-tidy plugin must use its host's
# copy. Executables add WakeproofClang.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/analyzer/(tool|tidy|lsp|models/include)/[^.]*\\.cpp$")
add_library(WakeproofAnalyzer STATIC ${sources})
wakeproof_unite_folders(WakeproofAnalyzer)
target_link_libraries(WakeproofAnalyzer PUBLIC WakeproofSolver WakeproofChecks)
target_precompile_headers(WakeproofAnalyzer PRIVATE ClangHeaders.h)
# Without a time stamp in the precompiled header, ccache can reuse it.
target_compile_options(WakeproofAnalyzer PRIVATE
  "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
# These small files would each spend most of their time on Clang's headers.
file(GLOB lowering lower/*.cpp)
set_source_files_properties(${lowering} PROPERTIES UNITY_GROUP lower)
set_target_properties(WakeproofAnalyzer PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
configure_file(BuildConfig.h.in BuildConfig.h)
target_include_directories(WakeproofAnalyzer PRIVATE ${PROJECT_BINARY_DIR})
include(models/Embed.cmake)

file(GLOB sources CONFIGURE_DEPENDS tool/*.cpp lsp/*.cpp)
add_executable(wakeproof ${sources})
wakeproof_unite_folders(wakeproof)
target_link_libraries(wakeproof PRIVATE WakeproofAnalyzer WakeproofClang WakeproofPetri)

# Clang's symbols stay undefined, for clang-tidy to supply.
file(GLOB sources CONFIGURE_DEPENDS tidy/*.cpp)
add_library(WakeproofTidy MODULE ${sources})
wakeproof_unite_folders(WakeproofTidy)
set_target_properties(WakeproofTidy PROPERTIES PREFIX "")
target_link_libraries(WakeproofTidy PRIVATE WakeproofAnalyzer WakeproofPetri)
