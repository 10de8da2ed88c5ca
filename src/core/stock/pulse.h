// Catches that take a share of each age at its pulse, within the limit on what a fleet can take.
#pragma once

#include "stock.h"

namespace pelagic::PELAGIC_WIDTH {

// Takes `wanted` thousand tonnes from ages 1 and up by selectivity (OMP-17 A.7, A.8), and
// returns the tonnage that could be caught.
template <int kRoom>
Lanes catch_adults(const Lanes& wanted, double max_harvest, AgedStock<kRoom>& s) {
  Lanes selected = lanes(0);
  s.each_age(1, [&](Age& a) {
    a.caught = a.n * a.survival.before * a.selectivity;
    selected += a.caught * a.catch_weight;
  });
  const Lanes available = max_harvest * selected;
  Lanes taken = wanted.min(available);
  const Lanes f = ratio(taken, selected);
  s.each_age(1, [&](Age& a) { a.caught *= f; });
  s.harvest_capped = if_less(available, wanted, 1.0, s.harvest_capped);
  return taken;
}

// Caps numbers of age 0 at what the year's pulse allows.
template <int kRoom>
Lanes cap_juveniles(const Lanes& wanted, double max_harvest, AgedStock<kRoom>& s) {
  const Lanes available = max_harvest * s.age[0].n * s.age[0].survival.before;
  s.harvest_capped = if_less(available, wanted, 1.0, s.harvest_capped);
  return wanted.min(available);
}

}  // namespace pelagic::PELAGIC_WIDTH
