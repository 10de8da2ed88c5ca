// A block of replicates, and the selects that stand in for branches.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "eigen.h"
#include "input.h"

// A stage of the year: inlined throughout and compiled once, so that every way of
// running it rounds alike.
#define PELAGIC_STAGE __attribute__((flatten, noinline))

namespace pelagic::PELAGIC_WIDTH {

using Lanes = Eigen::Array<double, kLanes, 1>;

// Eigen has no vectorised select or bit operation on doubles, so those few use the
// compiler's vector types, one register at a time.
#if defined(__AVX512F__)
constexpr int kRegister = 8;
#elif defined(__AVX2__)
constexpr int kRegister = 4;
#else
constexpr int kRegister = 2;
#endif
using Doubles = double __attribute__((vector_size(8 * kRegister)));
using Bits = std::uint64_t __attribute__((vector_size(8 * kRegister)));

inline Doubles get(const Lanes& x, int at) {
  Doubles part;
  std::memcpy(&part, x.data() + at, sizeof part);
  return part;
}

inline void put(Lanes& x, int at, Doubles part) { std::memcpy(x.data() + at, &part, sizeof part); }

template <class F, class... Inputs>
Lanes by_register(F f, const Inputs&... inputs) {
  Lanes result;
#pragma GCC unroll 8
  for (int at = 0; at < kLanes; at += kRegister) {
    put(result, at, f(get(inputs, at)...));
  }
  return result;
}

// Has the compiler work out a register by this point. Left alone, it finishes a long chain of steps
// in one register before it starts the next, and the processor waits on each step.
template <class Register>
Register by_now(Register part) {
#if defined(__x86_64__)
  asm volatile("" : "+v"(part));
#elif defined(__aarch64__)
  asm volatile("" : "+w"(part));
#endif
  return part;
}

inline Lanes in_step(const Lanes& x) {
  return by_register([](Doubles v) { return by_now(v); }, x);
}

inline Lanes lanes(double x) { return Lanes::Constant(x); }
inline const Lanes& lanes(const Lanes& x) { return x; }

// `yes` where a < b, else `no`. Each argument is a number or lanes.
template <class A, class B, class Yes, class No>
Lanes if_less(const A& a, const B& b, const Yes& yes, const No& no) {
  return by_register([](Doubles x, Doubles y, Doubles u, Doubles v) { return x < y ? u : v; },
                     lanes(a), lanes(b), lanes(yes), lanes(no));
}

// Less than this is nothing: a collapsed stock gives zeros, never 0 / 0.
constexpr double kNothing = 1e-100;

inline Lanes ratio(const Lanes& numerator, const Lanes& denominator) {
  return if_less(kNothing, denominator, numerator / denominator.max(kNothing), 0.0);
}

// Takes `value` wherever it is known, that is, not NaN.
inline void prefer(Lanes& x, double value) {
  if (!__builtin_isnan(value)) {
    x.setConstant(value);
  }
}

// The rows of a table that belong to one block.
struct Rows {
  std::int64_t first;
  int n;
  std::int64_t stride = 1;

  bool is_whole_run() const { return n == kLanes && stride == 1; }

  // Spare lanes repeat the last row.
  Lanes read(const double* column) const {
    if (is_whole_run()) {
      return Eigen::Map<const Lanes>(column + first);
    }
    Lanes x;
    for (int i = 0; i < kLanes; ++i) {
      x[i] = column[first + std::min(i, n - 1) * stride];
    }
    return x;
  }

  void write(double* column, const Lanes& x) const {
    if (is_whole_run()) {
      Eigen::Map<Lanes>(column + first) = x;
      return;
    }
    for (int i = 0; i < n; ++i) {
      column[first + i * stride] = x[i];
    }
  }
};

inline Rows block_rows(int block, int n) {
  return {static_cast<std::int64_t>(block) * kLanes, std::min(kLanes, n - block * kLanes)};
}

// Replicate i uses draw i modulo the number of draws.
struct DrawReader {
  int first, n_draws;

  int draw(int lane) const { return (first + lane) % n_draws; }

  __attribute__((noinline)) void operator()(const char* name, Lanes& x, const ByDraw& from) const {
    if (from.is_shared) {
      x.setConstant(*from.values);
    } else {
      (*this)(name, x, from.values);
    }
  }

  __attribute__((noinline)) void operator()(const char* /*name*/, Lanes& x, Column column) const {
    if (first + kLanes <= n_draws) {
      x = Eigen::Map<const Lanes>(column + first);
      // A block reads more columns than the processor can follow ahead by itself.
      __builtin_prefetch(column + std::min(first + kLanes + kLanes / 2, n_draws) - 1, 0, 2);
      __builtin_prefetch(column + std::min(first + 2 * kLanes, n_draws) - 1, 0, 2);
    } else if (n_draws == 1) {
      x.setConstant(column[0]);
    } else {
      for (int i = 0; i < kLanes; ++i) {
        x[i] = column[draw(i)];
      }
    }
  }
};

// These two visit the fields of a record.
struct Writer {
  Rows rows;

  __attribute__((noinline)) void operator()(const char* /*name*/, const Lanes& x,
                                            Output column) const {
    rows.write(column, x);
  }
};

struct Zero {
  void operator()(const char* /*name*/, Lanes& x) const { x.setZero(); }
};

}  // namespace pelagic::PELAGIC_WIDTH
