// A catch limit that remembers which constraint set it.
#pragma once

#include "../base/maths.h"

namespace pelagic::PELAGIC_WIDTH {

// What can set a limit, and what else advice records of it: the biomass that would trigger
// exceptional circumstances, the usual limit without them, and the index or ratio in the formula.
// In the order of `constraints` in R/fishery-limits.R.
enum class SetBy : int {
  kFormula,
  kMinimum,
  kMaximum,
  kMaxDecrease,
  kTaperedDecrease,
  kTier,
  kMaxIncrease,
  kEarlierLimit,
  kExceptional,
  kPrecaution,
  kObservedRatio,
  kAnnounced,
  kConstant,
  kUnlimited,
  kUser,
  kTrigger,
  kUsual,
  kFactor,
  kClosed,
  kFCap,
  kSafeguard,
  kEnd
};

struct Limit {
  Lanes value, set_by;
};

template <class T>
Limit limit(const T& value, SetBy set_by) {
  return {lanes(value), lanes(static_cast<double>(set_by))};
}

template <class A, class B>
Limit limit_if_less(const A& a, const B& b, const Limit& yes, const Limit& no) {
  return {if_less(a, b, yes.value, no.value), if_less(a, b, yes.set_by, no.set_by)};
}

inline Limit at_least(const Limit& x, const Limit& lower) {
  return limit_if_less(x.value, lower.value, lower, x);
}

inline Limit at_most(const Limit& x, const Limit& upper) {
  return limit_if_less(upper.value, x.value, upper, x);
}

inline Limit unchanged(const Limit& earlier) { return limit(earlier.value, SetBy::kEarlierLimit); }

// A limit that has been announced (is not NaN) stands, whatever the rule says.
inline void honour(Limit& x, double announced) {
  if (!__builtin_isnan(announced)) {
    x = limit(announced, SetBy::kAnnounced);
  }
}

inline void honour(Limit& x, const Lanes& announced) {
  x = limit_if_less(-1.0, announced, limit(announced, SetBy::kAnnounced), x);
}

// 1 where `x` was set by `set_by`, else 0.
inline Lanes is_set_by(const Limit& x, SetBy set_by) {
  return if_less((x.set_by - static_cast<double>(set_by)).abs(), 0.5, 1.0, 0.0);
}

}  // namespace pelagic::PELAGIC_WIDTH
