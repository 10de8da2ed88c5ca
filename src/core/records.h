// Named fields that cross between R and the engine. Each record is a template, so one
// list of names serves as R's columns, a year's scalars and a block's lanes.
#pragma once

#define PELAGIC_DECLARE(field) T field;
#define PELAGIC_VISIT(field) f(#field, self.field, others.field...);

// Name<T>::each(f, a, b, ...) calls f(name, a.field, b.field, ...) for every field.
#define PELAGIC_RECORD(Name, FIELDS)                       \
  template <class T>                                       \
  struct Name {                                            \
    FIELDS(PELAGIC_DECLARE)                                \
    template <class F, class Self, class... Others>        \
    static void each(F f, Self& self, Others&... others) { \
      FIELDS(PELAGIC_VISIT)                                \
    }                                                      \
  }

namespace pelagic {

// clang-format off
#define PELAGIC_STOCK(X) \
  X(m_juvenile) X(m_adult) X(sr_curve) X(sr_a) X(sr_b) X(sr_c) X(sr_is_mean) X(sigma_r) \
  X(s_cor) X(last_residual) X(min_residual) X(max_residual) X(start_survey_variance) \
  X(threshold)
PELAGIC_RECORD(StockValues, PELAGIC_STOCK);

// Variance = min(max_variance, intercept + slope / abundance) + extra.
#define PELAGIC_SURVEY(X) X(k) X(max_variance) X(intercept) X(slope) X(extra)
PELAGIC_RECORD(SurveyValues, PELAGIC_SURVEY);

#define PELAGIC_AGE(X) X(weight) X(maturity) X(catch_weight) X(selectivity)
PELAGIC_RECORD(AgeValues, PELAGIC_AGE);

#define PELAGIC_MONTH(X) X(k) X(sigma) X(rho)
PELAGIC_RECORD(MonthValues, PELAGIC_MONTH);

#define PELAGIC_SARDINE(X) \
  X(rho_november) X(rho_recruit) X(sr_peak) X(sigma_peak) X(phi) X(g1) X(g2) X(slippage) \
  X(slippage_below) X(slippage_small) X(threshold)
PELAGIC_RECORD(SardineValues, PELAGIC_SARDINE);

// All that a procedure sees, besides its own limits.
#define PELAGIC_OBSERVATIONS(X) \
  X(sardine_biomass) X(sardine_west_biomass) X(anchovy_biomass) X(previous_sardine_tac) \
  X(previous_anchovy_tac) X(sardine_recruits) X(sardine_south_recruits) X(anchovy_recruits) \
  X(survey_start) X(anchovy_catch_before_survey) X(anchovy_adult_catch) X(ratio_survey) \
  X(ratio_catch) X(adult_tab_included)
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

// A stock's November, and the fishing year that led to it.
#define PELAGIC_NOVEMBER(X) X(biomass) X(ssb) X(survey_biomass)
PELAGIC_RECORD(November, PELAGIC_NOVEMBER);

#define PELAGIC_SEASON(X) \
  X(directed_catch) X(bycatch) X(slipped) X(catch_before_survey) X(harvest_capped) \
  X(recruits_may) X(survey_recruits)
PELAGIC_RECORD(Season, PELAGIC_SEASON);

// One replicate's performance over the horizon. The `measure` of risk is
// spawning biomass for anchovy, total biomass for sardine.
#define PELAGIC_TALLY(X) \
  X(years_below) X(lowest_measure) X(final_measure) X(lowest_biomass) X(final_biomass) \
  X(directed_catch) X(bycatch) X(variation)
PELAGIC_RECORD(Tally, PELAGIC_TALLY);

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
  X(k_sur) X(max_may_ratio) X(max_monthly_ratio) X(max_november_ratio) X(peak_probability) \
  X(peak_years) X(movement_limit) X(movement_rate) X(movement_sd) X(west_share_n) \
  X(west_share_sd) X(west_survey_share) X(survey_start)
PELAGIC_RECORD(Settings, PELAGIC_SETTINGS);
// clang-format on

}  // namespace pelagic
