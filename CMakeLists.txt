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

# Every .pyx under src/ becomes the extension module of the same dotted name.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/src" "src/*.pyx")
foreach(module IN LISTS modules)
  cmake_path(GET module STEM name)
  cmake_path(GET module PARENT_PATH package)
  string(REPLACE "/" "." dotted "${package}/${name}")
  cython_transpile("src/${module}" LANGUAGE C MODULE_NAME "${dotted}" INCLUDE_DIRECTORIES src
                   CYTHON_ARGS -X "${directives}" OUTPUT "${dotted}.c" OUTPUT_VARIABLE source)
  python_add_library(${dotted} MODULE "${source}" WITH_SOABI)
  set_target_properties(${dotted} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${package})
  target_link_libraries(${dotted} PRIVATE arithmetic)
  install(TARGETS ${dotted} DESTINATION "${package}")
endforeach()

target_link_libraries(geodesic_core._native.ops.exact PRIVATE vector_kernels)

install(FILES src/geodesic_core/cython_api.pxd DESTINATION geodesic_core)
