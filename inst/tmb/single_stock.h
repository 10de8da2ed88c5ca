// Any one stock, in equal seasons, under fleets that fish all through each of them (see
// R/single-stock-fit-model.R). A step counts the seasons of all years, and ages count from 0.
#pragma once

#include "pieces.h"

struct StockData {
  explicit StockData(Input in)
      : m(in.table("m")),
        weight(in.table("weight")),
        catch_weight(in.table("catch_weight")),
        maturity(in.table("maturity")),
        f_before_spawning(in.table("f_before_spawning")),
        m_before_spawning(in.table("m_before_spawning")),
        catches(in.table("catches")),
        in_numbers(in.table("in_numbers")),
        catch_place(in.table("catch_place")),
        n_season(in.whole("n_seasons")),
        youngest(in.whole("youngest")),
        entry(in.whole("entry")),
        spawning(in.whole("spawning")),
        lag(in.whole("lag")),
        curve(in.whole("curve")),
        first_fleet(in.whole("first_fleet")),
        n_fitted(in.whole("n_fitted")),
        curve_is_mean(in.flag("curve_is_mean")),
        sum_to_zero(in.flag("sum_to_zero")),
        weighs_by_length(in.flag("weighs_by_length")),
        matures_by_length(in.flag("matures_by_length")) {}

  // Step by age.
  matrix<double> m, weight, catch_weight, maturity, f_before_spawning, m_before_spawning;
  // Step by fleet. A catch that is not known has the place of its parameter, and any other -1.
  matrix<double> catches, in_numbers, catch_place;
  int n_season, youngest, entry, spawning, lag, curve;
  int first_fleet;  // whose selectivity shaped the first numbers
  int n_fitted;     // any later years are only predicted
  bool curve_is_mean, sum_to_zero, weighs_by_length, matures_by_length;
};

template <class Type>
class SingleStock {
 public:
  explicit SingleStock(Pieces<Type>& all)
      : pieces(all),
        p(all.p),
        s(all.in.part("single_stock")),
        n_year(static_cast<int>(s.m.rows()) / s.n_season),
        n_age(static_cast<int>(s.m.cols())),
        n_step(n_year * s.n_season),
        n_early(n_age - 1 - s.youngest) {
    numbers.setZero(n_step + 1, n_age);
    f_at_age.setZero(n_step, n_age);
    fleet_f.setZero(n_step, s.catches.cols());
    start();
    for (int step = 0; step < n_step; ++step) {
      if (step % s.n_season == s.entry) {
        numbers(step, s.youngest) = recruits_of(step / s.n_season);
      }
      fish(step);
      const int ageing = (step + 1) % s.n_season == 0 ? 1 : 0;
      for (int a = s.youngest; a < n_age; ++a) {
        numbers(step + 1, std::min(a + ageing, n_age - 1)) += numbers(step, a) * exp(-z(step, a));
      }
    }
    ssb.setZero(1, n_year);
    for (int y = 0; y < n_year; ++y) {
      const int step = y * s.n_season + s.spawning;
      for (int a = s.youngest; a < n_age; ++a) {
        const Type before = s.f_before_spawning(step, a) * f_at_age(step, a) +
                            s.m_before_spawning(step, a) * m(step, a);
        ssb(0, y) += numbers(step, a) * exp(-before) * mature_weight(step, at(step, a, 0));
      }
    }
  }

  void observe() {
    observe_indices();
    // The first fish, and any whose parents came before the first year, have a level of their own.
    const Curve<Type> curve = stock_recruit();
    const Type early = log(p("unfished_recruits") * p("initial_recruitment"));
    Recruitments<Type> series(p("s_cor"), s.curve_is_mean);
    for (int y = -n_early; y < n_year; ++y) {
      const Type log_mean = y < s.lag ? early : curve.log_mean(ssb(0, y - s.lag), pieces.rounding);
      residuals.push_back(
          series.observe(log(recruits_of(y)), log_mean, p("sigma_r"), pieces.misfit));
    }
    if (s.sum_to_zero) {  // over the fitted years but the last, whose recruits are hardly seen
      const auto first = residuals.begin() + n_early;
      const Type sum = std::accumulate(first, first + s.n_fitted - 1, Type(0));
      pieces.misfit.add("prior_recruitment", 0.5 * sum * sum / (0.1 * 0.1));
    }
  }

