// Survey estimates, with bias and lognormal error (OMP-17 A.28-A.33).
#pragma once

#include "../base/maths.h"

namespace pelagic::PELAGIC_WIDTH {

// Variance = min(max_variance, intercept + slope / abundance) + extra.
#define PELAGIC_SURVEY(X) X(k) X(max_variance) X(intercept) X(slope) X(extra)
PELAGIC_RECORD(SurveyValues, PELAGIC_SURVEY);

inline Lanes survey_sd(const SurveyValues<Lanes>& v, const Lanes& abundance) {
  const Lanes sampling = (v.intercept + v.slope / abundance.max(kNothing)).min(v.max_variance);
  return square_root(sampling + v.extra);
}

PELAGIC_STAGE inline Lanes survey(const SurveyValues<Lanes>& v, const Lanes& abundance,
                                  const Lanes& error) {
  return v.k * abundance * exponential(error * survey_sd(v, abundance));
}

}  // namespace pelagic::PELAGIC_WIDTH
