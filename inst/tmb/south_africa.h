// One South African species in one or two components (OMP-17 A.1-A.3, A.7, A.34). Year 0 is the
// November before the first catch. With lengths it is the assessment paper's model: fish are caught
// in the middle of each quarter, and their weight and maturity follow from their length.
#pragma once

#include "pieces.h"
#include "south_africa_data.h"

template <class Type>
class SouthAfrica {
 public:
  explicit SouthAfrica(Pieces<Type>& all)
      : pieces(all),
        p(all.p),
        s(all.in.part("south_africa")),
        n_stock(static_cast<int>(s.weight.rows())),
        n_year(count(s.adult_catch)),
        quarters(4 * n_year) {
    for (matrix<Type>* series : {&biomass, &ssb, &recruits, &recruits_may, &adult_catch,
                                 &juvenile_catch, &catch_mass, &natural_loss}) {
      series->setZero(n_stock, n_year);
    }
    for (int j = 0; j < n_stock; ++j) {
      const Type life = per_recruit(j, s.steepness_of_spawners);
      const Type unfished = s.curve == kHockeyStick ? exp(p("log_a", j)) : p("capacity", j) / life;
      curves.emplace_back(s.curve, unfished, life, p("steepness", j), p("b_ratio", j), p("shape"));
    }
    start();
    spawn(0);
    for (int y = 1; y < n_year; ++y) {
      const Type west = west_share(y);
      for (int j = 0; j < n_stock; ++j) {
        survive(j, y, j == 0 ? west : 1 - west);
      }
      if (n_stock == 2) {
        move(invlogit(p("logit_move", y - 1)));
      }
      spawn(y);
    }
  }

  void observe() {
    observe_surveys();
    observe_age1();
    for (int j = 0; j < n_stock; ++j) {
      observe_recruits(j);
    }
    for (int y = 1; n_stock == 2 && y < n_year; ++y) {
      pieces.misfit.add("prior_movement",
                        normal_nll(p("logit_move", y - 1), p("mean_logit_move"), Type(1)));
    }
  }

  std::vector<Encounter<Type>> encounters(const Sample& sample) const {
    if (sample.gear == kDirected) {
      return {quarters[4 * sample.year + sample.season]};
    }
    Encounter<Type> survey{4 * sample.year, 0, {}};
    for (int a = 0; a < n_age; ++a) {
      survey.numbers.push_back(novembers[sample.year](0, a));
    }
    return {survey};
  }

  void report(objective_function<Type>* tmb) {
    matrix<Type> sr(n_stock, 4);  // a, b, c, K
    for (int j = 0; j < n_stock; ++j) {
      const Curve<Type>& f = curves[j];
      sr.row(j) << f.a, f.b, f.c, f.unfished_recruits * per_recruit(j, false);
    }
    const matrix<Type> first_numbers = novembers[1];
    vector<Type> proportion_age1(n_year);
    for (int y = 0; y < n_year; ++y) {
      proportion_age1(y) = share_aged_1(y);
    }
    REPORT(sr);
    REPORT(numbers);
    REPORT(first_numbers);
    REPORT(biomass);
    REPORT(ssb);
    REPORT(recruits);
    REPORT(recruits_may);
    REPORT(adult_catch);
    REPORT(juvenile_catch);
    REPORT(catch_mass);
    REPORT(natural_loss);
    REPORT(proportion_age1);
    if (s.has_lengths()) {
      report_recent_biology(tmb);
      pieces.report_curves(tmb, n_year, n_age);
    }
  }

 private:
  enum Gear { kDirected, kBycatch };  // the third is November's trawl

  Type weight_in(int y, int j, int a) {
    return s.has_lengths() ? pieces.growth.mean_weight({y, a, 0}) : Type(s.weight_in(y, j, a));
  }

  Type mature_weight_in(int y, int j, int a) {
    return s.has_lengths() ? pieces.growth.mature_weight({y, a, 0})
                           : Type(s.weight_in(y, j, a) * s.maturity(j, a));
  }

