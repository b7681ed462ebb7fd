# The Cython modules. Every .pyx here becomes the extension module of the same dotted name.
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
set(GC_CYTHON_PYTHON "${Python_EXECUTABLE}" CACHE FILEPATH "The Python that runs Cython")
set(translations "${PROJECT_BINARY_DIR}/translations")
set(shared geodesic_core._native.cython_support)  # Cython's own code, chiefly for memoryviews

file(GLOB_RECURSE sources CONFIGURE_DEPENDS "*.pyx")
file(GLOB_RECURSE declarations CONFIGURE_DEPENDS "*.pxd")
set(modules ${shared})
foreach(source IN LISTS sources)
  cmake_path(RELATIVE_PATH source)
  cmake_path(REMOVE_EXTENSION source)
  string(REPLACE "/" "." dotted "${source}")
  list(APPEND modules ${dotted})
endforeach()

# The script decides by content what is out of date. Without its stamp, it is sure to be asked.
file(REMOVE "${CMAKE_CURRENT_BINARY_DIR}/translated.stamp")
list(TRANSFORM modules REPLACE ".+" "${translations}/\\0.c" OUTPUT_VARIABLE c_files)
add_custom_command(OUTPUT translated.stamp BYPRODUCTS ${c_files}
                   COMMAND "${GC_CYTHON_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/translate.py"
                           "${translations}" ${shared}
                   COMMAND "${CMAKE_COMMAND}" -E touch translated.stamp
                   DEPENDS ${sources} ${declarations} translate.py
                   COMMENT "Translating Cython to C" VERBATIM)
add_custom_target(translate DEPENDS translated.stamp)

foreach(dotted IN LISTS modules)
  string(REPLACE "." "/" path "${dotted}")
  cmake_path(GET path FILENAME name)
  cmake_path(GET path PARENT_PATH package)
  python_add_library(${dotted} MODULE "${translations}/${dotted}.c" WITH_SOABI)
  set_target_properties(${dotted} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${package})
  target_link_libraries(${dotted} PRIVATE arithmetic)
  target_compile_definitions(${dotted} PRIVATE GC_PYTHON_VERSION=${Python_VERSION})  # as GC_DIGEST
  add_dependencies(${dotted} translate)
  install(TARGETS ${dotted} DESTINATION "${package}")
  set_target_properties(${dotted} PROPERTIES DEFINE_SYMBOL "")  # a shared header needs equal macros
  if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND dotted STREQUAL shared)
    target_precompile_headers(${dotted} PRIVATE gcc_prefix.h)
  elseif(CMAKE_C_COMPILER_ID STREQUAL "GNU")
    target_precompile_headers(${dotted} REUSE_FROM ${shared})
  endif()
endforeach()

target_link_libraries(geodesic_core._native.runtime.simd PRIVATE vector_kernels)

# GCC would pack the two halves of a compensated sum into one register, and triple its latency.
foreach(module ops.sequences geometry.model.measure)
  target_compile_options(geodesic_core._native.${module} PRIVATE
                         $<$<C_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
endforeach()

install(FILES geodesic_core/cython_api.pxd DESTINATION geodesic_core)
