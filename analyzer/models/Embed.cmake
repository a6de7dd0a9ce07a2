# Joins the model headers, in this order, into one string literal.
set(c_models intrinsics runtime libc cstring cancellation pthread process signals
  descriptors c11_threads fair_threads)
set(cxx_models support string exception mutex stop_token condition_variable
  thread coordination atomic memory functional future stream vector list map
  algorithm format clients abseil qt boost)

set(model_files)
set(model_text "")
foreach(model IN LISTS c_models ITEMS "" ${cxx_models})
  if(model STREQUAL "")
    string(APPEND model_text "#ifdef __cplusplus\n")
    continue()
  endif()
  set(file ${CMAKE_CURRENT_LIST_DIR}/include/${model}.h)
  file(READ ${file} text)
  string(APPEND model_text "#line 1 \"/<wakeproof>/${model}.h\"\n${text}")
  list(APPEND model_files ${file})
endforeach()
string(APPEND model_text "#endif\n")

set(output ${PROJECT_BINARY_DIR}/analyzer/models/ModelSource.inc)
file(WRITE ${output}.new "R\"models(${model_text})models\"\n")
configure_file(${output}.new ${output} COPYONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${model_files})
