cmake_minimum_required(VERSION 3.21)
project(geodesic_core LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_subdirectory(src/geodesic_core/vector)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Cython MODULE REQUIRED)
include(UseCython)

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
                   COMMAND "${CYTHON_EXECUTABLE}" -X "${directives}" --generate-shared cython_support.c)
add_module(${shared} cython_support.c)

# Every .pyx under src/ becomes the extension module of the same dotted name.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/src" "src/*.pyx")
foreach(module IN LISTS modules)
  string(REGEX REPLACE "[.]pyx$" "" path "${module}")
  string(REPLACE "/" "." dotted "${path}")
  cython_transpile("src/${module}" LANGUAGE C MODULE_NAME "${dotted}" INCLUDE_DIRECTORIES src
                   CYTHON_ARGS -X "${directives}" --shared ${shared}
                   OUTPUT "${dotted}.c" OUTPUT_VARIABLE source)
  add_module(${dotted} "${source}")
endforeach()

target_link_libraries(geodesic_core._native.runtime.simd PRIVATE vector_kernels)

# GCC would pack the two halves of a compensated sum into one register, and triple its latency.
target_compile_options(geodesic_core._native.ops.runs PRIVATE
                       $<$<C_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)

install(FILES src/geodesic_core/cython_api.pxd DESTINATION geodesic_core)
