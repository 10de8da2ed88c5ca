// Mean stock-recruit curves (assessment paper, Table 1), and the scatter of recruits about them.
#pragma once

#include "likelihoods.h"

enum CurveKind { kHockeyStick, kBevertonHolt, kRicker, kModifiedRicker };

template <class Type>
struct Curve {
  // `per_recruit` is the unfished biomass of one recruit. A hockey stick's `corner` is a share of
  // the unfished biomass, and it has no steepness.
  Curve(int curve, Type unfished, Type per_recruit, Type steepness, Type corner, Type shape)
      : kind(curve), unfished_recruits(unfished), c(kind == kModifiedRicker ? shape : Type(1)) {
    const Type& h = steepness;
    const Type capacity = unfished * per_recruit;
    if (kind == kHockeyStick) {
      a = unfished;
      b = corner * capacity;
    } else if (kind == kBevertonHolt) {
      a = 4 * h / (5 * h - 1) * unfished;
      b = capacity * (1 - h) / (5 * h - 1);
    } else {
      const Type at_capacity = log(h / 0.2) / (1 - pow(Type(0.2), c));
      b = at_capacity / pow(capacity, c);
      log_a = at_capacity - log(per_recruit);
      a = exp(log_a);
    }
  }

  Type log_mean(Type ssb, double rounding) const {
    if (kind == kHockeyStick) {
      return log(a) + smaller(Type(0), log(ssb / b), rounding);
    }
    if (kind == kBevertonHolt) {
      return log(a * ssb / (b + ssb));
    }
    return log_a + log(ssb) - b * pow(ssb, c);
  }

  int kind;
  Type unfished_recruits, c, a = 0, log_a = 0, b = 0;
};

// Takes one stock's recruitments in order. Their residuals follow the projection's autoregression.
template <class Type>
class Recruitments {
 public:
  // The curve gives the mean of recruitment, or else its median.
  Recruitments(Type correlation, bool about_mean) : series(correlation), is_mean(about_mean) {}

  // Returns the residual, in standard deviations.
  Type observe(Type log_recruits, Type log_curve, Type sigma, Misfit<Type>& misfit) {
    const Type residual = (log_recruits - log_curve) / sigma + (is_mean ? sigma / 2 : Type(0));
    misfit.add("prior_recruitment", log(sigma) + series.next_nll(residual));
    return residual;
  }

 private:
  Autoregression<Type> series;
  bool is_mean;
};
