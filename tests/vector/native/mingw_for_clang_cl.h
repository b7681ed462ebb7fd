/* Lets clang-cl read MinGW-w64's headers, which expect GCC. They put __declspec where only GCC
 * takes it. For any other compiler they define __attribute__ away, and get NAN wrong. */
#pragma clang system_header
#define __declspec(x)
#include <math.h>
#undef __attribute__
#undef NAN
#undef INFINITY
#define NAN __builtin_nanf("")
#define INFINITY __builtin_inff()
