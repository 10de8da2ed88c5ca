// Eigen, in a namespace of its own for each instruction set, so that the linker cannot
// mix their code.
#pragma once

#define PELAGIC_JOIN_NOW(a, b) a##b
#define PELAGIC_JOIN(a, b) PELAGIC_JOIN_NOW(a, b)
#define Eigen PELAGIC_JOIN(eigen_, PELAGIC_WIDTH)
#define EIGEN_ENABLE_AVX512
#define EIGEN_FAST_MATH 0
#define EIGEN_DONT_PARALLELIZE
#define EIGEN_UNROLLING_LIMIT 10000

#ifdef __SSE2__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

// GCC 12 wrongly reports these as uninitialised (its bug 105593); the masked forms
// compile to the same instructions.
#if defined(__AVX512F__) && !defined(__clang__) && __GNUC__ == 12
#define _mm512_max_pd(a, b) _mm512_maskz_max_pd(0xFF, a, b)
#define _mm512_min_pd(a, b) _mm512_maskz_min_pd(0xFF, a, b)
#define _mm512_extractf64x4_pd(a, i) _mm512_maskz_extractf64x4_pd(0xFF, a, i)
#endif

#include <Eigen/Core>
