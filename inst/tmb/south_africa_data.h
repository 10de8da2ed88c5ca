// What R knows of a South African species (see R/south-africa-fit-model.R).
#pragma once

#include "inputs.h"

struct Species {
  explicit Species(Input in)
      : weight(in.table("weight")),
        catch_weight(in.table("catch_weight")),
        peak_weight(in.table("peak_weight")),
        peak_catch_weight(in.table("peak_catch_weight")),
        maturity(in.table("maturity")),
        selectivity(in.table("selectivity")),
        quarterly_catch(in.table("quarterly_catch")),
        adult_catch(in.numbers("adult_catch")),
        juvenile_catch(in.numbers("juvenile_catch")),
        catch_before_survey(in.numbers("catch_before_survey")),
        west_share(in.numbers("west_share")),
        survey_pulse(in.numbers("survey_pulse")),
        survey_time(in.numbers("survey_time")),
        m_risen(in.numbers("m_risen")),
        is_peak(in.wholes("is_peak")),
        m_rises(in.numbers("m_rises")),
        m(in.numbers("m")),
        pulse(in.numbers("pulse")),
        share_curve(in.numbers("share_curve")),
        oldest(in.whole("oldest")),
        last_fitted(in.whole("last_fitted")),
        curve(in.whole("curve")),
        has_peak_level(in.flag("has_peak_level")),
        start_at_equilibrium(in.flag("start_at_equilibrium")),
        steepness_of_spawners(in.flag("steepness_of_spawners")),
        free_start_recruits(in.flag("free_start_recruits")) {}

  // Component by age. A model with lengths works out its own.
  matrix<double> weight, catch_weight, peak_weight, peak_catch_weight, maturity, selectivity;
  // With lengths, the tonnage of each quarter by fleet. It has no rows without them.
  matrix<double> quarterly_catch;
  // By year: tonnage, numbers, numbers, share (negative if unknown), fractions of a year.
  std::vector<double> adult_catch, juvenile_catch, catch_before_survey, west_share, survey_pulse,
      survey_time;
  std::vector<double> m_risen;            // by year: 1 once natural mortality has risen
  std::vector<int> is_peak;               // by year: 1 while the first component is in its peak
  std::vector<double> m_rises, m, pulse;  // juvenile, adult
  std::vector<double> share_curve;        // g1, g2
  int oldest;
  int last_fitted;  // any later years are only predicted
  int curve;
  bool has_peak_level, start_at_equilibrium, steepness_of_spawners, free_start_recruits;

  bool has_lengths() const { return quarterly_catch.rows() > 0; }
  bool at_peak(int j, int y) const { return j == 0 && is_peak[y] == 1; }
  double weight_in(int y, int j, int a) const {
    return (at_peak(j, y) ? peak_weight : weight)(j, a);
  }
  double catch_weight_in(int y, int j, int a) const {
    return (at_peak(j, y) ? peak_catch_weight : catch_weight)(j, a);
  }
};