  // Outside any peak, or with lengths the mean of the fitted years.
  Type usual_weight(int j, int a) {
    if (!s.has_lengths()) {
      return s.weight(j, a);
    }
    Type total = 0;
    for (int y = 1; y <= s.last_fitted; ++y) {
      total += weight_in(y, j, a);
    }
    return total / s.last_fitted;
  }

  // Unfished biomass per recruit. X of the assessment paper's Table 1 counts all adults.
  Type per_recruit(int j, bool spawners_only) {
    double alive = exp(-s.m[0]);
    Type total = 0;
    for (int a = 1; a <= s.oldest; ++a) {
      if (a == s.oldest) {
        alive /= 1 - exp(-s.m[1]);
      }
      total += alive * usual_weight(j, a) * (spawners_only ? s.maturity(j, a) : 1);
      alive *= exp(-s.m[1]);
    }
    return total;
  }

  void start() {
    numbers.setZero(n_stock, n_age);
    for (int j = 0; j < n_stock; ++j) {
      numbers(j, 1) = p("start_1", j);
      numbers(j, 2) = p("start_2", j);
      if (s.start_at_equilibrium) {
        for (int a = 2; a <= s.oldest; ++a) {
          numbers(j, a) = numbers(j, a - 1) * exp(-s.m[1]);
        }
        numbers(j, s.oldest) /= 1 - exp(-s.m[1]);
      }
    }
  }

  Type west_share(int y) const {
    if (n_stock == 1 || s.adult_catch[y] == 0) {
      return 1;
    }
    if (s.west_share[y] >= 0) {
      return s.west_share[y];
    }
    return s.share_curve[0] * (1 - exp(-s.share_curve[1] * biomass(0, y - 1) / s.adult_catch[y]));
  }

  // At most 95% can be taken.
  Type fished_share(Type wanted, int y) {
    const Type taken = smaller(wanted, Type(0.95), pieces.rounding / 3);
    if (y <= s.last_fitted) {
      pieces.misfit.add("catch", shortfall_nll(log(1 + (wanted - taken) * (1 / 0.95))));
    }
    return taken;
  }

  Type mortality(int y, int a) const {
    const int stage = a > 0 ? 1 : 0;
    return s.m[stage] + p("m_rise") * (s.m_rises[stage] * s.m_risen[y]);
  }

  // Of each age, the numbers that are `caught` in a year and those that are `left`.
  struct Fates {
    std::vector<Type> caught, left;
  };

  void survive(int j, int y, Type share) {
    const Type m = mortality(y, 0);
    const Type at_pulse = numbers(j, 0) * exp(-m * s.pulse[0]);
    const double early = j == 0 ? s.catch_before_survey[y] : 0;
    recruits_may(j, y) = (numbers(j, 0) * exp(-m * s.survey_pulse[y]) -
                          at_pulse * smaller(early / at_pulse, Type(0.95), pieces.rounding / 3)) *
                         exp(-m * (s.survey_time[y] - s.survey_pulse[y]));
    const Fates fates = s.has_lengths() ? fish_by_quarter(y) : fish_once(j, y, share);
    vector<Type> next(n_age);
    next.setZero();
    for (int a = 0; a <= s.oldest; ++a) {
      const int older = std::min(a + 1, s.oldest);
      next(older) += fates.left[a];
      // Fish that die naturally are weighed midway between their two November weights.
      natural_loss(j, y) += (numbers(j, a) - fates.caught[a] - fates.left[a]) *
                            (weight_in(y - 1, j, a) + weight_in(y, j, older)) / 2;
    }
    numbers.row(j) = next;
  }

