// The built-in procedures' two decisions a year. Simulation and advice both come here.
#pragma once

#include <limits>

#include "anchovy_rule.h"
#include "sardine_rule.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

// `Announced` holds Limits of numbers (a simulated year) or of lanes (rows of advice).
class ControlRule {
 public:
  ControlRule(const Procedure& procedure, const Trace& trace, const NoRecall& /*recall*/)
      : procedure_(procedure), r_(procedure.values), survival_(r_), trace_(trace) {}

  template <class Announced>
  PELAGIC_STAGE void january(const Seen& seen, const Announced& announced, Decision& d) {
    const bool by_surveys = procedure_.by_surveys;
    const Trace sardine = trace_.of(Explained::kSardineInitial);
    full_tac_ = by_surveys && procedure_.sets_sardine ? sardine_tac(r_, seen, sardine)
                                                      : limit(r_.sardine_tac, SetBy::kConstant);
    d.sardine_tac_initial =
        r_.precaution_biomass > 0 ? held_back(r_, seen, full_tac_, lanes(0), sardine) : full_tac_;
    d.anchovy_tac_initial =
        by_surveys ? initial_anchovy_tac(r_, seen, trace_.of(Explained::kAnchovyInitial))
                   : limit(r_.anchovy_tac, SetBy::kConstant);
    honour(d.sardine_tac_initial, announced.sardine_tac_initial);
    honour(d.anchovy_tac_initial, announced.anchovy_tac_initial);

    if (procedure_.sets_sardine) {
      gamma_ = expected_ratio(r_, seen);
      d.sardine_tab_initial =  // A.5
          limit(gamma_ * d.anchovy_tac_initial.value + seen.adult_tab_included, SetBy::kFormula);
      trace_.of(Explained::kTabInitial)(SetBy::kFactor, gamma_);
      trace_.of(Explained::kTabInitial)(SetBy::kFormula, d.sardine_tab_initial.value);
    } else {
      d.sardine_tab_initial = unlimited();
    }
    honour(d.sardine_tab_initial, announced.sardine_tab_initial);
    if (procedure_.two_areas) {
      d.notes.west_share = area_split(r_, seen);
    }
    d.notes.sardine_exceptional = is_set_by(full_tac_, SetBy::kExceptional) *
                                  (1 - is_set_by(d.sardine_tac_initial, SetBy::kAnnounced));
    d.notes.anchovy_exceptional = is_set_by(d.anchovy_tac_initial, SetBy::kExceptional);
  }

  template <class Announced>
  PELAGIC_STAGE void mid_year(const Seen& seen, const Announced& announced, Decision& d) const {
    d.sardine_tac = d.sardine_tac_initial;
    if (r_.precaution_biomass > 0) {
      const Limit topped_up = at_least(
          held_back(r_, seen, full_tac_, seen.sardine_recruits, trace_.of(Explained::kSardine)),
          unchanged(d.sardine_tac_initial));
      d.sardine_tac =
          limit_if_less(seen.sardine_biomass, r_.precaution_biomass, topped_up, d.sardine_tac);
    }
    honour(d.sardine_tac, announced.sardine_tac);
    revise_anchovy(seen, announced, d);
    if (procedure_.sets_sardine) {
      revise_bycatch(r_, seen, gamma_, announced, trace_, d);
    } else {
      d.sardine_tab_revised = unlimited();
      d.sardine_tab_final = unlimited();
      honour(d.sardine_tab_revised, announced.sardine_tab_revised);
      d.notes.additional_bycatch.setZero();
    }
    honour(d.sardine_tab_final, announced.sardine_tab_final);
    d.notes.additional_bycatch = if_less(0.0, is_set_by(d.sardine_tab_final, SetBy::kAnnounced),
                                         d.sardine_tab_final.value - d.sardine_tab_revised.value,
                                         d.notes.additional_bycatch);
  }

 private:
  static Limit unlimited() {
    return limit(std::numeric_limits<double>::infinity(), SetBy::kUnlimited);
  }

  template <class Announced>
  void revise_anchovy(const Seen& seen, const Announced& announced, Decision& d) const {
    const bool by_surveys = procedure_.by_surveys;
    const Revision revision(r_, survival_, seen);
    const Trace second = trace_.of(Explained::kAnchovyRevised);
    const Trace third = trace_.of(Explained::kAnchovyFinal);
    if (procedure_.additional_season) {
      third(SetBy::kMinimum, r_.anchovy_min_tac);
    }
    d.anchovy_tac_revised =
        by_surveys
            ? revision.tac(r_.alpha_ns, d.anchovy_tac_initial, anchovy_floor(r_, seen, second),
                           r_.max_increase, second)
            : at_least(limit(r_.anchovy_tac, SetBy::kConstant), unchanged(d.anchovy_tac_initial));
    honour(d.anchovy_tac_revised, announced.anchovy_tac_revised);
    d.anchovy_tac_final =
        procedure_.additional_season
            ? revision.tac(r_.alpha_ads, d.anchovy_tac_revised,
                           limit(r_.anchovy_min_tac, SetBy::kMinimum), r_.max_additional, third)
            : unchanged(d.anchovy_tac_revised);
    honour(d.anchovy_tac_final, announced.anchovy_tac_final);
    d.notes.anchovy_exceptional =
        d.notes.anchovy_exceptional.max(is_set_by(d.anchovy_tac_revised, SetBy::kExceptional))
            .max(is_set_by(d.anchovy_tac_final, SetBy::kExceptional));
  }

  Limit full_tac_;  // before any is held back
  Lanes gamma_;
  const Procedure& procedure_;
  const Rule& r_;
  AssumedSurvival survival_;
  Trace trace_;
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
