// The named fields of this fishery that cross between R and the engine.
#pragma once

#include "../run/tables.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

// clang-format off
#define PELAGIC_MONTH(X) X(k) X(sigma) X(rho)
PELAGIC_RECORD(MonthValues, PELAGIC_MONTH);

#define PELAGIC_SARDINE(X) \
  X(rho_november) X(rho_recruit) X(g1) X(g2) X(slippage) X(slippage_below) X(slippage_small) \
  X(movement_limit)
PELAGIC_RECORD(SardineValues, PELAGIC_SARDINE);

// All that a procedure sees, besides its own limits. It recalls the last five a year later.
#define PELAGIC_OBSERVATIONS(X) \
  X(sardine_biomass) X(sardine_west_biomass) X(anchovy_biomass) X(previous_sardine_tac) \
  X(previous_anchovy_tac) X(sardine_recruits) X(sardine_south_recruits) X(anchovy_recruits) \
  X(survey_start) X(anchovy_catch_before_survey) X(anchovy_adult_catch) X(ratio_survey) \
  X(ratio_catch) X(adult_tab_included) X(previous_sardine_catch) \
  X(previous_sardine_directed_catch) X(previous_anchovy_catch) X(previous_sardine_tac_west) \
  X(previous_sardine_tac_south)
PELAGIC_RECORD(Observations, PELAGIC_OBSERVATIONS);

#define PELAGIC_LIMITS(X) \
  X(sardine_tac_initial) X(sardine_tac) X(anchovy_tac_initial) X(anchovy_tac_revised) \
  X(anchovy_tac_final) X(sardine_tab_initial) X(sardine_tab_revised) X(sardine_tab_final)
PELAGIC_RECORD(Limits, PELAGIC_LIMITS);

// What goes with a year's limits. The last three are 0 or 1.
#define PELAGIC_NOTES(X) \
  X(west_share) X(additional_bycatch) X(sardine_exceptional) X(anchovy_exceptional) \
  X(anchovy_closed)
PELAGIC_RECORD(Notes, PELAGIC_NOTES);

// The fishing year that leads to a stock's November.
#define PELAGIC_SEASON(X) \
  X(directed_catch) X(bycatch) X(slipped) X(catch_before_survey) X(recruits_may)
PELAGIC_RECORD(Season, PELAGIC_SEASON);

#define PELAGIC_EVENTS(X) X(sardine_exceptional) X(anchovy_exceptional) X(anchovy_closed)
PELAGIC_RECORD(Events, PELAGIC_EVENTS);

// The constants of the control rule, named as in management_procedure().
#define PELAGIC_RULE(X) \
  X(beta) X(alpha_ns) X(alpha_ads) X(sardine_tac) X(anchovy_tac) \
  X(sardine_max_decrease) X(sardine_min_tac) X(sardine_max_tac) X(sardine_tier) \
  X(sardine_taper_biomass) X(sardine_exceptional_biomass) X(sardine_zero_share) \
  X(anchovy_max_decrease) X(anchovy_min_tac) X(anchovy_max_tac) X(anchovy_tier) \
  X(anchovy_exceptional_biomass) X(anchovy_zero_share) X(max_increase) X(max_additional) \
  X(max_additional_bycatch) X(delta) X(p) X(q) X(mean_anchovy_biomass) X(mean_anchovy_recruits) \
  X(gamma_min) X(gamma_range) X(gamma_slope) X(gamma_midpoint) X(m_juvenile) X(m_adult) \
  X(catch_weight_0) X(weight_1) X(weight_2) X(months_to_november) X(adult_catch_month) \
  X(west_share) X(precaution_biomass) X(precaution_share) X(mean_sardine_recruits)
PELAGIC_RECORD(RuleValues, PELAGIC_RULE);

// The operating model's numeric settings, named as in operating_model().
#define PELAGIC_SETTINGS(X) \
  X(max_harvest) X(anchovy_adult_share) X(anchovy_early_share) X(adult_share_before_survey) \
  X(anchovy_tab) X(redeye_bycatch) X(small_sardine_cap) X(may_bycatch_factor) X(june_share) \
  X(k_sur) X(max_may_ratio) X(max_monthly_ratio) X(max_november_ratio) \
  X(movement_rate) X(movement_sd) X(west_share_n) \
  X(west_share_sd) X(west_survey_share) X(survey_start)
PELAGIC_RECORD(Settings, PELAGIC_SETTINGS);
// clang-format on

using Records = Tables<Observations, Limits, Notes, Events, Season, 4>;
using Seen = Records::Seen;
using Decision = Records::Decision;
using Rule = RuleValues<double>;

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
