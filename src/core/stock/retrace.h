// Runs the stocks' own steps on a given history. This gives back the biomass that stored draws
// leave out, and shows that an assessment and the engine have the same dynamics.
#pragma once

#include "pulse.h"

namespace pelagic::PELAGIC_WIDTH {

// A matrix of draws by years each: adult catch in tonnage, juvenile catch and recruits in numbers,
// the age-1 movement, and 1 in a peak.
#define PELAGIC_PAST(X) X(adult_catch) X(catch_0) X(recruits) X(move) X(at_peak)
PELAGIC_RECORD(Past, PELAGIC_PAST);

// The first of the years is that of the stocks' opening numbers.
inline void retrace(const Input& model, const Input& history, int n_years, Outputs& out) {
  const int n_draws = model.whole("n_draws");
  const double max_harvest = model.number("max_harvest");
  const std::int64_t n = static_cast<std::int64_t>(n_draws) * n_years;
  const std::size_t n_stocks = model["stocks"].items.size();
  std::vector<StockModel> models;
  std::vector<Past<Column>> past(n_stocks);
  std::vector<Output> biomass(n_stocks);
  std::vector<Output> ssb(n_stocks);
  for (std::size_t j = 0; j < n_stocks; ++j) {
    models.emplace_back(model["stocks"].items[j], n_draws);
    history.items.at(j).read_columns(past[j], n);
    biomass[j] = out.add("biomass", std::to_string(j), n, true);
    ssb[j] = out.add("ssb", std::to_string(j), n, true);
  }
  std::vector<AgedStock<kMostAges>> stocks(n_stocks);
  for (int block = 0; block < n_blocks(n_draws); ++block) {
    const DrawReader read{block * kLanes, n_draws};
    Rows rows = block_rows(block, n_draws);
    for (int y = 0; y < n_years; ++y, rows.first += n_draws) {
      for (std::size_t j = 0; j < n_stocks; ++j) {
        auto& s = stocks[j];
        if (y == 0) {
          s.load(models[j], read);
        }
        if (!models[j].peak_age.empty()) {
          set_peak_weights(rows.read(past[j].at_peak), read, s);
        }
        if (y > 0) {
          catch_adults(rows.read(past[j].adult_catch), max_harvest, s);
          s.age[0].caught = cap_juveniles(rows.read(past[j].catch_0), max_harvest, s);
          survive_pulse(s);
        }
      }
      for (std::size_t j = 0; y > 0 && j < n_stocks; ++j) {
        if (models[j].moves_to >= 0) {
          emigrate(rows.read(past[j].move), stocks[j], stocks.at(models[j].moves_to));
        }
      }
      for (std::size_t j = 0; j < n_stocks; ++j) {
        weigh_adults(stocks[j]);
        add_recruits(rows.read(past[j].recruits), stocks[j]);
        rows.write(biomass[j], stocks[j].biomass);
        rows.write(ssb[j], stocks[j].ssb);
      }
    }
  }
}

}  // namespace pelagic::PELAGIC_WIDTH
