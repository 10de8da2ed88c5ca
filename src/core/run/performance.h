// Each replicate's performance over one period, added up as the years go by.
#pragma once

#include <limits>

#include "../base/lanes.h"

namespace pelagic::PELAGIC_WIDTH {

// One replicate's performance. `measure` is the biomass that risk is about.
// clang-format off
#define PELAGIC_TALLY(X) \
  X(years_below) X(lowest_measure) X(final_measure) X(lowest_biomass) X(final_biomass) \
  X(directed_catch) X(bycatch) X(variation) X(longest_below)
PELAGIC_RECORD(Tally, PELAGIC_TALLY);

// One year of a stock or a total, as a user's statistic is given it.
#define PELAGIC_OUTCOME(X) \
  X(biomass) X(ssb) X(recruits) X(survey_biomass) X(total_catch) X(directed_catch) X(bycatch) \
  X(tac) X(f)
PELAGIC_RECORD(Outcome, PELAGIC_OUTCOME);
// clang-format on

// The years below the threshold are the bits of a number, the earliest lowest, and this many to a
// column. R's integers hold them.
constexpr int kYearsInMask = 30;

// One stock's tally over one period: what it is to count, and where it is written.
struct TallyColumns : Tally<Output> {
  TallyColumns(const Input& in, int n_draws, Outputs& out, const std::string& table, std::int64_t n,
               int n_years)
      : Tally<Output>(),
        place(in.whole("place")),
        is_of_ssb(in.flag("is_of_ssb")),
        threshold(in["threshold"].column(n_draws)),
        low_tac(in.number("low_tac")) {
    out.add_all(table, *this, n, true);
    for (int i = 0; i * kYearsInMask < n_years; ++i) {
      masks.push_back(out.add(table, "below_" + std::to_string(i + 1), n, true));
    }
    if (__builtin_isnan(low_tac) == 0) {
      years_low_tac = out.add(table, "years_low_tac", n, true);
    }
    for (int i = 0; i < n_years && in.flag("keeps_years"); ++i) {
      by_year.push_back(out.add(table, "measure_" + std::to_string(i + 1), n, true));
    }
    for (int i = 0; i < n_years && in.flag("keeps_catches"); ++i) {
      catches.push_back(out.add(table, "catch_" + std::to_string(i + 1), n, true));
    }
  }

  int place;         // among the stocks and totals that the fishery tallies, from 0
  bool is_of_ssb;    // whether the threshold is for spawning or for total biomass
  Column threshold;  // by draw
  double low_tac;    // the level below which a TAC is counted, or NaN
  std::vector<Output> masks;
  std::vector<Output> by_year;  // the biomass that the threshold is for, if that is wanted
  std::vector<Output> catches;  // by year too, if they are wanted
  Output years_low_tac = nullptr;
};

class Performance {
 public:
  void start(const TallyColumns& columns, Rows rows, const DrawReader& read) {
    columns_ = &columns;
    rows_ = rows;
    read("", threshold_, columns.threshold);
    Tally<Lanes>::each(Zero(), tally_);
    tally_.lowest_measure = tally_.lowest_biomass = lanes(std::numeric_limits<double>::infinity());
    spell_ = mask_ = low_tacs_ = lanes(0);
    years_ = 0;
  }

  void add(const Lanes& biomass, const Lanes& ssb, const Lanes& directed_catch,
           const Lanes& bycatch, const Lanes& tac) {
    const Lanes& measure = columns_->is_of_ssb ? ssb : biomass;
    const int bit = years_ % kYearsInMask;
    if (bit == 0 && years_ > 0) {
      write_mask();
      mask_.setZero();
    }
    const Lanes below = if_less(measure, threshold_, 1.0, 0.0);
    tally_.years_below += below;
    mask_ += below * static_cast<double>(1U << static_cast<unsigned>(bit));
    spell_ = (spell_ + 1) * below;
    tally_.longest_below = tally_.longest_below.max(spell_);
    tally_.lowest_measure = tally_.lowest_measure.min(measure);
    tally_.lowest_biomass = tally_.lowest_biomass.min(biomass);
    tally_.final_measure = measure;
    tally_.final_biomass = biomass;
    tally_.directed_catch += directed_catch;
    tally_.bycatch += bycatch;
    if (years_ > 0) {
      tally_.variation += (directed_catch - last_catch_).abs();
    }
    if (columns_->years_low_tac != nullptr) {
      low_tacs_ += if_less(tac, columns_->low_tac, 1.0, 0.0);
    }
    if (!columns_->by_year.empty()) {
      Writer{rows_}("", measure, columns_->by_year[years_]);
    }
    if (!columns_->catches.empty()) {
      Writer{rows_}("", directed_catch, columns_->catches[years_]);
    }
    last_catch_ = directed_catch;
    ++years_;
  }

  void close() const {
    Tally<Lanes>::each(Writer{rows_}, tally_, *columns_);
    write_mask();
    if (columns_->years_low_tac != nullptr) {
      Writer{rows_}("", low_tacs_, columns_->years_low_tac);
    }
  }

 private:
  void write_mask() const {
    Writer{rows_}("", mask_, columns_->masks[(years_ - 1) / kYearsInMask]);
  }

  Tally<Lanes> tally_;
  Lanes threshold_, last_catch_, mask_, low_tacs_;
  Lanes spell_;  // the years that the stock has now been below
  const TallyColumns* columns_;
  Rows rows_;
  int years_;
};

}  // namespace pelagic::PELAGIC_WIDTH
