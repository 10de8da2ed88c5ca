// The constraints that the sardine and anchovy TACs share (OMP-08 paper).
#pragma once

#include "../run/trace.h"
#include "model.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

// The limits, in the order of their record.
enum class Explained : int {
  kSardineInitial,
  kSardine,
  kAnchovyInitial,
  kAnchovyRevised,
  kAnchovyFinal,
  kTabInitial,
  kTabRevised,
  kTabFinal
};

inline void trace_exceptional(const Trace& trace, const Lanes& formula, const Lanes& usual,
                              const Lanes& biomass, double threshold, const Lanes& reduced) {
  if (trace) {
    trace(SetBy::kFormula, formula);
    trace(SetBy::kUsual, usual);
    trace(SetBy::kTrigger, biomass);
    trace(SetBy::kExceptional, if_less(biomass, threshold, reduced, kIdle));
  }
}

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
  trace_exceptional(trace, formula, usual.value, biomass, threshold, reduced);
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

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
