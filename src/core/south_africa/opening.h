// The opening recruitment, as the known recruit survey informs it.
#pragma once

#include "../stock/recruitment.h"
#include "state.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

// November recruits that would leave `surveyed` at the known survey (A.34, inverted).
inline Lanes back_calculate(const RecruitSurveys& surveys, const FishedStock& s,
                            const Lanes& surveyed) {
  Survival survival;
  survival.set(s.age[0].m, surveys.known.pulse, surveys.known.time);
  return (surveyed / survival.after + surveys.known_catch) / survival.before;
}

// The opening November's standardised residual: OMP-17's assumptions for 2016, iv-vii, or OMP-08's
// for 2007, iv.
inline Lanes informed_residual(Start start, const RecruitSurveys& surveys, const FishedStock& s,
                               const DrawReader& read, const Lanes& survey_error) {
  const Lanes curve = stock_recruit(s.ssb, s);
  Lanes surveyed = surveys.known_recruits / s.recruit_survey.k;
  if (start == Start::kSurvey) {
    surveyed *= exponential(-survey_error * survey_sd(s.recruit_survey, surveyed));
  }
  const Lanes seen = logarithm(back_calculate(surveys, s, surveyed) / curve.max(kNothing));
  const Lanes expected = s.s_cor * s.last_residual;
  Lanes gap = ratio(seen - log_deviation(s, s.sigma_r, expected), s.sigma_r);
  if (start == Start::kInverseVariance) {
    Lanes survey_variance;
    read("", survey_variance, surveys.known_variance);
    const Lanes variance = (1 - s.s_cor * s.s_cor) * s.sigma_r * s.sigma_r;
    gap *= ratio(variance, variance + survey_variance);
  }
  return expected + if_less(kNothing, curve, gap, 0.0);
}

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
