# Cross-compiles for macOS with Zig, which has Clang, a linker and macOS's C headers.
# .ci/macos names the compiler and the archiver.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_VERSION 20)
set(CMAKE_C_COMPILER "$ENV{CC}")
set(CMAKE_AR "$ENV{AR}")
set(CMAKE_RANLIB true) # the archiver writes the index
set(CMAKE_INSTALL_NAME_TOOL true) # no module has a search path to change
