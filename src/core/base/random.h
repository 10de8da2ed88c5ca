// Keyed random numbers: Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011) with the seed
// as key and (replicate, year, stream, 0) as counter.
#pragma once

#include <array>

#include "maths.h"

namespace pelagic::PELAGIC_WIDTH {

// The 64-bit product of the low half of each lane and `factor`.
inline Bits multiply_low(Bits x, std::uint32_t factor) {
#if defined(__AVX512F__)
  return reinterpret_cast<Bits>(
      _mm512_maskz_mul_epu32(0xFF, reinterpret_cast<__m512i>(x), _mm512_set1_epi64(factor)));
#elif defined(__AVX2__)
  return reinterpret_cast<Bits>(
      _mm256_mul_epu32(reinterpret_cast<__m256i>(x), _mm256_set1_epi64x(factor)));
#elif defined(__SSE2__)
  return reinterpret_cast<Bits>(
      _mm_mul_epu32(reinterpret_cast<__m128i>(x), _mm_set1_epi64x(factor)));
#else
  return (x & 0xFFFFFFFFU) * factor;
#endif
}

using Four = std::array<Lanes, 4>;

class Generator {
 public:
  Generator(std::uint32_t seed, int first_replicate) : seed_(seed) {
    for (int i = 0; i < kLanes; ++i) {
      replicate_[i] = kTwo52 + first_replicate + i + 1;  // the number sits in the low bits
    }
  }

  // Four numbers strictly between 0 and 1.
  PELAGIC_STAGE Four uniforms(std::uint32_t year, std::uint32_t stream) const {
    Four result;
#pragma GCC unroll 2
    for (int at = 0; at < kLanes; at += kRegister) {
      // Only the low half of each lane counts.
      std::array<Bits, 4> x = {reinterpret_cast<Bits>(get(replicate_, at)), Bits{} + year,
                               Bits{} + stream, Bits{}};
#pragma GCC unroll 10
      for (std::uint32_t round = 0; round < 10; ++round) {
        const Bits first = multiply_low(x[0], 0xD2511F53U);
        const Bits second = multiply_low(x[2], 0xCD9E8D57U);
        const std::uint32_t key_0 = seed_ + round * 0x9E3779B9U;
        const std::uint32_t key_1 = round * 0xBB67AE85U;
        x = {(second >> 32U) ^ x[1] ^ key_0, second, (first >> 32U) ^ x[3] ^ key_1, first};
      }
#pragma GCC unroll 4
      for (int i = 0; i < 4; ++i) {
        put(result[i], at, (to_doubles(x[i] & 0xFFFFFFFFU) + 0.5) * 0x1p-32);
      }
    }
    return result;
  }

  Four normals(std::uint32_t year, std::uint32_t stream) const {
    Four x = uniforms(year, stream);
    make_normal(x[0], x[1]);
    make_normal(x[2], x[3]);
    return x;
  }

  // Box and Muller's transform, in place.
  PELAGIC_STAGE static void make_normal(Lanes& u, Lanes& v) {
    const Lanes radius = square_root(-2 * logarithm(u));
    const Direction d = direction((v - 0.5) * 6.283185307179586);
    u = radius * d.cosine;
    v = radius * d.sine;
  }

 private:
  Lanes replicate_;
  std::uint32_t seed_;
};

// A standard normal with correlation `rho` to the standard normal `with`.
struct Correlation {
  Lanes rho, rest;

  void set(const Lanes& value) {
    rho = value;
    rest = square_root(1 - value * value);
  }
  Lanes mix(const Lanes& with, const Lanes& fresh) const { return rho * with + rest * fresh; }
};

}  // namespace pelagic::PELAGIC_WIDTH
