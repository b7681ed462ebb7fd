/* Which vector registers an x86-64 machine offers. The CPU must have the instructions, and the
 * operating system must save the registers when it switches threads.
 *
 * __builtin_cpu_supports does the same, but needs a run-time library that clang-cl does not link.
 */
#ifndef GC_X86_H
#define GC_X86_H

#include <cpuid.h>
#include <stdint.h>

typedef struct {
    uint32_t basic;    /* ECX of CPUID leaf 1 */
    uint32_t extended; /* EBX of leaf 7, or 0 without that leaf */
    uint32_t saved;    /* XCR0, or 0 if the system has not turned XSAVE on */
} x86_features;

enum { CPU_FMA = 1 << 12, CPU_OSXSAVE = 1 << 27, CPU_AVX = 1 << 28 };
enum { CPU_AVX2 = 1 << 5, CPU_AVX512F = 1 << 16, CPU_AVX512DQ = 1 << 17 };
enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xe0 };

static inline int has_all(uint32_t bits, uint32_t wanted) { return (bits & wanted) == wanted; }

static inline x86_features read_x86_features(void) {
    x86_features found = {0, 0, 0};
    unsigned a, b, c, d;
    if (__get_cpuid(1, &a, &b, &c, &d)) found.basic = c;
    if (__get_cpuid_count(7, 0, &a, &b, &c, &d)) found.extended = b;
    /* Without OSXSAVE, xgetbv faults, so it is volatile to keep it from being hoisted. */
    if (found.basic & CPU_OSXSAVE) __asm__ volatile("xgetbv" : "=a"(found.saved), "=d"(d) : "c"(0));
    return found;
}

/* Returns the width, in bits, of the widest registers that our kernels may use on `cpu`. */
static inline int usable_width(x86_features cpu) {
    if (!has_all(cpu.basic, CPU_FMA | CPU_AVX) || !has_all(cpu.extended, CPU_AVX2) ||
        !has_all(cpu.saved, SAVES_YMM))
        return 128;
    if (!has_all(cpu.extended, CPU_AVX512F | CPU_AVX512DQ) || !has_all(cpu.saved, SAVES_ZMM))
        return 256;
    return 512;
}

#endif