  Fates fish_once(int j, int y, Type share) {
    std::vector<Type> at_pulse;
    Type exploitable = 0;
    for (int a = 0; a <= s.oldest; ++a) {
      at_pulse.push_back(numbers(j, a) * exp(-mortality(y, a) * s.pulse[a > 0 ? 1 : 0]));
      exploitable += at_pulse[a] * (s.selectivity(j, a) * s.catch_weight_in(y, j, a));
    }
    const Type f_adult = fished_share(share * s.adult_catch[y] / exploitable, y);
    const Type f_juvenile = fished_share((j == 0 ? s.juvenile_catch[y] : 0) / at_pulse[0], y);
    adult_catch(j, y) = f_adult * exploitable;
    juvenile_catch(j, y) = f_juvenile * at_pulse[0];
    catch_mass(j, y) = adult_catch(j, y) + juvenile_catch(j, y) * s.catch_weight_in(y, j, 0);
    Fates fates;
    for (int a = 0; a <= s.oldest; ++a) {
      fates.caught.push_back(at_pulse[a] * (a > 0 ? f_adult * s.selectivity(j, a) : f_juvenile));
      fates.left.push_back((at_pulse[a] - fates.caught[a]) *
                           exp(-mortality(y, a) * (1 - s.pulse[a > 0 ? 1 : 0])));
    }
    return fates;
  }

  // The fish of year y grow on from the November of year y - 1. The bycatch is taken first.
  Fates fish_by_quarter(int y) {
    Fates fates{std::vector<Type>(n_age, Type(0)), {}};
    std::vector<Type>& alive = fates.left;
    for (int a = 0; a < n_age; ++a) {
      alive.push_back(numbers(0, a));
    }
    const auto live_an_eighth = [&] {
      for (int a = 0; a < n_age; ++a) {
        alive[a] *= exp(-mortality(y, a) / 8);
      }
    };
    for (int quarter = 0; quarter < 4; ++quarter) {
      const int step = 4 * (y - 1) + quarter;
      const double time = (quarter + 0.5) / 4;
      live_an_eighth();
      take(kBycatch, step, time, fates);
      quarters[step] = {step, time, alive};
      take(kDirected, step, time, fates);
      live_an_eighth();
    }
    return fates;
  }

  void take(Gear gear, int step, double time, Fates& fates) {
    const int y = step / 4 + 1;
    if (s.quarterly_catch(step, gear) == 0) {
      return;
    }
    const Selectivity<Type>& selectivity = pieces.gears.of(gear, step);
    Type exploitable = 0;
    for (int a = 0; a < n_age; ++a) {
      exploitable += fates.left[a] * selectivity.mass(pieces.growth, {y - 1, a, time});
    }
    const Type f = fished_share(s.quarterly_catch(step, gear) / exploitable, y);
    catch_mass(0, y) += f * exploitable;
    adult_catch(0, y) += gear == kDirected ? f * exploitable : Type(0);
    for (int a = 0; a < n_age; ++a) {
      const Type caught = fates.left[a] * f * selectivity.share(pieces.growth, {y - 1, a, time});
      fates.caught[a] += caught;
      fates.left[a] -= caught;
      juvenile_catch(0, y) += gear == kBycatch ? caught : Type(0);
    }
  }

  void move(Type age1) {
    for (int a = 1; a <= s.oldest; ++a) {
      const Type moving = numbers(0, a) * age1 * (a == 1 ? Type(1) : p("phi"));
      numbers(0, a) -= moving;
      numbers(1, a) += moving;
    }
  }

  void spawn(int y) {
    for (int j = 0; j < n_stock; ++j) {
      for (int a = 1; a <= s.oldest; ++a) {
        biomass(j, y) += numbers(j, a) * weight_in(y, j, a);
        ssb(j, y) += numbers(j, a) * mature_weight_in(y, j, a);
      }
      // No survey sees south recruits, so they sample best relative to their curve's
      // height at a typical spawning biomass. The posterior is the same.
      const Type offset = j == 1 ? curves[j].log_mean(Type(200), 0.25) : Type(0);
      const bool is_free = y == 0 && s.free_start_recruits;
      recruits(j, y) = is_free ? p("start_0", j) : exp(offset + p("log_recruits", j * n_year + y));
      numbers(j, 0) = recruits(j, y);
      biomass(j, y) += numbers(j, 0) * weight_in(y, j, 0);
    }
    novembers.push_back(numbers);
  }

