// A stock: its ages as data, and their numbers from one year's census to the next.
#pragma once

#include <array>

#include "survey.h"

namespace pelagic::PELAGIC_WIDTH {

// clang-format off
#define PELAGIC_STOCK(X) \
  X(sr_curve) X(sr_a) X(sr_b) X(sr_c) X(sr_is_mean) X(sigma_r) X(s_cor) X(last_residual) \
  X(min_residual) X(max_residual) X(sr_peak) X(sigma_peak) X(phi) X(flat_above)
PELAGIC_RECORD(StockValues, PELAGIC_STOCK);

#define PELAGIC_AGE(X) X(n) X(m) X(weight) X(maturity) X(catch_weight) X(selectivity)
PELAGIC_RECORD(AgeValues, PELAGIC_AGE);

#define PELAGIC_WEIGHTS(X) X(weight) X(catch_weight)
PELAGIC_RECORD(Weights, PELAGIC_WEIGHTS);

#define PELAGIC_CENSUS(X) X(biomass) X(ssb) X(survey_biomass)
PELAGIC_RECORD(Census, PELAGIC_CENSUS);

// What goes with a year's catch at age. `harvest_capped` is 0 or 1.
#define PELAGIC_HARVEST(X) X(harvest_capped) X(survey_recruits)
PELAGIC_RECORD(Harvest, PELAGIC_HARVEST);

// One year of a scenario: five multipliers, the share of a limit that is fished, and two chances.
#define PELAGIC_CHANGE(X) \
  X(recruitment) X(m) X(weight) X(biomass_bias) X(recruit_bias) X(landed) X(biomass_missed) \
  X(recruit_missed)
PELAGIC_RECORD(Change, PELAGIC_CHANGE);
// clang-format on

// In the order of sr_curves in R/stock-recruit.R.
enum class Curve : int { kHockeyStick, kBevertonHolt, kRicker, kModifiedRicker };

// A stock as R/stock-engine.R gives it: a column of draws for each value.
struct StockModel {
  StockModel(const Input& in, int n_draws)
      : max_recruits(in.number("max_recruits")),
        peak_probability(in.number("peak_probability")),
        peak_years(in.number("peak_years")),
        moves_to(in.whole("moves_to") - 1),
        age(in["ages"].items.size()) {
    in.read_draws(values, n_draws);
    in["biomass_survey"].read_draws(biomass_survey, n_draws);
    in["recruit_survey"].read_draws(recruit_survey, n_draws);
    in["ages"].require(age.size() > 1);
    for (std::size_t a = 0; a < age.size(); ++a) {
      in["ages"].items[a].read_draws(age[a], n_draws);
    }
    for (const Input& at_age : in["peak_ages"].items) {
      at_age.read_draws(peak_age.emplace_back(), n_draws);
    }
    in["peak_ages"].require(peak_age.empty() || peak_age.size() == age.size());
    if (in["pulses"].size > 0) {
      pulse = in["pulses"].column(static_cast<std::int64_t>(age.size()));
    }
    for (const Input& year : in["scenario"].items) {
      year.read_numbers(scenario.emplace_back());
    }
  }

  double max_recruits, peak_probability, peak_years;
  int moves_to;                           // the stock that its emigrants join, or -1
  std::vector<AgeValues<ByDraw>> age;     // from age 0; the last is the plus group
  std::vector<Weights<ByDraw>> peak_age;  // the same in a peak, or empty if no different
  Column pulse = nullptr;                 // by age: when in the year any pulse of catch is taken
  StockValues<ByDraw> values{};
  SurveyValues<ByDraw> biomass_survey{}, recruit_survey{};
  std::vector<Change<double>> scenario;  // by census, or empty
};

// Natural survival up to a pulse of catch, and from there on.
struct Survival {
  Lanes before, after;

  PELAGIC_STAGE void set(const Lanes& m, double pulse, double end) {
    before = exponential(-pulse * m);
    after = exponential((pulse - end) * m);
  }
  Lanes apply(const Lanes& numbers, const Lanes& caught) const {
    return (numbers * before - caught).max(0.0) * after;
  }
};

struct Age : AgeValues<Lanes> {
  Lanes caught;
  Survival survival;
};

// One block of replicates of a stock, apart from its ages.
struct Stock : StockValues<Lanes>, Census<Lanes>, Harvest<Lanes> {
  SurveyValues<Lanes> biomass_survey, recruit_survey;
  Change<double> change = {1, 1, 1, 1, 1, 1, 0, 0};  // the one in force
  const StockModel* model;
  bool any_ricker;
};

// The same with room for `kRoom` ages, of which the model says how many are used. A bound that is
// known when compiling lets the loops over a few ages be unrolled.
template <int kRoom>
struct AgedStock : Stock {
  std::array<Age, kRoom> age;
  int oldest;

