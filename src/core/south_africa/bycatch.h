// Juvenile sardine caught with anchovy, month by month (OMP-17 A.11-A.27).
#pragma once

#include "luck.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

// Tonnage to mid-May, with `anchovy` thousand tonnes (A.11; OMP-08 A.27).
inline Lanes early_bycatch(const Model& model, const Stocks& stocks, const Luck& luck,
                           const Lanes& anchovy) {
  const Lanes recruits = ratio(stocks[kWest].age[0].n, stocks[kAnchovy].age[0].n);
  return luck.bycatch[0] * recruits.min(model.settings.max_november_ratio) * anchovy;
}

// The two May ratios that the rule sees (A.14, A.15), scaled together if their mean
// passes its cap.
inline void observe_ratios(const Model& model, const Stocks& stocks, const Luck& luck,
                           const Lanes& true_ratio, Observations<Lanes>& seen) {
  const Settings<double>& s = model.settings;
  const Lanes in_survey =
      s.k_sur * ratio(stocks[kWest].survey_recruits, stocks[kAnchovy].survey_recruits);
  const Lanes in_catch = luck.bycatch[1] * true_ratio;
  const Lanes mean = 0.5 * (in_survey + in_catch);
  const Lanes scale = if_less(s.max_may_ratio, mean, s.max_may_ratio / mean.max(kNothing), 1.0);
  seen.ratio_survey = in_survey * scale;
  seen.ratio_catch = in_catch * scale;
}

// Without both recruit surveys there is no survey ratio, and the catch's is capped alone.
inline void miss_survey_ratio(const Model& model, const Stocks& stocks, const Luck& luck,
                              const Lanes& true_ratio, Observations<Lanes>& seen) {
  const Lanes both = stocks[kWest].survey_recruits + stocks[kAnchovy].survey_recruits;
  const Lanes alone = (luck.bycatch[1] * true_ratio).min(model.settings.max_may_ratio);
  seen.ratio_survey = if_surveyed(both, seen.ratio_survey, kUnknown);
  seen.ratio_catch = if_surveyed(both, seen.ratio_catch, alone);
}

// Tonnage over the normal season if the fishery stayed open (A.17-A.25).
inline Lanes season_bycatch(const Model& model, const Luck& luck, const Lanes& true_ratio,
                            const Lanes& early, const Lanes& initial_tac, const Lanes& increase) {
  const Settings<double>& s = model.settings;
  const auto in_month = [&](int m) -> Lanes {
    return (luck.bycatch[m] * true_ratio).min(s.max_monthly_ratio);
  };
  Lanes late = lanes(0);
  for (int i = 0; i < 4; ++i) {
    late += model.late_shares[i] * in_month(3 + i);
  }
  return s.may_bycatch_factor * early + in_month(2) * s.june_share * initial_tac + late * increase;
}

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
