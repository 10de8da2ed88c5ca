// Stock-recruit curves (assessment paper, Table 1) and the opening recruitment.
#pragma once

#include "../parameters.h"
#include "survey.h"

namespace pelagic::PELAGIC_WIDTH {

// `below` for draws whose curve comes before `curve` in the list, else `from`.
inline Lanes by_curve(const StockParameters& p, Curve curve, const Lanes& below,
                      const Lanes& from) {
  return if_less(p.sr_curve, static_cast<double>(curve), below, from);
}

PELAGIC_STAGE inline Lanes stock_recruit(const StockParameters& p, const Lanes& ssb) {
  const Lanes half_way = by_curve(p, Curve::kBevertonHolt, ssb.max(p.sr_b), ssb + p.sr_b);
  Lanes recruits = p.sr_a * ratio(ssb, half_way);
  if (p.any_ricker) {
    const Lanes raised = exponential(p.sr_c * logarithm(ssb.max(kNothing)));
    const Lanes crowding = p.sr_b * by_curve(p, Curve::kModifiedRicker, ssb, raised);
    recruits = by_curve(p, Curve::kRicker, recruits, p.sr_a * ssb * exponential(-crowding));
  }
  return recruits;
}

// The log of recruitment over its curve: OMP-17 A.4 about a median, OMP-18rev A.2 about a mean.
inline Lanes log_deviation(const StockParameters& p, const Lanes& sigma, const Lanes& residual) {
  return sigma * (residual - 0.5 * p.sr_is_mean * sigma);
}

// November recruits that would leave `surveyed` at the known survey (A.34, inverted).
inline Lanes back_calculate(const StockModel& model, const StockParameters& p,
                            const Lanes& surveyed) {
  Survival survival;
  survival.set(p.m_juvenile, model.known_survey.pulse, model.known_survey.time);
  return (surveyed / survival.after + model.known_catch) / survival.before;
}

// The opening November's standardised residual, as the known recruit survey informs it:
// OMP-17's assumptions for 2016, iv-vii, or OMP-08's for 2007, iv.
inline Lanes informed_residual(Start start, const StockModel& model, const StockParameters& p,
                               const Lanes& curve, const Lanes& survey_error) {
  Lanes surveyed = model.known_recruits / p.recruit.k;
  if (start == Start::kSurvey) {
    surveyed *= exponential(-survey_error * survey_sd(p.recruit, surveyed));
  }
  const Lanes seen = logarithm(back_calculate(model, p, surveyed) / curve.max(kNothing));
  const Lanes expected = p.s_cor * p.last_residual;
  Lanes gap = ratio(seen - log_deviation(p, p.sigma_r, expected), p.sigma_r);
  if (start == Start::kInverseVariance) {
    const Lanes variance = (1 - p.s_cor * p.s_cor) * p.sigma_r * p.sigma_r;
    gap *= ratio(variance, variance + p.start_survey_variance);
  }
  return expected + if_less(kNothing, curve, gap, 0.0);
}

}  // namespace pelagic::PELAGIC_WIDTH
