// Runs the stocks' own steps on a given history, to show that an assessment and the engine have
// the same dynamics.
#pragma once

#include "pulse.h"

namespace pelagic::PELAGIC_WIDTH {

// A matrix of draws by years each: adult catch in tonnage, juvenile catch and recruits in numbers,
// and the age-1 movement.
#define PELAGIC_PAST(X) X(adult_catch) X(catch_0) X(recruits) X(move)
PELAGIC_RECORD(Past, PELAGIC_PAST);

// The first of the years is that of the stocks' opening numbers.
inline void retrace(const Input& model, const Input& history, int n_years, Outputs& out) {
  const int n_draws = model.whole("n_draws");
  const double max_harvest = model["settings"].number("max_harvest");
  const std::int64_t n = static_cast<std::int64_t>(n_draws) * n_years;
  const std::size_t n_stocks = model["stocks"].items.size();
  std::vector<StockModel> models;
  std::vector<Past<Column>> past(n_stocks);
  std::vector<Output> biomass(n_stocks);
  for (std::size_t j = 0; j < n_stocks; ++j) {
    models.emplace_back(model["stocks"].items[j], n_draws);
    history.items.at(j).read_columns(past[j], n);
    biomass[j] = out.add("biomass", std::to_string(j), n, true);
  }
  std::vector<AgedStock<kMostAges>> stocks(n_stocks);
  for (int block = 0; block < n_blocks(n_draws); ++block) {
    Rows rows = block_rows(block, n_draws);
    for (int y = 0; y < n_years; ++y, rows.first += n_draws) {
      for (std::size_t j = 0; j < n_stocks; ++j) {
        auto& s = stocks[j];
        if (y == 0) {
          s.load(models[j], {block * kLanes, n_draws});
          continue;
        }
        catch_adults(rows.read(past[j].adult_catch), max_harvest, s);
        s.age[0].caught = cap_juveniles(rows.read(past[j].catch_0), max_harvest, s);
        survive_pulse(s);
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
      }
    }
  }
}

}  // namespace pelagic::PELAGIC_WIDTH
