// The three anchovy TACs (OMP-08 paper).
#pragma once

#include <cmath>

#include "constraints.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

inline Limit anchovy_floor(const Rule& r, const Seen& seen, const Trace& trace) {
  const Lanes& previous = seen.previous_anchovy_tac;
  return lower_bound(limit((1 - r.anchovy_max_decrease) * previous, SetBy::kMaxDecrease), previous,
                     r.anchovy_min_tac, r.anchovy_tier, r.anchovy_max_decrease, trace);
}

inline Lanes biomass_index(const Rule& r, const Seen& seen) {
  return (1 - r.p) / r.mean_anchovy_biomass * seen.anchovy_biomass;
}

// A.3, A.4, A.16
inline Limit initial_anchovy_tac(const Rule& r, const Seen& seen, const Trace& trace) {
  const Lanes formula = r.alpha_ns * r.delta * r.q * (r.p + biomass_index(r, seen));
  const Limit usual =
      at_most(at_least(limit(formula, SetBy::kFormula), anchovy_floor(r, seen, trace)),
              limit(r.anchovy_max_tac, SetBy::kMaximum));
  trace(SetBy::kMaximum, r.anchovy_max_tac);
  return unless_exceptional(usual, formula, seen.anchovy_biomass, r.anchovy_exceptional_biomass,
                            r.anchovy_zero_share, trace);
}

// The survival that the rule assumes when it projects to November (A.17, A.18).
struct AssumedSurvival {
  explicit AssumedSurvival(const Rule& r)
      : recruits(std::exp(-r.months_to_november * r.m_juvenile / 12)),
        adults_before(std::exp(-r.adult_catch_month * r.m_adult / 12)),
        adults_after(std::exp((r.adult_catch_month - 12) * r.m_adult / 12)) {}
  double recruits, adults_before, adults_after;
};

// The revised and final TACs, which share one index and one projection.
class Revision {
 public:
  Revision(const Rule& r, const AssumedSurvival& survival, const Seen& seen)
      : half_back_(exponential((6 + seen.survey_start) * (r.m_juvenile / 24))),
        index_(index(r, seen, seen.anchovy_recruits)),
        adults_((seen.anchovy_biomass * (survival.adults_before / r.weight_1) -
                 seen.anchovy_adult_catch) *
                (survival.adults_after * r.weight_2)),
        r_(r),
        seen_(seen),
        kt_per_recruit_(survival.recruits * r.weight_1) {}

  // A.6 and A.7, or A.12 and A.13. The upper bound beats the lower, and neither lowers
  // the earlier TAC.
  Limit tac(double alpha, const Limit& earlier, const Limit& lower, double max_increase,
            const Trace& trace) const {
    const Lanes formula = alpha * r_.q * index_;
    const Limit upper = at_most(limit(r_.anchovy_max_tac, SetBy::kMaximum),
                                limit(earlier.value + max_increase, SetBy::kMaxIncrease));
    const Limit usual = at_least(at_most(at_least(limit(formula, SetBy::kFormula), lower), upper),
                                 unchanged(earlier));

    const Lanes still_to_catch = formula * (1 / r_.catch_weight_0) - seen_.anchovy_adult_catch -
                                 seen_.anchovy_catch_before_survey;
    const Lanes projected =  // A.17, A.18
        adults_ + (seen_.anchovy_recruits - still_to_catch).max(0.0) * kt_per_recruit_;
    const Lanes theta =  // A.19
        (r_.anchovy_exceptional_biomass - adults_) * (1 / kt_per_recruit_) + still_to_catch;
    const Lanes share =  // A.22
        exceptional_share(ratio(index_, index(r_, seen_, theta)), r_.anchovy_zero_share);
    const Lanes reduced = formula * share;
    if (trace) {
      trace(SetBy::kFactor, index_);
      trace(SetBy::kMaximum, r_.anchovy_max_tac);
      trace(SetBy::kMaxIncrease, Lanes(earlier.value + max_increase));
      trace(SetBy::kEarlierLimit, earlier.value);
      trace_exceptional(trace, formula, usual.value, projected, r_.anchovy_exceptional_biomass,
                        reduced);
    }
    return limit_if_less(projected, r_.anchovy_exceptional_biomass,
                         limit(reduced.max(earlier.value), SetBy::kExceptional), usual);
  }

 private:
  Lanes index(const Rule& r, const Seen& seen, const Lanes& surveyed) const {  // A.10, A.20
    const Lanes november = (surveyed * half_back_ + seen.anchovy_catch_before_survey) * half_back_;
    return r.p / r.mean_anchovy_recruits * november + biomass_index(r, seen);
  }

  Lanes half_back_, index_, adults_;
  const Rule& r_;
  const Seen& seen_;
  double kt_per_recruit_;
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
