// A catch limit that remembers which constraint set it.
#pragma once

#include "../base/maths.h"
#include "trace.h"

namespace pelagic::PELAGIC_WIDTH {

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

struct Decision : Limits<Limit> {
  Notes<Lanes> notes;
};

using Seen = Observations<Lanes>;
using Rule = RuleValues<double>;

// The share of a TAC left under exceptional circumstances, at `level` times their
// threshold (OMP-08 A.15, A.16, A.22).
inline Lanes exceptional_share(const Lanes& level, double zero_share) {
  return ((level - zero_share).max(0.0) * (1 / (1 - zero_share))).square();
}

// Exceptional circumstances act on the formula and override every constraint.
inline Limit unless_exceptional(const Limit& usual, const Lanes& formula, const Lanes& biomass,
                                double threshold, double zero_share, const Trace& trace) {
  const Lanes reduced =
      formula * exceptional_share(biomass * (1 / std::max(threshold, kNothing)), zero_share);
  trace.exceptional(formula, usual.value, biomass, threshold, reduced);
  return limit_if_less(biomass, threshold, limit(reduced, SetBy::kExceptional), usual);
}

// Above the tier, only the tier less the largest drop is held (A.2, A.4).
inline Limit lower_bound(const Limit& held, const Lanes& previous, double minimum, double tier,
                         double max_decrease, const Trace& trace) {
  if (trace) {
    trace(SetBy::kTier, if_less(tier, previous, (1 - max_decrease) * tier, kIdle));
    trace(SetBy::kMinimum, if_less(tier, previous, kIdle, minimum));
    for (const SetBy kind : {SetBy::kMaxDecrease, SetBy::kTaperedDecrease}) {
      const Lanes value = if_less(0.0, is_set_by(held, kind), held.value, kIdle);
      trace(kind, if_less(tier, previous, kIdle, value));
    }
  }
  return limit_if_less(tier, previous, limit((1 - max_decrease) * tier, SetBy::kTier),
                       at_least(held, limit(minimum, SetBy::kMinimum)));
}

}  // namespace pelagic::PELAGIC_WIDTH
