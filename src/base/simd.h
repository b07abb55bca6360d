/* Which vector instructions to use. The choice is made at run time, so one build runs on any processor. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#if defined(__x86_64__)
#define SIMD_HAS_X86 1
#else
#define SIMD_HAS_X86 0
#endif

/* The widest registers that the processor has, up to `most_bits`: 128 (portable), 256 (AVX2) or 512. */
static inline int simd_bits(double most_bits) {
#if SIMD_HAS_X86
    if (most_bits >= 512 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
        return 512;
    }
    if (most_bits >= 256 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return 256;
    }
#endif
    (void)most_bits;
    return 128;
}

#endif