  std::vector<Encounter<Type>> encounters(const Sample& sample) const {
    const int first = sample.year * s.n_season;
    if (sample.gear >= s.catches.cols()) {
      return {surveyed(first + sample.season, sample.time)};
    }
    std::vector<Encounter<Type>> all;
    for (int step = first; step < first + s.n_season; ++step) {
      if ((sample.season < 0 || step == first + sample.season) &&
          s.catches(step, sample.gear) > 0) {
        all.push_back({step, at(step, 0, 0.5).time, std::vector<Type>(n_age, Type(0))});
        for (int a = s.youngest; a < n_age; ++a) {
          all.back().numbers[a] = fleet_f(step, sample.gear) * mean_numbers(step, a);
        }
      }
    }
    return all;
  }

  // Step by age: `f_mass` is F times the weight in the catch, summed over the fleets.
  void report(objective_function<Type>* tmb) {
    matrix<Type> weight, spawner, mortality, f_mass, biomass, recruits, fleet_catch, natural_loss;
    for (matrix<Type>* x : {&weight, &spawner, &mortality, &f_mass}) {
      x->setZero(n_step, n_age);
    }
    for (matrix<Type>* x : {&biomass, &recruits, &natural_loss}) {
      x->setZero(1, n_year);
    }
    fleet_catch.setZero(s.catches.cols(), n_year);
    for (int step = 0; step < n_step; ++step) {
      const int y = step / s.n_season;
      recruits(0, y) = recruits_of(y);
      for (int a = s.youngest; a < n_age; ++a) {
        weight(step, a) = stock_weight(step, at(step, a, 0));
        spawner(step, a) = mature_weight(step, at(step, a, 0));
        mortality(step, a) = m(step, a);
        biomass(0, y) += step % s.n_season == 0 ? numbers(step, a) * weight(step, a) : Type(0);
        natural_loss(0, y) += m(step, a) * mean_numbers(step, a) * mid_season_weight(step, a);
        for (int fleet = 0; fleet < s.catches.cols(); ++fleet) {
          const Type mass = fleet_f(step, fleet) * caught_mass(fleet, step, a);
          f_mass(step, a) += mass;
          fleet_catch(fleet, y) += mass * mean_numbers(step, a);
        }
      }
    }
    const Curve<Type> curve = stock_recruit();
    const vector<Type> sr(std::vector<Type>{curve.a, curve.b, curve.c});
    const vector<Type> residual(residuals);
    pieces.report_curves(tmb, n_year, n_age);
    REPORT(sr);
    REPORT(residual);
    REPORT(numbers);
    REPORT(weight);
    REPORT(spawner);
    REPORT(mortality);
    REPORT(f_at_age);
    REPORT(f_mass);
    REPORT(biomass);
    REPORT(ssb);
    REPORT(recruits);
    REPORT(fleet_catch);
    REPORT(natural_loss);
  }

 private:
  // One age, when this `share` of a step has passed.
  Fish at(int step, int age, double share) const {
    return {step / s.n_season, age, (step % s.n_season + share) / s.n_season};
  }

  Type recruits_of(int y) const {
    return p("unfished_recruits") * exp(p("recruitment", y + n_early));
  }

  Type m(int step, int a) const { return p("m_scale") * s.m(step, a); }
  Type z(int step, int a) const { return m(step, a) + f_at_age(step, a); }

  // Over a step. R keeps M above 0.
  Type mean_numbers(int step, int a) const {
    return numbers(step, a) * (1 - exp(-z(step, a))) / z(step, a);
  }

  Type stock_weight(int step, Fish fish) {
    return s.weighs_by_length ? pieces.growth.mean_weight(fish) : Type(s.weight(step, fish.age));
  }

  Type mid_season_weight(int step, int a) {
    return s.weighs_by_length ? stock_weight(step, at(step, a, 0.5))
                              : Type(s.catch_weight(step, a));
  }

