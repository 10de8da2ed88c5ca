// The negative log posterior by its parts, and the distributions that go into it.
#pragma once

#include "inputs.h"

template <class Type>
struct Misfit {
  explicit Misfit(Input names) : parts(names), nll(Rf_length(names.list)) { nll.setZero(); }
  void add(int part, Type value) { nll(part) += value; }
  void add(const char* part, Type value) { add(parts.whole(part), value); }

  Input parts;
  vector<Type> nll;
};

template <class Type>
Type normal_nll(Type x, Type mean, Type sd) {
  return -dnorm(x, mean, sd, true);
}

// Standard normal values, each correlated with the one before (OMP-17 A.5).
template <class Type>
class Autoregression {
 public:
  explicit Autoregression(Type serial) : correlation(serial), fresh(sqrt(1 - serial * serial)) {}

  Type next_nll(Type value) {
    const Type nll = normal_nll(value, correlation * before, is_first ? Type(1) : fresh);
    before = value;
    is_first = false;
    return nll;
  }

 private:
  Type correlation, fresh, before = 0;
  bool is_first = true;
};

// A catch that the stock could not have given counts as a lognormal error of 10%.
template <class Type>
Type shortfall_nll(Type log_excess) {
  return log_excess * log_excess * (0.5 / (0.1 * 0.1));
}

// Estimates of abundance with lognormal errors. One that is not fitted is only predicted.
template <class Type>
struct Indices {
  explicit Indices(Input in)
      : value(in.numbers("value")),
        year(in.wholes("year")),
        part(in.wholes("part")),
        is_fitted(in.wholes("is_fitted")),
        predicted(count(value)),
        sd(count(value)) {}

  void observe(int i, Type expected, Type variance, Misfit<Type>& misfit) {
    predicted(i) = expected;
    sd(i) = sqrt(variance);
    if (is_fitted[i] == 1) {
      misfit.add(part[i], normal_nll(Type(log(value[i])), log(expected), sd(i)));
    }
  }

  std::vector<double> value;
  std::vector<int> year, part, is_fitted;
  vector<Type> predicted, sd;
};
