// The directed sardine TAC and the sardine bycatch limits (OMP-08 paper).
#pragma once

#include "constraints.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

inline Limit sardine_tac(const Rule& r, const Seen& seen, const Trace& trace) {  // A.1, A.2, A.15
  const Lanes& biomass = seen.sardine_biomass;
  const Lanes formula = r.beta * biomass;
  Limit held = limit((1 - r.sardine_max_decrease) * seen.previous_sardine_tac, SetBy::kMaxDecrease);
  const double taper_range = r.sardine_taper_biomass - r.sardine_exceptional_biomass;
  if (taper_range > 0) {
    const Lanes weight = (r.sardine_taper_biomass - biomass) * (1 / taper_range);
    const Lanes blend = held.value * (1 - weight) + formula.max(r.sardine_min_tac) * weight;
    held = limit_if_less(biomass, r.sardine_taper_biomass, limit(blend, SetBy::kTaperedDecrease),
                         held);
  }
  const Limit lower = lower_bound(held, seen.previous_sardine_tac, r.sardine_min_tac,
                                  r.sardine_tier, r.sardine_max_decrease, trace);
  trace(SetBy::kMaximum, r.sardine_max_tac);
  const Limit usual = at_most(at_least(limit(formula, SetBy::kFormula), lower),
                              limit(r.sardine_max_tac, SetBy::kMaximum));
  return unless_exceptional(usual, formula, biomass, r.sardine_exceptional_biomass,
                            r.sardine_zero_share, trace);
}

// At low biomass a candidate gives only part of the TAC in January, and then releases the
// rest in proportion to `recruits`, up to their mean.
inline Limit held_back(const Rule& r, const Seen& seen, const Limit& full, const Lanes& recruits,
                       const Trace& trace) {
  const Lanes released = (recruits / r.mean_sardine_recruits).min(1.0);
  const Lanes share = r.precaution_share + (1 - r.precaution_share) * released;
  const Limit part =
      limit_if_less(released, 1.0, limit(full.value * share, SetBy::kPrecaution), full);
  if (trace) {
    trace(SetBy::kPrecaution,
          if_less(seen.sardine_biomass, r.precaution_biomass, part.value, kIdle));
  }
  return limit_if_less(seen.sardine_biomass, r.precaution_biomass, part, full);
}

// A two-area TAC is split by a fixed share or, if that is NaN, as the survey is. The west can pass
// the total only if an earlier survey stands in for that.
inline Lanes area_split(const Rule& r, const Seen& seen) {
  Lanes share = ratio(seen.sardine_west_biomass, seen.sardine_biomass).min(1.0);
  prefer(share, r.west_share);
  return share;
}

inline Lanes expected_ratio(const Rule& r, const Seen& seen) {  // gamma, A.5
  const Lanes shortfall = r.gamma_slope * (r.gamma_midpoint - seen.sardine_biomass);
  return r.gamma_min + r.gamma_range / (1 + exponential(shortfall));
}

template <class Announced>
void revise_bycatch(const Rule& r, const Seen& seen, const Lanes& gamma, const Announced& announced,
                    const Trace& trace, Decision& d) {
  const Lanes observed = 0.5 * (seen.ratio_survey + seen.ratio_catch);  // A.9
  const Limit lambda =
      at_least(limit(gamma, SetBy::kFormula), limit(observed, SetBy::kObservedRatio));
  const Lanes& initial = d.anchovy_tac_initial.value;
  const Lanes revised = lambda.value * initial +  // A.8
                        observed * (d.anchovy_tac_revised.value - initial) +
                        seen.adult_tab_included;
  // Only an announced initial limit can be higher by more than rounding.
  d.sardine_tab_revised = limit_if_less(revised + 1e-9, d.sardine_tab_initial.value,
                                        unchanged(d.sardine_tab_initial), {revised, lambda.set_by});
  d.sardine_tab_revised.value = d.sardine_tab_revised.value.max(d.sardine_tab_initial.value);
  honour(d.sardine_tab_revised, announced.sardine_tab_revised);

  const Lanes additional = d.anchovy_tac_final.value - d.anchovy_tac_revised.value;
  const Lanes formula = d.sardine_tab_revised.value + gamma * additional;  // A.14
  const Lanes cap = d.sardine_tab_revised.value + r.max_additional_bycatch;
  d.sardine_tab_final = at_most(limit(formula, SetBy::kFormula), limit(cap, SetBy::kMaxIncrease));
  if (trace) {
    const Trace second = trace.of(Explained::kTabRevised);
    second(SetBy::kFactor, observed);
    const Lanes& earlier = d.sardine_tab_initial.value;
    second(SetBy::kFormula, if_less(revised + 1e-9, earlier, revised, revised.max(earlier)));
    second(SetBy::kEarlierLimit, earlier);
    trace.of(Explained::kTabFinal)(SetBy::kFormula, formula);
    trace.of(Explained::kTabFinal)(SetBy::kMaxIncrease, cap);
  }
  d.notes.additional_bycatch = (lambda.value * additional).min(r.max_additional_bycatch);  // A.51
}

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