  // Fish cannot be their own parents.
  Type mature_weight(int step, Fish fish) {
    if (fish.age == 0 && s.lag == 0) {
      return 0;
    }
    if (!s.matures_by_length) {
      return stock_weight(step, fish) * s.maturity(step, fish.age);
    }
    return s.weighs_by_length ? pieces.growth.mature_weight(fish)
                              : pieces.growth.mature_share(fish) * s.weight(step, fish.age);
  }

  Type selected(int gear, int step, Fish fish) {
    return pieces.gears.of(gear, step).share(pieces.growth, fish);
  }

  // `weights` are those at age, which serve if there are none at length.
  Type selected_mass(int gear, int step, Fish fish, const matrix<double>& weights) {
    return s.weighs_by_length ? pieces.gears.of(gear, step).mass(pieces.growth, fish)
                              : selected(gear, step, fish) * weights(step, fish.age);
  }

  Type caught_mass(int fleet, int step, int a) {
    return selected_mass(fleet, step, at(step, a, 0.5), s.catch_weight);
  }

  // The mortality of one age from its first day to the start of a season, in the first year.
  Type first_m(int a, int until) const {
    Type total = 0;
    for (int season = a == s.youngest ? s.entry : 0; season < until; ++season) {
      total += m(season, a);
    }
    return total;
  }

  // What is left of one recruit as each age opens, under a steady F.
  std::vector<Type> survivors(Type f) {
    std::vector<Type> alive(n_age, Type(1));
    for (int a = s.youngest; a < n_age; ++a) {
      const Type survival =
          exp(-first_m(a, s.n_season) - f * selected(s.first_fleet, 0, {0, a, 0.5}));
      if (a + 1 < n_age) {
        alive[a + 1] = alive[a] * survival;
      } else {
        alive[a] /= 1 - survival;
      }
    }
    return alive;
  }

  void start() {
    const std::vector<Type> alive = survivors(p("initial_f"));
    for (int a = s.youngest + 1; a < n_age; ++a) {
      numbers(0, a) = recruits_of(s.youngest - a) * alive[a];
    }
  }

  // Its unfished state has the biology of the first year.
  Curve<Type> stock_recruit() {
    const std::vector<Type> alive = survivors(0);
    Type per_recruit = 0;
    for (int a = s.youngest + (s.entry > s.spawning ? 1 : 0); a < n_age; ++a) {
      const Type before =
          first_m(a, s.spawning) + s.m_before_spawning(s.spawning, a) * m(s.spawning, a);
      per_recruit += alive[a] * exp(-before) * mature_weight(s.spawning, at(s.spawning, a, 0));
    }
    return {s.curve, p("unfished_recruits"), per_recruit, p("steepness"), p("corner"), p("shape")};
  }

  // One fleet in one step. `yield` is what a fish that it meets adds to its catch.
  struct Effort {
    int fleet;
    Type log_catch, log_f;
    std::vector<Type> share, yield;
  };

  std::vector<Effort> efforts(int step) {
    std::vector<Effort> all;
    for (int fleet = 0; fleet < s.catches.cols(); ++fleet) {
      if (s.catches(step, fleet) == 0) {
        continue;
      }
      const int place = static_cast<int>(s.catch_place(step, fleet));
      Effort effort{fleet, log(place < 0 ? Type(s.catches(step, fleet)) : p.at(place)), 0,
                    std::vector<Type>(n_age, Type(0)), std::vector<Type>(n_age, Type(0))};
      Type exploitable = 0;
      for (int a = s.youngest; a < n_age; ++a) {
        effort.share[a] = selected(fleet, step, at(step, a, 0.5));
        effort.yield[a] =
            s.in_numbers(step, fleet) == 1 ? effort.share[a] : caught_mass(fleet, step, a);
        exploitable += numbers(step, a) * exp(-m(step, a) / 2) * effort.yield[a];
      }
      effort.log_f = effort.log_catch - log(exploitable);
      all.push_back(effort);
    }
    return all;
  }

