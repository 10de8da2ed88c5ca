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
#elif defined(__aarch64__)
  return reinterpret_cast<Bits>(vmull_n_u32(vmovn_u64(reinterpret_cast<uint64x2_t>(x)), factor));
#else
  return (x & 0xFFFFFFFFU) * factor;
#endif
}

// Moves the high half of each lane down. What is left above it does not matter.
inline Bits high_half(Bits x) {
#if defined(__SSE2__) && !defined(__AVX2__)
  return reinterpret_cast<Bits>(_mm_shuffle_epi32(reinterpret_cast<__m128i>(x), 0xF5));
#else
  return x >> 32U;
#endif
}

using Four = std::array<Lanes, 4>;

class Generator {
 public:
  // In the first two rounds, each product depends on the replicate or on the rest of the counter,
  // but not on both. The replicate's are worked out once.
  Generator(std::uint32_t seed, int first_replicate) {
    for (std::uint32_t round = 0; round < kRounds; ++round) {
      keys_[round] = Bits{} + (seed + round * 0x9E3779B9U);
    }
    for (int j = 0; j < kParts; ++j) {
      Bits replicate{};
      for (int i = 0; i < kRegister; ++i) {
        replicate[i] = first_replicate + j * kRegister + i + 1;
      }
      first_[j] = multiply_low(replicate, kFirstFactor);
      second_[j] = multiply_low(high_half(first_[j]), kSecondFactor);
    }
  }

  // Four numbers strictly between 0 and 1.
  PELAGIC_STAGE Four uniforms(std::uint32_t year, std::uint32_t stream) const {
    const Bits by_stream = multiply_low(Bits{} + stream, kSecondFactor);
    const Bits by_year = multiply_low(high_half(by_stream) ^ year ^ keys_[0], kFirstFactor);
    Four result;
#pragma GCC unroll 1
    for (int at = 0; at < kParts; at += kAbreast) {
      std::array<Words, kAbreast> x;
#pragma GCC unroll 4
      for (int j = 0; j < kAbreast; ++j) {
        x[j] = mix({Bits{}, by_stream, Bits{}, first_[at + j]}, by_year, second_[at + j], 1);
      }
#pragma GCC unroll 8
      for (std::uint32_t round = 2; round < kRounds; ++round) {
#pragma GCC unroll 4
        for (Words& w : x) {
          w = mix(w, multiply_low(w[0], kFirstFactor), multiply_low(w[2], kSecondFactor), round);
        }
      }
#pragma GCC unroll 16
      for (int i = 0; i < 4 * kAbreast; ++i) {
        put(result[i % 4], (at + i / 4) * kRegister,
            (to_doubles(x[i / 4][i % 4] & 0xFFFFFFFFU) + 0.5) * 0x1p-32);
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
  using Words = std::array<Bits, 4>;  // only the low half of each lane counts

  static constexpr std::uint32_t kRounds = 10;
  static constexpr std::uint32_t kFirstFactor = 0xD2511F53U;
  static constexpr std::uint32_t kSecondFactor = 0xCD9E8D57U;
  static constexpr int kParts = kLanes / kRegister;
  static constexpr int kAbreast =
      std::min(kParts, 4);  // registers that go through a round together

  // One round, given its two products.
  Words mix(const Words& x, Bits first, Bits second, std::uint32_t round) const {
    const std::uint32_t other_key = round * 0xBB67AE85U;
    return {by_now(high_half(second) ^ by_now(x[1] ^ keys_[round])), second,
            by_now(high_half(first) ^ by_now(x[3] ^ other_key)), first};
  }

  std::array<Bits, kRounds> keys_;
  std::array<Bits, kParts> first_, second_;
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
