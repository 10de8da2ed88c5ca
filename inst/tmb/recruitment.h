// Mean stock-recruit curves (assessment paper, Table 1).
#pragma once

#include "parameters.h"

enum CurveKind { kHockeyStick, kBevertonHolt, kRicker, kModifiedRicker };

template <class Type>
struct Curve {
  Curve(int curve, const Parameters<Type>& p, int j, Type per_recruit) : kind(curve) {
    const Type h = p.steepness(j);
    c = kind == kModifiedRicker ? p.shape : Type(1);
    const Type capacity = p.capacity(j);
    unfished_recruits = capacity / per_recruit;
    if (kind == kHockeyStick) {
      a = exp(p.log_a(j));
      unfished_recruits = a;
      b = p.b_ratio(j) * a * per_recruit;
    } else if (kind == kBevertonHolt) {
      a = 4 * h / (5 * h - 1) * capacity / per_recruit;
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
  Type a, log_a, b, c, unfished_recruits;
};
