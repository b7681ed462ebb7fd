cmake_minimum_required(VERSION 3.21)
project(geodesic_core LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# Each install configures afresh, which deletes this folder's own objects. So all targets are below it.
add_subdirectory(src/geodesic_core/vector)
add_subdirectory(src)
