# wakeproof_add_target(NAME TARGETS target... [ALL] [OPTIONS option...])
#
# Adds the target NAME, which analyzes the C and C++ sources of the TARGETS as
# one project. Each file is a build step of its own, so the build tool runs them
# side by side and repeats only those that changed. OPTIONS go to
# `wakeproof link`. Needs CMake 3.20, and Ninja or Make.

find_program(WAKEPROOF_EXECUTABLE wakeproof REQUIRED)

function(_wakeproof_sources_of target result)
  get_target_property(sources ${target} SOURCES)
  get_target_property(source_dir ${target} SOURCE_DIR)
  get_target_property(binary_dir ${target} BINARY_DIR)
  set(files)
  foreach(source IN LISTS sources)
    # An object library's files come in through its own target.
    if(source MATCHES "\\$<" AND NOT source MATCHES "^\\$<TARGET_OBJECTS:")
      message(WARNING "wakeproof leaves out '${source}' of ${target}; "
        "'wakeproof -p' sees such sources")
    elseif(source MATCHES "\\.(c|C|cc|cp|cpp|cxx|c\\+\\+)$")
      get_filename_component(file "${source}" ABSOLUTE BASE_DIR "${source_dir}")
      if(NOT EXISTS "${file}")
        get_filename_component(file "${source}" ABSOLUTE BASE_DIR "${binary_dir}")
      endif()
      get_source_file_property(is_header "${file}"
        TARGET_DIRECTORY ${target} HEADER_FILE_ONLY)
      if(NOT is_header)
        list(APPEND files "${file}")
      endif()
    endif()
  endforeach()
  set(${result} ${files} PARENT_SCOPE)
endfunction()

function(wakeproof_add_target name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "ALL" "" "TARGETS;OPTIONS")
  if(NOT arg_TARGETS OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: wakeproof_add_target(NAME TARGETS target... "
      "[ALL] [OPTIONS option...])")
  endif()

  set(sources)
  set(generators)
  foreach(target IN LISTS arg_TARGETS)
    set_property(TARGET ${target} PROPERTY EXPORT_COMPILE_COMMANDS ON)
    _wakeproof_sources_of(${target} files)
    list(APPEND sources ${files})
    get_property(needed TARGET ${target} PROPERTY MANUALLY_ADDED_DEPENDENCIES)
    list(APPEND generators ${needed})
  endforeach()
  list(REMOVE_DUPLICATES sources)

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${name}.summaries")
  set(common "--source-root=${CMAKE_SOURCE_DIR}" "--cache-dir=${folder}/cache")
  file(GLOB settings "${CMAKE_SOURCE_DIR}/.wakeproof.yaml")
  set(summaries)
  set(quoted "")
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH shown "${CMAKE_SOURCE_DIR}" "${source}")
    get_filename_component(stem "${source}" NAME)
    string(MD5 hash "${shown}")
    set(summary "${folder}/${stem}-${hash}.wps")
    add_custom_command(OUTPUT "${summary}"
      COMMAND "${WAKEPROOF_EXECUTABLE}" extract ${common} -p "${CMAKE_BINARY_DIR}"
        "${source}" -o "${summary}" "--depfile=${summary}.d"
      DEPENDS "${source}" "${WAKEPROOF_EXECUTABLE}" ${settings}
        "${CMAKE_BINARY_DIR}/compile_commands.json"
      DEPFILE "${summary}.d"
      COMMENT "Extracting ${shown}"
      VERBATIM)
    list(APPEND summaries "${summary}")
    string(APPEND quoted "\"${summary}\"\n")
  endforeach()

  file(GENERATE OUTPUT "${folder}/list" CONTENT "${quoted}")
  set(all)
  if(arg_ALL)
    set(all ALL)
  endif()
  add_custom_target(${name} ${all}
    COMMAND "${WAKEPROOF_EXECUTABLE}" link ${common} ${arg_OPTIONS} "@${folder}/list"
    DEPENDS ${summaries}
    WORKING_DIRECTORY "${CMAKE_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
  if(generators)
    add_dependencies(${name} ${generators})
  endif()
endfunction()
