// Survey estimates of November biomass and May recruitment (OMP-17 A.28-A.33).
#pragma once

#include "../base/maths.h"

namespace pelagic::PELAGIC_WIDTH {

inline Lanes survey_sd(const SurveyValues<Lanes>& v, const Lanes& abundance) {
  const Lanes sampling = (v.intercept + v.slope / abundance.max(kNothing)).min(v.max_variance);
  return square_root(sampling + v.extra);
}

PELAGIC_STAGE inline Lanes survey(const SurveyValues<Lanes>& v, const Lanes& abundance,
                                  const Lanes& error) {
  return v.k * abundance * exponential(error * survey_sd(v, abundance));
}

}  // namespace pelagic::PELAGIC_WIDTH
