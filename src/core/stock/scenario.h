// How a scenario changes a stock from one year to the next, and which surveys it misses.
#pragma once

#include "../base/random.h"
#include "stock.h"

namespace pelagic::PELAGIC_WIDTH {

// Puts the year of `census` in force. Each value is read afresh from the draws, so a year without
// a change has exactly the usual ones.
template <int kRoom>
__attribute__((noinline, cold)) void enter_year(int census, const DrawReader& read,
                                                AgedStock<kRoom>& s) {
  const StockModel& from = *s.model;
  const Change<double>& next = from.scenario[census];
  const auto scale = [&](Lanes& x, const ByDraw& usual, double factor) {
    read("", x, usual);
    x *= factor;
  };
  for (int a = 0; a <= s.oldest; ++a) {
    if (next.m != s.change.m) {
      scale(s.age[a].m, from.age[a].m, next.m);
      if (from.pulse != nullptr) {
        s.age[a].survival.set(s.age[a].m, from.pulse[a], 1);
      }
    }
    if (next.weight != s.change.weight) {
      scale(s.age[a].weight, from.age[a].weight, next.weight);
      scale(s.age[a].catch_weight, from.age[a].catch_weight, next.weight);
    }
  }
  scale(s.biomass_survey.k, from.biomass_survey.k, next.biomass_bias);
  scale(s.recruit_survey.k, from.recruit_survey.k, next.recruit_bias);
  s.change = next;
}

// A year's two uniform numbers, from a stream that no fishery uses. Its stocks are surveyed on the
// same cruises, so they share them.
struct Cruises {
  static constexpr std::uint32_t kStream = 8;

  Cruises(const Generator& generator, int year) : luck_(generator.uniforms(year, kStream)) {}

  void miss_biomass(const Stock& s, Lanes& estimate) const {
    estimate = if_less(luck_[0], s.change.biomass_missed, kUnknown, estimate);
  }
  void miss_recruits(const Stock& s, Lanes& estimate) const {
    estimate = if_less(luck_[1], s.change.recruit_missed, kUnknown, estimate);
  }

 private:
  Four luck_;
};

// `made` where the survey behind `estimate` took place, and `missed` elsewhere.
template <class Made, class Missed>
Lanes if_surveyed(const Lanes& estimate, const Made& made, const Missed& missed) {
  return if_less(-1.0, estimate, made, missed);
}

}  // namespace pelagic::PELAGIC_WIDTH
