// What a fleet or a survey takes of the fish that it meets, by age or by length.
#pragma once

#include "growth.h"

// In the order of selectivity_forms in R/assessment-selectivity.R.
enum SelectivityForm { kFlat, kLogistic, kDome, kByAge, kHumpAndLogistic };

template <class Type>
class Selectivity {
 public:
  Selectivity(Input in, const Parameters<Type>& p, const Growth<Type>& growth)
      : by_length(in.flag("by_length")), form(in.whole("form")) {
    for (const int place : in.wholes("places")) {
      values.push_back(p.at(place));
    }
    const std::vector<int> is_met = in.wholes("is_met");
    for (int age = 0; age < count(is_met); ++age) {
      at_age.push_back(is_met[age] == 0 ? Type(0) : by_length ? Type(1) : height(age));
    }
    const double longest = in.number("longest");
    for (const double length : growth.middles) {
      at_length.push_back(length > longest ? Type(0) : by_length ? height(length) : Type(1));
    }
  }

  Type share(Growth<Type>& growth, Fish fish) const {
    if (!by_length) {
      return at_age[fish.age];
    }
    return at_age[fish.age] * growth.mean_of(fish, [&](int bin) { return at_length[bin]; });
  }

  // The grams that are taken for each fish that is met, from the weights at length.
  Type mass(Growth<Type>& growth, Fish fish) const {
    return at_age[fish.age] * growth.mean_of(fish, [&](int bin) {
      return at_length[bin] * growth.weight(fish.year, bin);
    });
  }

  std::vector<Type> at_age, at_length;

 private:
  Type height(double x) const {
    const auto rise = [&] { return invlogit((x - values[0]) / values[1]); };
    const auto bell = [&](Type peak, Type width) {
      return exp(-0.5 * (x - peak) * (x - peak) / (width * width));
    };
    switch (form) {
      case kLogistic:
        return rise();
      case kDome:
        return bell(values[0], CppAD::CondExpLt(Type(x), values[0], values[1], values[2]));
      case kByAge:
        return values[static_cast<int>(x)];
      case kHumpAndLogistic:  // small fish are taken from those that the logistic part leaves
        return rise() + (1 - rise()) * values[2] * bell(values[3], values[4]);
      default:
        return 1;
    }
  }

  bool by_length;
  int form;
  std::vector<Type> values;
};

// Every curve of a model, and which one each fleet and survey has in each season of each year.
template <class Type>
struct Gears {
  Gears(Input in, const Parameters<Type>& p, const Growth<Type>& growth)
      : schedule(in.table("schedule")) {
    for (const Input& curve : in.parts("curves")) {
      curves.emplace_back(curve, p, growth);
    }
  }

  // A `step` counts the seasons of all years.
  const Selectivity<Type>& of(int gear, int step) const {
    return curves[static_cast<int>(schedule(step, gear))];
  }

  std::vector<Selectivity<Type>> curves;
  matrix<double> schedule;
};