  // Sets the fleets' F, up to 5 each, and returns the log of each catch over what that F takes.
  std::vector<Type> exert(int step, std::vector<Effort>& all) {
    f_at_age.row(step).setZero();
    for (Effort& effort : all) {
      effort.log_f = smaller(effort.log_f, Type(log(5.0)), 0.05);
      fleet_f(step, effort.fleet) = exp(effort.log_f);
      for (int a = s.youngest; a < n_age; ++a) {
        f_at_age(step, a) += fleet_f(step, effort.fleet) * effort.share[a];
      }
    }
    std::vector<Type> short_by;
    for (const Effort& effort : all) {
      Type exploitable = 0;
      for (int a = s.youngest; a < n_age; ++a) {
        exploitable += mean_numbers(step, a) * effort.yield[a];
      }
      short_by.push_back(effort.log_catch - effort.log_f - log(exploitable));
    }
    return short_by;
  }

  // Solves the Baranov equation on the log scale. Each of Newton's steps corrects every fleet for
  // its own shortfall, and all of them for the fish that the added effort removes.
  void fish(int step) {
    std::vector<Effort> all = efforts(step);
    std::vector<Type> short_by = exert(step, all);
    for (int round = 0; round < 3 && !all.empty(); ++round) {
      Type caught = 0;
      Type lost = 0;
      Type wanted = 0;
      for (int a = s.youngest; a < n_age; ++a) {
        Type added_f = 0;
        for (int i = 0; i < count(all); ++i) {
          added_f += fleet_f(step, all[i].fleet) * all[i].share[a] * short_by[i];
        }
        // How fast the log of the mean numbers falls with Z.
        const Type fall = 1 / z(step, a) - 1 / (exp(z(step, a)) - 1);
        const Type mass = mean_numbers(step, a) * f_at_age(step, a) * mid_season_weight(step, a);
        caught += mass;
        lost += mass * fall * f_at_age(step, a);
        wanted += mass * fall * added_f;
      }
      for (int i = 0; i < count(all); ++i) {
        all[i].log_f += short_by[i] + wanted / (caught - lost);
      }
      short_by = exert(step, all);
    }
    for (int i = 0; i < count(all) && step < s.n_fitted * s.n_season; ++i) {
      pieces.misfit.add("catch", shortfall_nll(short_by[i]));
    }
  }

  Encounter<Type> surveyed(int step, double time) const {
    const double passed = time * s.n_season - step % s.n_season;
    Encounter<Type> met{step, time, std::vector<Type>(n_age, Type(0))};
    for (int a = s.youngest; a < n_age; ++a) {
      met.numbers[a] = numbers(step, a) * exp(-z(step, a) * passed);
    }
    return met;
  }

  enum Measure { kBiomass, kSpawners, kNumbers };

  // A survey of spawners that has no time of its own sees them as they spawn.
  Type abundance(int measure, int gear, int step, double time) {
    const int y = step / s.n_season;
    if (time < 0) {
      return ssb(0, y);
    }
    const Encounter<Type> met = surveyed(step, time);
    Type total = 0;
    for (int a = s.youngest; a < n_age; ++a) {
      const Fish fish{y, a, time};
      if (measure == kBiomass) {
        total += met.numbers[a] * selected_mass(gear, step, fish, s.weight);
      } else {
        total += met.numbers[a] *
                 (measure == kSpawners ? mature_weight(step, fish) : selected(gear, step, fish));
      }
    }
    return total;
  }

  void observe_indices() {
    const Input in = pieces.in.part("indices");
    const std::vector<int> survey = in.wholes("survey");
    const std::vector<int> measure = in.wholes("measure");
    const std::vector<int> season = in.wholes("season");
    const std::vector<double> time = in.numbers("time");
    const std::vector<double> variance = in.numbers("variance");
    for (int i = 0; i < count(survey); ++i) {
      const int gear = static_cast<int>(s.catches.cols()) + survey[i];
      const int step = pieces.indices.year[i] * s.n_season + season[i];
      const Type extra = p("extra_sd", survey[i]);
      pieces.indices.observe(i, p("q", survey[i]) * abundance(measure[i], gear, step, time[i]),
                             variance[i] + extra * extra, pieces.misfit);
    }
  }

  Pieces<Type>& pieces;
  const Parameters<Type>& p;
  StockData s;
  int n_year, n_age, n_step, n_early;
  matrix<Type> numbers, f_at_age;  // step by age
  matrix<Type> fleet_f, ssb;
  std::vector<Type> residuals;
};
