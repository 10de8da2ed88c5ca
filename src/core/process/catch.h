// From tonnages to numbers caught, within the limit on what a fleet can take.
#pragma once

#include "population.h"

namespace pelagic::PELAGIC_WIDTH {

// Takes `wanted` thousand tonnes from ages 1 and up by selectivity (OMP-17 A.7, A.8), and
// returns the tonnage that could be caught.
inline Lanes catch_adults(const StockParameters& p, const Lanes& wanted, double max_harvest,
                          StockState& s) {
  Lanes selected = lanes(0);
  for (int a = 1; a <= p.oldest; ++a) {
    s.caught[a] = s.numbers[a] * p.adult.before * p.age[a].selectivity;
    selected += s.caught[a] * p.age[a].catch_weight;
  }
  const Lanes available = max_harvest * selected;
  Lanes taken = wanted.min(available);
  const Lanes f = ratio(taken, selected);
  for (int a = 1; a <= p.oldest; ++a) {
    s.caught[a] *= f;
  }
  s.harvest_capped = if_less(available, wanted, 1.0, s.harvest_capped);
  return taken;
}

// Caps numbers of age 0 at what the year's pulse allows. The catch before the survey is
// part of that pulse, so it has the same cap.
inline Lanes cap_juveniles(const StockParameters& p, const Lanes& wanted, double max_harvest,
                           StockState& s) {
  const Lanes available = max_harvest * s.numbers[0] * p.juvenile.before;
  s.harvest_capped = if_less(available, wanted, 1.0, s.harvest_capped);
  return wanted.min(available);
}

inline void catch_before_survey(const StockParameters& p, const Lanes& tonnage, double max_harvest,
                                StockState& s) {
  s.catch_before_survey = cap_juveniles(p, tonnage * p.juveniles_per_kt, max_harvest, s);
  s.recruits_may = p.to_survey.apply(s.numbers[0], s.catch_before_survey);  // A.34
}

// What was caught before the survey stays caught. Returns the tonnage taken.
inline Lanes catch_juveniles(const StockParameters& p, const Lanes& normal_season,
                             const Lanes& additional_season, double max_harvest, StockState& s) {
  const Lanes wanted = (normal_season * p.juveniles_per_kt).max(s.catch_before_survey) +
                       additional_season * p.juveniles_per_kt;
  s.caught[0] = cap_juveniles(p, wanted, max_harvest, s);
  return s.caught[0] * p.age[0].catch_weight;
}

}  // namespace pelagic::PELAGIC_WIDTH
