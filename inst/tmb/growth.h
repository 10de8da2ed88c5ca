// Von Bertalanffy growth through the lengths at two ages, with a normal spread of length at age.
// A cohort that was spawned late is, at any date, younger by its deviation in t0.
#pragma once

#include <map>
#include <tuple>

#include "parameters.h"

// An age class at a `time`, which is a fraction of its `year`.
struct Fish {
  int year, age;
  double time;
};

template <class Type>
class Growth {
 public:
  // A model with no lengths has an empty list.
  Growth(Input in, const Parameters<Type>& p, Misfit<Type>& misfit) {
    if (!in.has("edges")) {
      return;
    }
    edges = in.numbers("edges");
    middles = in.numbers("middles");
    weight = in.table("weight");
    maturity = in.table("maturity");
    youngest = in.whole("youngest");
    oldest_varying = in.whole("oldest_varying");
    spread = p.all("length_sd");
    rate = p("growth_rate");
    young_age = in.number("young_age");
    young_length = p("length_young");
    const double span = in.number("old_age") - young_age;
    gain = (p("length_old") - young_length) / (std::isfinite(span) ? 1 - exp(-rate * span) : 1);
    if (oldest_varying >= 0) {
      Autoregression<Type> cohorts(p("t0_cor"));
      for (const Type& deviation : p.all("t0")) {
        misfit.add("prior_growth", cohorts.next_nll(deviation));
        delay.push_back(deviation * p("t0_sd"));
      }
    }
  }

  Type mean_length(Fish fish) const {
    const Type age = fish.age + fish.time - (cohort(fish) < 0 ? Type(0) : delay[cohort(fish)]);
    return young_length + gain * (1 - exp(-rate * (age - young_age)));
  }

  // The last value holds for all older fish.
  Type length_sd(int age) const {
    return spread[std::min(std::max(age - youngest, 0), count(spread) - 1)];
  }

  // The share of the fish in each bin. The first and last bins are open.
  const std::vector<Type>& key(Fish fish) {
    std::vector<Type>& shares = keys[std::make_tuple(cohort(fish), fish.age, fish.time)];
    if (shares.empty()) {
      const Type mean = mean_length(fish);
      const Type precision = 1 / length_sd(fish.age);
      Type below = 0;
      for (const double edge : edges) {
        const Type up_to = pnorm((edge - mean) * precision);
        shares.push_back(up_to - below);
        below = up_to;
      }
      shares.push_back(1 - below);
    }
    return shares;
  }

  // The mean over these fish of `value(bin)`.
  template <class Value>
  Type mean_of(Fish fish, Value value) {
    const std::vector<Type>& shares = key(fish);
    Type total = 0;
    for (int bin = 0; bin < count(shares); ++bin) {
      total += shares[bin] * value(bin);
    }
    return total;
  }

  Type mean_weight(Fish fish) {
    return mean_of(fish, [&](int bin) { return weight(fish.year, bin); });
  }
  Type mature_share(Fish fish) {
    return mean_of(fish, [&](int bin) { return maturity(fish.year, bin); });
  }
  Type mature_weight(Fish fish) {
    return mean_of(fish,
                   [&](int bin) { return weight(fish.year, bin) * maturity(fish.year, bin); });
  }

  std::vector<double> middles;
  matrix<double> weight, maturity;  // year by bin

 private:
  // Negative for fish so old that their date of birth no longer shows in their length.
  int cohort(Fish fish) const {
    return fish.age > oldest_varying ? -1 : fish.year - fish.age + oldest_varying;
  }

  std::vector<double> edges;
  std::vector<Type> spread, delay;
  Type rate = 0, young_length = 0, gain = 0;
  double young_age = 0;
  int youngest = 0, oldest_varying = -1;
  std::map<std::tuple<int, int, double>, std::vector<Type>> keys;
};
