/* GCC reads this before each Cython module. It only shortens the build. */

/* Cython puts this on the code that runs once, at import. That is a quarter of a module. */
#define CYTHON_SMALL_CODE __attribute__((cold, optimize("O0")))

/* Every module starts with these two lines, which are then parsed once for all. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
