// How two sardine components mix and share a TAC.
#pragma once

#include "luck.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

// The proportion of west 1-year-olds that move, given last November's biomass (OMP-17 A.3).
inline Lanes movement(const Model& model, const State& state, const Luck& luck) {
  if (!model.move_by_biomass) {
    return luck.movement;
  }
  const Settings<double>& s = model.settings;
  const Lanes south_to_west =
      state.stocks[kSouth].biomass / state.stocks[kWest].biomass.max(kNothing);
  return shift_odds(
      state.sardine.movement_limit * (1 - exponential(-s.movement_rate * south_to_west)),
      luck.movement);
}

// The share of a one-area TAC caught in the west (catch-share paper, equations 1 and 2).
PELAGIC_STAGE inline Lanes west_share(const Model& model, const SardineValues<Lanes>& p,
                                      const Lanes& west_biomass, const Lanes& tac,
                                      const Luck& luck) {
  const Lanes expected = p.g1 * (1 - exponential(-p.g2 * west_biomass / tac.max(kNothing)));
  if (model.logit_share) {
    return shift_odds(expected, luck.west_share);
  }
  const Lanes sd = square_root(expected * (1 - expected) / model.settings.west_share_n);
  return (expected + luck.west_share * sd).max(0.0).min(1.0);
}

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