  void observe_surveys() {
    const Input in = pieces.in.part("indices");
    const std::vector<int> kind = in.wholes("kind");  // November, recruit, egg production
    const std::vector<int> stock = in.wholes("stock");
    const matrix<double> terms = in.table("variance");  // most, intercept, slope, phi^2
    const Type k_november = exp(p("log_k_november"));
    const std::vector<const matrix<Type>*> seen = {&biomass, &recruits_may, &ssb};
    const std::vector<Type> bias = {k_november, k_november * p("recruit_coverage"), Type(1)};
    const std::vector<Type> extra = {p("lambda2_november"), p("lambda2_recruit"), Type(0)};
    for (int i = 0; i < count(kind); ++i) {
      const Type abundance = (*seen[kind[i]])(stock[i], pieces.indices.year[i]);
      // A reported CV comes as a regression with no slope.
      Type sampling = terms(i, 1);
      if (terms(i, 2) > 0) {
        sampling = exp(smaller(Type(log(terms(i, 0))), log(sampling + terms(i, 2) / abundance),
                               pieces.rounding));
      }
      pieces.indices.observe(i, bias[kind[i]] * abundance, sampling + terms(i, 3) + extra[kind[i]],
                             pieces.misfit);
    }
  }

  Type share_aged_1(int y) const {
    return novembers[y](0, 1) / (novembers[y].row(0).sum() - novembers[y](0, 0));
  }

  void observe_age1() {
    const matrix<double> seen = pieces.in.table("age1");  // year, proportion, sample size
    for (int i = 0; i < seen.rows(); ++i) {
      const Type fitted = share_aged_1(static_cast<int>(seen(i, 0)));
      pieces.misfit.add("proportion_age1", -seen(i, 2) * (seen(i, 1) * log(fitted) +
                                                          (1 - seen(i, 1)) * log(1 - fitted)));
    }
  }

  void observe_recruits(int j) {
    Recruitments<Type> series(p("s_cor"), true);
    for (int y = s.free_start_recruits ? 1 : 0; y < n_year; ++y) {
      const bool at_peak = s.at_peak(j, y);
      const Type log_mean = at_peak && s.has_peak_level
                                ? p("log_peak")
                                : curves[j].log_mean(ssb(j, y), pieces.rounding);
      series.observe(log(recruits(j, y)), log_mean, p(at_peak ? "sigma_peak" : "sigma_r"),
                     pieces.misfit);
    }
  }

  // Means by age over the last five years, and for the catch over their two middle quarters (OMP-17
  // Table A1): weight, mature weight, and the share and the mass that the fleet selects. At age 0
  // that fleet is the bycatch.
  void report_recent_biology(objective_function<Type>* tmb) {
    matrix<Type> recent(4, n_age);
    recent.setZero();
    for (int a = 0; a < n_age; ++a) {
      for (int y = n_year - 5; y < n_year; ++y) {
        recent(0, a) += weight_in(y, 0, a) / 5;
        recent(1, a) += mature_weight_in(y, 0, a) / 5;
        for (const int quarter : {1, 2}) {
          const Fish fish{y - 1, a, (quarter + 0.5) / 4};
          const auto& gear = pieces.gears.of(a == 0 ? kBycatch : kDirected, 4 * (y - 1) + quarter);
          recent(2, a) += gear.share(pieces.growth, fish) / 10;
          recent(3, a) += gear.mass(pieces.growth, fish) / 10;
        }
      }
    }
    REPORT(recent);
  }

  Pieces<Type>& pieces;
  const Parameters<Type>& p;
  Species s;
  int n_stock, n_year, n_age = 6;
  std::vector<Curve<Type>> curves;
  matrix<Type> numbers;  // component by age
  std::vector<matrix<Type>> novembers;
  std::vector<Encounter<Type>> quarters;  // what the directed fleet meets
  matrix<Type> biomass, ssb, recruits, recruits_may, adult_catch, juvenile_catch, catch_mass,
      natural_loss;
};
