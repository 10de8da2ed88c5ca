// Each year's recruits, from the spawning and the luck that they are due to.
#pragma once

#include "luck.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// Years count from 0 at the opening.
class Recruits {
 public:
  Recruits(const Model& model, const DrawReader& read) : model_(model) {
    for (int year = -std::max(model.recruit_lag, 1); year < 0; ++year) {
      read("", spawners_[slot(year)], model.past_ssb[kLongestLag + year]);
    }
  }

  // The opening year's recruits may be known. Those of age 1 always are.
  bool is_given(int year) const {
    return year == 0 && (model_.recruits_given || model_.calendar.recruit_age == 1);
  }
  void give(const Lanes& first) { first_ = first; }

  void note_luck(int year, const Luck& luck) {
    luck_[slot(year)] = {luck.recruitment, luck.at_peak};
  }

  void spawn(int year, const Lanes& ssb) {
    spawners_[slot(year)] = ssb;
    last_spawning_ = year;
  }

  // If their parents have yet to spawn, the latest spawners stand in. Fish that enter at age 1 have
  // the luck of the year before.
  PELAGIC_STAGE Lanes of_year(int year, const Stock& stock) const {
    if (is_given(year)) {
      return first_;
    }
    const Lanes& ssb = spawners_[slot(std::min(year - model_.recruit_lag, last_spawning_))];
    const Fortune& luck = luck_[slot(year - model_.calendar.recruit_age)];
    return recruitment(ssb, luck.factor, luck.at_peak, stock);
  }

 private:
  struct Fortune {
    Lanes factor, at_peak;
  };

  static constexpr int kKept = kLongestLag + 1;
  static int slot(int year) { return (year + kKept) % kKept; }

  Lanes first_;
  std::array<Lanes, kKept> spawners_;
  std::array<Fortune, kKept> luck_;
  const Model& model_;
  int last_spawning_ = -1;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
