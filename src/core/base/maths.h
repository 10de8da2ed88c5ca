// exp, log, sine and cosine on lanes, to about 1e-15. Eigen 3.3 vectorises none of them
// for doubles at every width. Each is a Taylor series on a reduced range.
#pragma once

#include "lanes.h"

namespace pelagic::PELAGIC_WIDTH {

constexpr double kLog2 = 0.6931471805599453;
constexpr double kTwo52 = 4503599627370496.0;
constexpr std::uint64_t kTwo52Bits = 0x4330000000000000;

// Exact for integers below 2^52.
inline Doubles to_doubles(Bits integers) {
  return reinterpret_cast<Doubles>(integers | kTwo52Bits) - kTwo52;
}

// Eigen 3.3 takes square roots one at a time on AVX-512 and NEON.
inline Lanes square_root(const Lanes& x) {
#if defined(__AVX512F__)
  return by_register([](Doubles v) -> Doubles { return _mm512_maskz_sqrt_pd(0xFF, v); }, x);
#elif defined(__aarch64__)
  return by_register([](Doubles v) -> Doubles { return vsqrtq_f64(v); }, x);
#else
  return x.sqrt();
#endif
}

constexpr double factorial(int n) {
  double product = 1;
  for (int i = 2; i <= n; ++i) {
    product *= i;
  }
  return product;
}

// The sum of x^i / (kFirst + i kStep)! up to kLast!.
template <int kFirst, int kStep, int kLast>
Lanes factorial_series(const Lanes& x) {
  constexpr double kCoefficient = 1 / factorial(kFirst);
  if constexpr (kFirst >= kLast) {
    return lanes(kCoefficient);
  } else {
    return in_step(factorial_series<kFirst + kStep, kStep, kLast>(x) * x + kCoefficient);
  }
}

// The sum of x^i / (kFirst + 2 i).
template <int kFirst>
Lanes odd_series(const Lanes& x) {
  if constexpr (kFirst >= 19) {
    return lanes(1.0 / kFirst);
  } else {
    return in_step(odd_series<kFirst + 2>(x) * x + 1.0 / kFirst);
  }
}

// Saturates at exp(-700) and exp(700).
inline Lanes exponential(const Lanes& x) {
  constexpr double kLog2High = 0.693145751953125;
  constexpr double kLog2Low = 1.4286068203094173e-06;
  constexpr double kRounder = 1.5 * kTwo52 + 1023;  // leaves the biased exponent in the low bits
  const Lanes bounded = x.max(-700.0).min(700.0);
  const Lanes shifted = bounded * (1 / kLog2) + kRounder;
  const Lanes power = shifted - kRounder;
  const Lanes scale = by_register(
      [](Doubles s) { return reinterpret_cast<Doubles>(reinterpret_cast<Bits>(s) << 52U); },
      shifted);
  const Lanes rest = bounded - power * kLog2High - power * kLog2Low;
  const Lanes square = rest * rest;  // even and odd terms apart, so that they run side by side
  return (factorial_series<0, 2, 12>(square) + rest * factorial_series<1, 2, 11>(square)) * scale;
}

// For positive, normal x.
inline Lanes logarithm(const Lanes& x) {
  constexpr std::uint64_t kRootHalf = 0x3FE6A09E667F3BCD;
  constexpr std::uint64_t kOne = 0x3FF0000000000000;
  const auto shift = [](Doubles v) { return reinterpret_cast<Bits>(v) + (kOne - kRootHalf); };
  const Lanes power = by_register([&](Doubles v) { return to_doubles(shift(v) >> 52U); }, x) - 1023;
  const Lanes mantissa = by_register(  // between sqrt(1/2) and sqrt(2)
      [&](Doubles v) {
        return reinterpret_cast<Doubles>((shift(v) & 0x000FFFFFFFFFFFFFU) + kRootHalf);
      },
      x);
  const Lanes s = (mantissa - 1) / (mantissa + 1);
  return 2 * s * odd_series<1>(s * s) + power * kLog2;
}

struct Direction {
  Lanes cosine, sine;
};

// For an angle between -pi and pi, through its half.
inline Direction direction(const Lanes& angle) {
  const Lanes half = 0.5 * angle;
  const Lanes square = -half * half;
  const Lanes sine = half * factorial_series<1, 2, 19>(square);
  const Lanes cosine = factorial_series<0, 2, 20>(square);
  return {1 - 2 * sine * sine, 2 * sine * cosine};
}

// A share moved on the logit scale, by the log of `odds_factor`.
inline Lanes shift_odds(const Lanes& share, const Lanes& odds_factor) {
  const Lanes raised = share * odds_factor;
  return ratio(raised, 1 - share + raised);
}

}  // namespace pelagic::PELAGIC_WIDTH
