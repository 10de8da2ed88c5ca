// Runs the projection's own steps on a given history, to show that the assessment and the
// engine have the same dynamics.
#pragma once

#include "process/catch.h"

namespace pelagic::PELAGIC_WIDTH {

inline void retrace_block(const Model& model, const std::array<Past, kStocks>& past, int n_years,
                          int block) {
  const DrawReader read{block * kLanes, model.n_draws};
  const double max_harvest = model.settings.max_harvest;
  Parameters p;
  p.load(model, read);
  Stocks stocks;
  for (int j = 0; j < model.n_stocks; ++j) {
    start_stock(model.stock[j], read, stocks[j]);
  }
  for (int y = 0; y < n_years; ++y) {
    Rows rows = block_rows(block, model.n_draws);
    rows.first += static_cast<std::int64_t>(y) * model.n_draws;
    for (int j = 0; y > 0 && j < model.n_stocks; ++j) {
      const Lanes juveniles = rows.read(past[j].catch_0) * p.stock[j].age[0].catch_weight;
      catch_adults(p.stock[j], rows.read(past[j].adult_catch), max_harvest, stocks[j]);
      catch_juveniles(p.stock[j], juveniles, lanes(0), max_harvest, stocks[j]);
      survive(p.stock[j], stocks[j]);
    }
    if (y > 0 && model.n_stocks == kStocks) {
      move_south(rows.read(past[kWest].move), p.sardine.phi, stocks[kWest].numbers,
                 stocks[kSouth].numbers);
    }
    for (int j = 0; j < model.n_stocks; ++j) {
      weigh_adults(p.stock[j], stocks[j]);
      add_recruits(p.stock[j], rows.read(past[j].recruits), stocks[j]);
      rows.write(past[j].biomass, stocks[j].biomass);
    }
  }
}

inline void retrace(const Model& model, const std::array<Past, kStocks>& past, int n_years) {
  for (int block = 0; block < n_blocks(model.n_draws); ++block) {
    retrace_block(model, past, n_years, block);
  }
}

}  // namespace pelagic::PELAGIC_WIDTH
