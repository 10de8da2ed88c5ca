// Fishing as a mortality that competes with the natural one (Baranov's equation). Throughout, `f`
// is the fishing mortality suffered at a selectivity of 1 while `span` times the natural mortality
// goes by. A span of 0 is a pulse.
#pragma once

#include "stock.h"

namespace pelagic::PELAGIC_WIDTH {

struct Deaths {
  template <class AtAge>
  Deaths(const AtAge& a, const Lanes& f, double span)
      : fishing(f * a.selectivity),
        total(fishing + span * a.m),
        survival(exponential(-total)),
        // The series keeps the digits that 1 - survival would lose.
        exposure(if_less(total, 0.01, factorial_series<1, 1, 7>(-total),
                         (1 - survival) / total.max(0.01))) {}

  // How fast the share that is caught rises with `fishing`.
  Lanes marginal() const { return exposure + ratio(fishing, total) * (survival - exposure); }

  Lanes fishing, total, survival;
  Lanes exposure;  // the mean share alive
};

// Steps the numbers on, adds to the catch at age, and returns the tonnage.
template <int kRoom>
PELAGIC_STAGE Lanes fish(const Lanes& f, double span, AgedStock<kRoom>& s) {
  Lanes tonnage = lanes(0);
  s.each_age(0, [&](Age& a) {
    const Deaths deaths(a, f, span);
    const Lanes caught = a.n * deaths.fishing * deaths.exposure;
    tonnage += caught * a.catch_weight;
    a.caught += caught;
    a.n *= deaths.survival;
  });
  return tonnage;
}

// The `f` that catches `wanted` thousand tonnes, or `most` if that is too little. Catch is concave
// in f, so Newton's steps from 0 rise to the answer. Each lane stops by itself, so that a replicate
// does not depend on its neighbours.
template <int kRoom>
PELAGIC_STAGE Lanes f_for_catch(const Lanes& wanted, const Lanes& most, double span,
                                AgedStock<kRoom>& s) {
  constexpr int kMostSteps = 100;
  constexpr double kClose = 1e-8;  // the error left is about the square of the last step
  Lanes f = lanes(0);
  Lanes moving = lanes(1);
  for (int i = 0; i < kMostSteps && moving.maxCoeff() > 0; ++i) {
    Lanes tonnage = lanes(0);
    Lanes slope = lanes(0);
    s.each_age(0, [&](const Age& a) {
      const Deaths d(a, f, span);
      const Lanes selected = a.n * a.catch_weight * a.selectivity;
      tonnage += selected * d.exposure;
      slope += selected * d.marginal();
    });
    const Lanes next = (f + ratio(wanted - f * tonnage, slope)).min(most).max(f);
    const Lanes step = next - f;
    f = if_less(0.0, moving, next, f);
    moving = if_less(kClose * f, step, moving, 0.0);
  }
  return f;
}

}  // namespace pelagic::PELAGIC_WIDTH
