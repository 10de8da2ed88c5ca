// Each replicate's performance, added up as the years go by.
#pragma once

#include <limits>

#include "tables.h"

namespace pelagic::PELAGIC_WIDTH {

class StockPerformance {
 public:
  StockPerformance() {
    Tally<Lanes>::each(Zero(), tally_);
    tally_.lowest_measure = tally_.lowest_biomass = lanes(std::numeric_limits<double>::infinity());
  }

  void add(const Lanes& measure, const Lanes& threshold, const Lanes& biomass,
           const Lanes& directed_catch, const Lanes& bycatch, bool is_first) {
    tally_.years_below += if_less(measure, threshold, 1.0, 0.0);
    tally_.lowest_measure = tally_.lowest_measure.min(measure);
    tally_.lowest_biomass = tally_.lowest_biomass.min(biomass);
    tally_.final_measure = measure;
    tally_.final_biomass = biomass;
    tally_.directed_catch += directed_catch;
    tally_.bycatch += bycatch;
    if (!is_first) {
      tally_.variation += (directed_catch - last_catch_).abs();
    }
    last_catch_ = directed_catch;
  }

  const Tally<Lanes>& tally() const { return tally_; }

 private:
  Tally<Lanes> tally_;
  Lanes last_catch_ = lanes(0);
};

class Performance {
 public:
  explicit Performance(int n_stocks) : n_stocks_(n_stocks) { Events<Lanes>::each(Zero(), events_); }

  void add(const Parameters& p, const Stocks& stocks, const Notes<Lanes>& notes) {
    for (int j = 0; j < n_stocks_; ++j) {
      const StockState& s = stocks[j];
      stock_[j].add(j == kAnchovy ? s.ssb : s.biomass, p.stock[j].threshold, s.biomass,
                    s.directed_catch, s.bycatch, is_first_);
    }
    if (n_stocks_ == kStocks) {
      const StockState& west = stocks[kWest];
      const StockState& south = stocks[kSouth];
      const Lanes total = west.biomass + south.biomass;
      stock_[kAllSardine].add(total, p.sardine.threshold, total,
                              west.directed_catch + south.directed_catch,
                              west.bycatch + south.bycatch, is_first_);
    }
    Events<Lanes>::each([](const char* /*name*/, Lanes& sum, const Lanes& x) { sum += x; }, events_,
                        notes);
    is_first_ = false;
  }

  void write(const Writer& writer, const Results& results) const {
    for (int j = 0; j < (n_stocks_ == kStocks ? kStocks + 1 : n_stocks_); ++j) {
      Tally<Lanes>::each(writer, stock_[j].tally(), results.tally[j]);
    }
    Events<Lanes>::each(writer, events_, results.events);
  }

 private:
  std::array<StockPerformance, kStocks + 1> stock_;
  Events<Lanes> events_;
  int n_stocks_;
  bool is_first_ = true;
};

}  // namespace pelagic::PELAGIC_WIDTH
