// The parameters, in the rows of R's table of them (see R/assessment-parameters.R).
#pragma once

#include "likelihoods.h"

template <class Type>
class Parameters {
 public:
  // One with a finite `lower` comes on the logit scale of its range, which may be a range of logs.
  Parameters(Input in, const vector<Type>& given, Misfit<Type>& misfit)
      : natural(given), places(in.part("places")) {
    const std::vector<double> lower = in.numbers("lower");
    const std::vector<double> upper = in.numbers("upper");
    const std::vector<double> prior_mean = in.numbers("prior_mean");
    const std::vector<double> prior_sd = in.numbers("prior_sd");
    const std::vector<int> is_log = in.wholes("is_log");
    const std::vector<int> part = in.wholes("part");
    for (int i = 0; i < count(lower); ++i) {
      Type& x = natural(i);
      if (std::isfinite(lower[i])) {
        jacobian -= logspace_add(Type(0), x) + logspace_add(Type(0), -x);
        x = lower[i] + (upper[i] - lower[i]) * invlogit(x);
        x = is_log[i] == 1 ? exp(x) : x;
      }
      if (prior_sd[i] > 0) {
        misfit.add(part[i],
                   normal_nll(is_log[i] == 1 ? log(x) : x, Type(prior_mean[i]), Type(prior_sd[i])));
      }
    }
  }

  Type at(int place) const { return natural(place); }
  Type operator()(const char* name, int i = 0) const {
    return at(static_cast<int>(REAL(places[name])[i]));
  }
  std::vector<Type> all(const char* name) const {
    std::vector<Type> values;
    for (const int place : places.wholes(name)) {
      values.push_back(at(place));
    }
    return values;
  }

  vector<Type> natural;
  Type jacobian = 0;

 private:
  Input places;
};
