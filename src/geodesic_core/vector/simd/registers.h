/* One machine register of doubles, and the operations on it that C has no operator for.
 * This is the only file that knows about instruction sets.
 *
 * A level's one-row build must round exactly as its vector build does, so fusing and estimates
 * depend on the compiler's target, never on the register width. The build turns off implicit
 * fusing.
 */
#ifndef GC_REGISTERS_H
#define GC_REGISTERS_H

#include <math.h>
#include <stdint.h>

#if defined(__GNUC__) || defined(__clang__) /* clang-cl does not claim to be GCC */
#define INLINE static inline __attribute__((always_inline))
#define OUT_OF_LINE static __attribute__((noinline))
#define UNROLL _Pragma("GCC unroll 16")
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define INLINE static __forceinline
#define OUT_OF_LINE static
#define UNROLL
#define PREFETCH(address)
#endif

#if defined(__SSE2__)
#include <immintrin.h>
#endif

/* REGISTERS is how many independent registers each operation is applied to in turn. It hides the
 * latency of the long chains of multiply-adds; the values are the fastest measured. */

#if defined(GC_ONE_ROW)
#define REGISTER_LANES 1
#define REGISTERS 1
typedef double reg;
typedef int reg_mask;
#define reg_splat(x) (x)
#define reg_sqrt sqrt
#define reg_abs fabs
#define reg_flip(a, b) ((a) * copysign(1.0, b))
#define reg_less(a, b) ((a) < (b))
#define reg_at_most(a, b) ((a) <= (b))
#define reg_is_nan(a) ((a) != (a))
#define reg_select(m, a, b) ((m) ? (a) : (b))
#define reg_bits(m) (m)
#define reg_exponent logb
#define reg_binade(a) ((a) < INFINITY ? ldexp(1, ilogb(a)) : (a))
#if defined(__FMA__) || defined(__aarch64__)
#define reg_fma fma
#endif
#if defined(__AVX512F__)
#define reg_rsqrt14(a) _mm_cvtsd_f64(_mm_rsqrt14_sd(_mm_set_sd(a), _mm_set_sd(a)))
#define reg_recip14(a) _mm_cvtsd_f64(_mm_rcp14_sd(_mm_set_sd(a), _mm_set_sd(a)))
#endif

#elif defined(__AVX512F__)
#define REGISTER_LANES 8
#define REGISTERS 3
typedef __m512d reg;
typedef __mmask8 reg_mask;
#define reg_splat _mm512_set1_pd
#define reg_sqrt _mm512_sqrt_pd
#define reg_min _mm512_min_pd
#define reg_max _mm512_max_pd
#define reg_less(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define reg_at_most(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#define reg_is_nan(a) _mm512_cmp_pd_mask(a, a, _CMP_UNORD_Q)
#define reg_select(m, a, b) _mm512_mask_blend_pd(m, b, a)
#define reg_bits(m) (m)
#define reg_fma _mm512_fmadd_pd
#define reg_rsqrt14 _mm512_rsqrt14_pd
#define reg_recip14 _mm512_rcp14_pd
/* Writes to `to` the value first + i for each i in the low 16 `bits` that is set. The rest of the
 * 16 places are overwritten with values of no meaning. */
#define reg_list(to, first, bits)                                                                \
    _mm512_storeu_si512(to, _mm512_maskz_compress_epi32(                                         \
                                (__mmask16)(bits),                                               \
                                _mm512_add_epi32(_mm512_set1_epi32(first),                       \
                                                 _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, \
                                                                   10, 11, 12, 13, 14, 15))))

#elif defined(__AVX2__)
#define REGISTER_LANES 4
#define REGISTERS 3
typedef __m256d reg;
typedef __m256i reg_mask;
#define reg_splat _mm256_set1_pd
#define reg_sqrt _mm256_sqrt_pd
#define reg_min _mm256_min_pd
#define reg_max _mm256_max_pd
#define reg_less(a, b) (reg_mask) _mm256_cmp_pd(a, b, _CMP_LT_OQ)
#define reg_at_most(a, b) (reg_mask) _mm256_cmp_pd(a, b, _CMP_LE_OQ)
#define reg_select(m, a, b) _mm256_blendv_pd(b, a, (reg)(m))
#define reg_bits(m) _mm256_movemask_pd((reg)(m))
#define reg_fma _mm256_fmadd_pd

#elif defined(__SSE2__)
#define REGISTER_LANES 2
#define REGISTERS 4
typedef __m128d reg;
typedef __m128i reg_mask;
#define reg_splat _mm_set1_pd
#define reg_sqrt _mm_sqrt_pd
#define reg_min _mm_min_pd
#define reg_max _mm_max_pd
#define reg_less(a, b) (reg_mask) _mm_cmplt_pd(a, b)
#define reg_at_most(a, b) (reg_mask) _mm_cmple_pd(a, b)
#define reg_select(m, a, b) _mm_or_pd(_mm_and_pd((reg)(m), a), _mm_andnot_pd((reg)(m), b))
#define reg_bits(m) _mm_movemask_pd((reg)(m))

#elif defined(__aarch64__)
#include <arm_neon.h>
#define REGISTER_LANES 2
#define REGISTERS 4
typedef float64x2_t reg;
typedef uint64x2_t reg_mask;
#define reg_splat vdupq_n_f64
#define reg_sqrt vsqrtq_f64
#define reg_less vcltq_f64
#define reg_at_most vcleq_f64
#define reg_select vbslq_f64
#define reg_bits(m) ((vgetq_lane_u64(m, 0) & 1) | (vgetq_lane_u64(m, 1) & 2))
#define reg_fma(a, b, c) vfmaq_f64(c, a, b)

#else
#error "no vector registers are known for this target; define GC_ONE_ROW"
#endif

#ifndef reg_abs
typedef int64_t reg_integer __attribute__((vector_size(sizeof(reg))));
typedef uint64_t reg_unsigned __attribute__((vector_size(sizeof(reg))));
#define reg_exponent(a) ((reg)((reg_unsigned)(a) >> 52 | 0x4330000000000000) - (0x1p52 + 1023))
#define reg_binade(a) (reg)((reg_integer)(a) & 0x7ff0000000000000)
#define reg_abs(a) (reg)((reg_integer)(a) & INT64_MAX)
#define reg_flip(a, b) (reg)((reg_integer)(a) ^ ((reg_integer)(b) & INT64_MIN))
#endif

#ifndef reg_is_nan
#define reg_is_nan(a) (reg_mask)((a) != (a))
#endif

#ifndef reg_min /* As on x86, reg_min and reg_max give b if either operand is NaN. */
#define reg_min(a, b) reg_select(reg_less(a, b), a, b)
#define reg_max(a, b) reg_select(reg_less(b, a), a, b)
#endif

#ifndef reg_fma
#define reg_fma(a, b, c) ((a) * (b) + (c))
#endif

#endif
