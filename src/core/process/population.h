// Numbers at age and their survival from one November to the next (OMP-17 A.1-A.3).
#pragma once

#include "../parameters.h"

namespace pelagic::PELAGIC_WIDTH {

using AtAge = std::array<Lanes, kAges>;

struct StockState : November<Lanes>, Season<Lanes> {
  AtAge numbers, caught;
};

using Stocks = std::array<StockState, kStocks>;

inline void start_stock(const StockModel& model, const DrawReader& read, StockState& s) {
  Season<Lanes>::each([](const char* /*name*/, Lanes& x) { x.setZero(); }, s);
  for (int a = 0; a < kAges; ++a) {
    read("", s.numbers[a], model.numbers[a]);
    s.caught[a].setZero();
  }
}

// Leaves age 0 to be replaced by the new recruits.
inline void survive(const StockParameters& p, StockState& s) {
  AtAge& n = s.numbers;
  const Lanes plus_group = p.adult.apply(n[p.oldest], s.caught[p.oldest]);
  for (int a = p.oldest; a > 1; --a) {
    n[a] = p.adult.apply(n[a - 1], s.caught[a - 1]);
  }
  n[p.oldest] += plus_group;
  n[1] = p.juvenile.apply(n[0], s.caught[0]);
}

inline void move_south(const Lanes& age1, const Lanes& phi, AtAge& west, AtAge& south) {
  for (int a = 1; a < kAges; ++a) {
    const Lanes moving = west[a] * (a == 1 ? age1 : Lanes(age1 * phi));
    west[a] -= moving;
    south[a] += moving;
  }
}

// Sets spawning biomass, and total biomass without the recruits.
inline void weigh_adults(const StockParameters& p, StockState& s) {
  Lanes biomass = lanes(0);
  Lanes ssb = lanes(0);
  for (int a = 1; a <= p.oldest; ++a) {
    const Lanes mass = s.numbers[a] * p.age[a].weight;
    biomass += mass;
    ssb += mass * p.age[a].maturity;
  }
  s.biomass = biomass;
  s.ssb = ssb;
}

inline void add_recruits(const StockParameters& p, const Lanes& recruits, StockState& s) {
  s.numbers[0] = recruits;
  s.biomass += recruits * p.age[0].weight;
}

}  // namespace pelagic::PELAGIC_WIDTH
