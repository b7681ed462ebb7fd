# The vector kernels. This folder also builds alone, without Python, for cross-compiled checks.
cmake_minimum_required(VERSION 3.21)
project(geodesic_core_vector LANGUAGES C)

# Microsoft's own compiler has no vector extensions. clang-cl has them, and reads GCC's options
# after a prefix.
if(CMAKE_C_COMPILER_ID STREQUAL "MSVC")
  set(microsoft ON)
  message(WARNING "MSVC builds only the one-lane kernels, which are several times slower. "
                  "For the vector kernels, build with clang-cl: see docs/platforms.md.")
elseif(MSVC)
  set(gnu /clang:)
endif()

# Rounding must be the source's own: the same row gives the same bits in every build of a level.
add_library(arithmetic INTERFACE)
target_include_directories(arithmetic INTERFACE .)
if(microsoft)
  target_compile_options(arithmetic INTERFACE /fp:precise)
else()
  # These options come after the user's CFLAGS, and so undo any fast-math there. core.h refuses
  # whatever is left.
  set(ieee ${gnu}-fno-fast-math $<$<C_COMPILER_ID:GNU>:-fno-unsafe-math-optimizations>)
  target_compile_options(arithmetic INTERFACE ${ieee} ${gnu}-ffp-contract=off ${gnu}-fno-math-errno)
endif()
if(NOT MSVC)
  # At link time, fast-math would flush small numbers to zero in the whole process.
  target_link_options(arithmetic INTERFACE ${ieee})
  target_link_libraries(arithmetic INTERFACE m)
endif()

# Build tools go by the times of files, and so miss a source or a compiler that an older one has
# replaced. They do notice a change of command, so this puts a digest of both into every command.
file(GLOB_RECURSE sources "*.c" "*.h")
set(contents ${CMAKE_C_COMPILER_VERSION})
foreach(source IN LISTS sources)
  file(SHA1 "${source}" digest)
  string(APPEND contents ${digest})
endforeach()
string(SHA1 digest "${contents}")
target_compile_definitions(arithmetic INTERFACE GC_DIGEST=0x${digest})

# The warnings apply to the C that we write, not to the C that Cython generates.
option(GC_STRICT "Make warnings in our C errors" OFF)
add_library(warnings INTERFACE)
if(NOT microsoft)
  target_compile_options(warnings INTERFACE ${gnu}-Wall ${gnu}-Wextra
                         $<$<BOOL:${GC_STRICT}>:${gnu}-Werror>)
endif()

add_library(vector_kernels STATIC dispatch.c)
target_link_libraries(vector_kernels PUBLIC arithmetic PRIVATE warnings)

# Adds one build of kernels.c. `width` is "many" or "one"; further arguments are compiler flags.
function(add_kernels level width)
  set(name "gc_${level}_${width}")
  add_library(${name} OBJECT kernels/kernels.c)
  target_link_libraries(${name} PRIVATE arithmetic warnings)
  target_compile_definitions(${name} PRIVATE GC_TABLE=${name} $<$<STREQUAL:${width},one>:GC_ONE_ROW>)
  target_compile_options(${name} PRIVATE ${ARGN})
  target_sources(vector_kernels PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()

# The probes below would both fail for two architectures at once, and leave only the one-lane kernels.
string(REGEX MATCHALL "-arch +[^ ]+" architectures "${CMAKE_C_FLAGS}")
list(TRANSFORM architectures REPLACE "-arch +" "")
list(APPEND architectures ${CMAKE_OSX_ARCHITECTURES})
list(REMOVE_DUPLICATES architectures)
if(architectures MATCHES ";")
  message(FATAL_ERROR "A universal build (${architectures}) would have no vector kernels. Build for one "
                      "architecture at a time, as with ARCHFLAGS=\"-arch arm64\". For a universal2 "
                      "wheel, join the two with delocate-merge.")
endif()

# Ask the compiler, not the host, what it builds for.
include(CheckSymbolExists)
if(NOT microsoft)
  check_symbol_exists(__x86_64__ "" GC_X86)
  check_symbol_exists(__aarch64__ "" GC_ARM)
endif()

# On Windows, GCC aligns the stack to only 16 bytes, yet spills wide registers with moves that fault
# unless aligned (GCC bug 54412). It gets the wide kernels only if its assembler can rewrite those.
set(wide ${GC_X86})
if(GC_X86 AND (WIN32 OR CYGWIN) AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
  set(unaligned -Wa,-muse-unaligned-vector-move)
  include(CheckCCompilerFlag)
  check_c_compiler_flag(${unaligned} GC_UNALIGNED_MOVES)
  set(wide ${GC_UNALIGNED_MOVES})
  if(NOT wide)
    message(WARNING "With binutils older than 2.38, GCC for Windows builds only the SSE2 kernels.")
  endif()
endif()

add_kernels(scalar one)
if(GC_X86)
  target_compile_options(arithmetic INTERFACE ${gnu}-mfpmath=sse)
  target_compile_definitions(vector_kernels PRIVATE GC_X86)
  add_kernels(sse2 many)
endif()
if(wide)
  target_compile_definitions(vector_kernels PRIVATE GC_AVX)
  foreach(width many one)
    add_kernels(avx2 ${width} -mavx2 -mfma ${unaligned})
    add_kernels(avx512 ${width} -mavx512f -mavx512dq -mfma ${unaligned})
  endforeach()
  # With only 16 registers, shortening the live ranges of values saves spills.
  target_compile_options(gc_avx2_many PRIVATE $<$<C_COMPILER_ID:GNU>:-flive-range-shrinkage>)
  # With 32 registers, scheduling instructions before allocating registers saves spills.
  target_compile_options(gc_avx512_many PRIVATE "$<$<C_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
endif()
if(GC_ARM)
  target_compile_definitions(vector_kernels PRIVATE GC_ARM)
  add_kernels(neon many)
endif()