  // Leaves it at its opening numbers, before the recruits are added.
  void load(const StockModel& from, const DrawReader& read) {
    if (from.age.size() > age.size()) {
      throw std::runtime_error("The engine has no room for so many ages.");
    }
    model = &from;
    oldest = static_cast<int>(from.age.size()) - 1;
    StockValues<Lanes>::each(read, *this, from.values);
    SurveyValues<Lanes>::each(read, biomass_survey, from.biomass_survey);
    SurveyValues<Lanes>::each(read, recruit_survey, from.recruit_survey);
    Harvest<Lanes>::each(Zero(), *this);
    any_ricker = (sr_curve >= static_cast<double>(Curve::kRicker)).any();
    for (int a = 0; a <= oldest; ++a) {
      AgeValues<Lanes>::each(read, age[a], from.age[a]);
      age[a].caught.setZero();
      if (from.pulse == nullptr) {
        continue;
      }
      if (a > 0 && from.age[a].m.is_like(from.age[a - 1].m) && from.pulse[a] == from.pulse[a - 1]) {
        age[a].survival = age[a - 1].survival;
      } else {
        age[a].survival.set(age[a].m, from.pulse[a], 1);
      }
    }
  }

  // Calls f(age) for each age from `youngest` on.
  template <class F>
  void each_age(int youngest, F f) {
#pragma GCC unroll 6
    for (int a = youngest; a < kRoom; ++a) {
      if (a > oldest) {
        break;
      }
      f(age[a]);
    }
  }
};

// Room for ages 0 to 50.
constexpr int kMostAges = 51;

// Gives the replicates that are `at_peak` (0 or 1) a peak's weights, and the others the usual ones.
template <int kRoom>
void set_peak_weights(const Lanes& at_peak, const DrawReader& read, AgedStock<kRoom>& s) {
  const auto choose = [&](Lanes& x, const ByDraw& usual, const ByDraw& peak) {
    Lanes in_peak;
    read("", x, usual);
    read("", in_peak, peak);
    x = if_less(0.0, at_peak, in_peak, x) * s.change.weight;
  };
  const StockModel& from = *s.model;
  for (int a = 0; a <= s.oldest; ++a) {
    choose(s.age[a].weight, from.age[a].weight, from.peak_age[a].weight);
    choose(s.age[a].catch_weight, from.age[a].catch_weight, from.peak_age[a].catch_weight);
  }
}

// Moves the `survivors` of each age up by one, and leaves age 0 to be replaced by recruits.
template <int kRoom, class Survivors>
void grow_older(AgedStock<kRoom>& s, Survivors survivors) {
  const Lanes plus_group = survivors(s.age[s.oldest]);
#pragma GCC unroll 6
  for (int a = kRoom - 1; a > 0; --a) {
    if (a <= s.oldest) {
      s.age[a].n = survivors(s.age[a - 1]);
    }
  }
  s.age[s.oldest].n += plus_group;
}

// A whole year with one pulse of catch at each age (OMP-17 A.1, A.2).
template <int kRoom>
void survive_pulse(AgedStock<kRoom>& s) {
  grow_older(s, [](const Age& a) { return a.survival.apply(a.n, a.caught); });
}

// A share `age1` of the 1-year-olds moves, and `phi` times that of older fish (OMP-17 A.3).
template <int kRoom>
void emigrate(const Lanes& age1, AgedStock<kRoom>& from, AgedStock<kRoom>& to) {
  for (int a = 1; a <= from.oldest; ++a) {
    const Lanes moving = from.age[a].n * (a == 1 ? age1 : Lanes(age1 * from.phi));
    from.age[a].n -= moving;
    to.age[a].n += moving;
  }
}

// Sets spawning biomass, and total biomass without the recruits.
template <int kRoom>
void weigh_adults(AgedStock<kRoom>& s) {
  Lanes biomass = lanes(0);
  Lanes ssb = lanes(0);
  s.each_age(1, [&](const Age& a) {
    const Lanes mass = a.n * a.weight;
    biomass += mass;
    ssb += mass * a.maturity;
  });
  s.biomass = biomass;
  s.ssb = ssb;
}

template <int kRoom>
void add_recruits(const Lanes& recruits, AgedStock<kRoom>& s) {
  s.age[0].n = recruits;
  s.biomass += recruits * s.age[0].weight;
}

}  // namespace pelagic::PELAGIC_WIDTH
