cmake_minimum_required(VERSION 3.21)
project(geodesic_core LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_subdirectory(src/geodesic_core/vector)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
set(GC_CYTHON_PYTHON "${Python_EXECUTABLE}" CACHE FILEPATH "The Python that runs Cython")

set(directives
    language_level=3 boundscheck=False wraparound=False cdivision=True cpow=True
    initializedcheck=False auto_pickle=False freethreading_compatible=True)
list(JOIN directives "," directives)

function(add_module dotted source)
  string(REPLACE "." "/" path "${dotted}")
  cmake_path(GET path FILENAME name)
  cmake_path(GET path PARENT_PATH package)
  python_add_library(${dotted} MODULE "${source}" WITH_SOABI)
  set_target_properties(${dotted} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${package})
  target_link_libraries(${dotted} PRIVATE arithmetic)
  install(TARGETS ${dotted} DESTINATION "${package}")
endfunction()

# Cython's own support code, chiefly for memoryviews, is compiled once and not into every module.
set(shared geodesic_core._native.cython_support)
add_custom_command(OUTPUT cython_support.c
                   COMMAND "${GC_CYTHON_PYTHON}" -m cython -X "${directives}"
                           --generate-shared cython_support.c)
add_module(${shared} cython_support.c)

# Every .pyx under src/ becomes the extension module of the same dotted name.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS "src/*.pyx")
file(GLOB_RECURSE declarations CONFIGURE_DEPENDS "src/*.pxd")
add_custom_target(translate DEPENDS translated.stamp)
foreach(module IN LISTS modules)
  cmake_path(RELATIVE_PATH module BASE_DIRECTORY "${PROJECT_SOURCE_DIR}/src")
  cmake_path(REMOVE_EXTENSION module)
  string(REPLACE "/" "." dotted "${module}")
  add_module(${dotted} "${PROJECT_BINARY_DIR}/${dotted}.c")
  add_dependencies(${dotted} translate)
  list(APPEND translations "${dotted}.c")
endforeach()
add_custom_command(OUTPUT translated.stamp BYPRODUCTS ${translations}
                   COMMAND "${GC_CYTHON_PYTHON}" "${PROJECT_SOURCE_DIR}/src/translate.py"
                           -I "${PROJECT_SOURCE_DIR}/src" -X "${directives}" --shared ${shared}
                   COMMAND "${CMAKE_COMMAND}" -E touch translated.stamp
                   DEPENDS ${modules} ${declarations} src/translate.py CMakeLists.txt
                   COMMENT "Translating Cython to C" VERBATIM)

target_link_libraries(geodesic_core._native.runtime.simd PRIVATE vector_kernels)

# GCC would pack the two halves of a compensated sum into one register, and triple its latency.
foreach(module ops.sequences geometry.model.measure)
  target_compile_options(geodesic_core._native.${module} PRIVATE
                         $<$<C_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
endforeach()

install(FILES src/geodesic_core/cython_api.pxd DESTINATION geodesic_core)
