// The population's history, given its recruitment and catches (OMP-17 A.1-A.3, A.7, A.34).
#pragma once

#include "recruitment.h"

template <class Type>
class Population {
 public:
  Population(const Stock<Type>& stock, const Parameters<Type>& parameters, int curve, double width)
      : s(stock),
        p(parameters),
        n_stock(s.weight.rows()),
        n_year(s.adult_catch.size()),
        rounding(width) {
    for (matrix<Type>* series :
         {&biomass, &ssb, &recruits, &recruits_may, &adult_catch, &juvenile_catch, &natural_loss}) {
      series->setZero(n_stock, n_year);
    }
    proportion_age1.setZero(n_year);
    capacity.setZero(n_stock);
    for (int j = 0; j < n_stock; ++j) {
      curves.emplace_back(curve, p, j, per_recruit(j, s.steepness_of_spawners == 1));
      capacity(j) = curves[j].unfished_recruits * per_recruit(j, false);
    }
    start();
    spawn(0);
    for (int y = 1; y < n_year; ++y) {
      const Type west = west_share(y);
      for (int j = 0; j < n_stock; ++j) {
        survive(j, y, j == 0 ? west : 1 - west);
      }
      if (n_stock == 2) {
        move(invlogit(p.logit_move(y - 1)));
      }
      spawn(y);
      if (y == 1) {
        first_numbers = numbers;
      }
    }
  }

  std::vector<Curve<Type>> curves;
  matrix<Type> numbers, first_numbers;  // component by age, in the latest November and year 1
  matrix<Type> biomass, ssb, recruits, recruits_may, adult_catch, juvenile_catch, natural_loss;
  vector<Type> proportion_age1, capacity;
  Type shortfall = 0;  // penalty for reported catch that the stock could not have given

 private:
  // Unfished biomass per recruit. X of the assessment paper's Table 1 counts all adults.
  Type per_recruit(int j, bool spawners_only) const {
    Type alive = exp(-s.m(0));
    Type total = 0;
    for (int a = 1; a <= s.oldest; ++a) {
      if (a == s.oldest) {
        alive /= 1 - exp(-s.m(1));
      }
      total += alive * s.weight(j, a) * (spawners_only ? s.maturity(j, a) : Type(1));
      alive *= exp(-s.m(1));
    }
    return total;
  }

  void start() {
    numbers.setZero(n_stock, 6);
    for (int j = 0; j < n_stock; ++j) {
      numbers(j, 1) = p.start_1(j);
      numbers(j, 2) = p.start_2(j);
      if (s.start_at_equilibrium == 1) {
        for (int a = 2; a <= s.oldest; ++a) {
          numbers(j, a) = numbers(j, a - 1) * exp(-s.m(1));
        }
        numbers(j, s.oldest) /= 1 - exp(-s.m(1));
      }
    }
  }

  Type west_share(int y) const {
    if (n_stock == 1 || asDouble(s.adult_catch(y)) == 0) {
      return 1;
    }
    if (asDouble(s.west_share(y)) >= 0) {
      return s.west_share(y);
    }
    return s.share_curve(0) * (1 - exp(-s.share_curve(1) * biomass(0, y - 1) / s.adult_catch(y)));
  }

  // At most 95% can be taken; a catch beyond that counts as a 10% lognormal error.
  Type fished_share(Type wanted, int y) {
    const Type taken = smaller(wanted, Type(0.95), rounding / 3);
    if (y <= s.last_fitted) {
      const Type excess = log(1 + (wanted - taken) * (1 / 0.95));
      shortfall += excess * excess * (0.5 / (0.1 * 0.1));
    }
    return taken;
  }

  void survive(int j, int y, Type share) {
    const vector<Type> m = s.m + s.m_rises * (p.m_rise * s.m_risen(y));
    const Type bycatch_share = j == 0 ? 1 : 0;
    vector<Type> at_pulse(6);
    Type exploitable = 0;
    for (int a = 0; a <= s.oldest; ++a) {
      const int stage = a > 0 ? 1 : 0;
      at_pulse(a) = numbers(j, a) * exp(-m(stage) * s.pulse(stage));
      exploitable += at_pulse(a) * s.selectivity(j, a) * s.catch_weight_in(y, j, a);
    }
    const Type f_adult = fished_share(share * s.adult_catch(y) / exploitable, y);
    const Type f_juvenile = fished_share(bycatch_share * s.juvenile_catch(y) / at_pulse(0), y);
    adult_catch(j, y) = f_adult * exploitable;
    juvenile_catch(j, y) = f_juvenile * at_pulse(0);

    const Type early = at_pulse(0) * smaller(bycatch_share * s.catch_before_survey(y) / at_pulse(0),
                                             Type(0.95), rounding / 3);
    recruits_may(j, y) = (numbers(j, 0) * exp(-m(0) * s.survey_pulse(y)) - early) *
                         exp(-m(0) * (s.survey_time(y) - s.survey_pulse(y)));

    vector<Type> next(6);
    next.setZero();
    for (int a = 0; a <= s.oldest; ++a) {
      const int stage = a > 0 ? 1 : 0;
      const Type caught = at_pulse(a) * (a > 0 ? f_adult * s.selectivity(j, a) : f_juvenile);
      const Type left = (at_pulse(a) - caught) * exp(-m(stage) * (1 - s.pulse(stage)));
      next(std::min(a + 1, s.oldest)) += left;
      // Fish that die naturally are weighed midway between their two November weights.
      natural_loss(j, y) +=
          (numbers(j, a) - caught - left) *
          (s.weight_in(y - 1, j, a) + s.weight_in(y, j, std::min(a + 1, s.oldest))) / 2;
    }
    numbers.row(j) = next;
  }

  void move(Type age1) {
    for (int a = 1; a <= s.oldest; ++a) {
      const Type moving = numbers(0, a) * age1 * (a == 1 ? Type(1) : p.phi);
      numbers(0, a) -= moving;
      numbers(1, a) += moving;
    }
  }

  void spawn(int y) {
    for (int j = 0; j < n_stock; ++j) {
      for (int a = 1; a <= s.oldest; ++a) {
        const Type mass = numbers(j, a) * s.weight_in(y, j, a);
        biomass(j, y) += mass;
        ssb(j, y) += mass * s.maturity(j, a);
      }
      // No survey sees south recruits, so they sample best relative to their curve's
      // height at a typical spawning biomass. The posterior is the same.
      const Type offset = j == 1 ? curves[j].log_mean(Type(200), 0.25) : Type(0);
      const bool is_free = y == 0 && s.free_start_recruits == 1;
      recruits(j, y) = is_free ? p.start_0(j) : exp(offset + p.log_recruits(j * n_year + y));
      numbers(j, 0) = recruits(j, y);
      biomass(j, y) += numbers(j, 0) * s.weight_in(y, j, 0);
    }
    proportion_age1(y) = numbers(0, 1) / (numbers.row(0).sum() - numbers(0, 0));
  }

  const Stock<Type>& s;
  const Parameters<Type>& p;
  int n_stock, n_year;
  double rounding;
};
