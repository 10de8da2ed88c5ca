// Each replicate's performance, added up as the years go by.
#pragma once

#include <limits>

#include "../base/lanes.h"

namespace pelagic::PELAGIC_WIDTH {

// One replicate's performance over the horizon. `measure` is the biomass that risk is about.
// clang-format off
#define PELAGIC_TALLY(X) \
  X(years_below) X(lowest_measure) X(final_measure) X(lowest_biomass) X(final_biomass) \
  X(directed_catch) X(bycatch) X(variation)
PELAGIC_RECORD(Tally, PELAGIC_TALLY);
// clang-format on

class Performance {
 public:
  void start(Column threshold, const DrawReader& read) {
    read("", threshold_, threshold);
    Tally<Lanes>::each(Zero(), tally_);
    tally_.lowest_measure = tally_.lowest_biomass = lanes(std::numeric_limits<double>::infinity());
  }

  void add(const Lanes& measure, const Lanes& biomass, const Lanes& directed_catch,
           const Lanes& bycatch) {
    tally_.years_below += if_less(measure, threshold_, 1.0, 0.0);
    tally_.lowest_measure = tally_.lowest_measure.min(measure);
    tally_.lowest_biomass = tally_.lowest_biomass.min(biomass);
    tally_.final_measure = measure;
    tally_.final_biomass = biomass;
    tally_.directed_catch += directed_catch;
    tally_.bycatch += bycatch;
    if (!is_first_) {
      tally_.variation += (directed_catch - last_catch_).abs();
    }
    last_catch_ = directed_catch;
    is_first_ = false;
  }

  const Tally<Lanes>& tally() const { return tally_; }

 private:
  Tally<Lanes> tally_;
  Lanes threshold_, last_catch_ = lanes(0);
  bool is_first_ = true;
};

}  // namespace pelagic::PELAGIC_WIDTH
