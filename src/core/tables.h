// Moves a block's lanes to and from the columns that R holds.
#pragma once

#include "process/population.h"
#include "rule/limit.h"

namespace pelagic::PELAGIC_WIDTH {

struct Writer {
  Rows rows;

  __attribute__((noinline)) void operator()(const char* /*name*/, const Lanes& x,
                                            Output column) const {
    rows.write(column, x);
  }
  void operator()(const char* name, const Limit& x, Output value, Output set_by) const {
    (*this)(name, x.value, value);
    (*this)(name, x.set_by, set_by);
  }
};

struct Reader {
  Rows rows;

  __attribute__((noinline)) void operator()(const char* /*name*/, Lanes& x, Column column) const {
    x = rows.read(column);
  }
  void operator()(const char* name, Limit& x, Column value, Column set_by) const {
    (*this)(name, x.value, value);
    (*this)(name, x.set_by, set_by);
  }
};

// With a Reader it fills `decision`; with a Writer, `table`.
template <class Transfer, class Lanewise>
void transfer_decision(const Transfer& transfer, Lanewise& decision, const DecisionTable& table) {
  Limits<Limit>::each(transfer, decision, table.limit, table.set_by);
  Notes<Lanes>::each(transfer, decision.notes, table.notes);
}

// The opening November has no season behind it.
inline void write_stock(const Writer& write, const StockState& stock, bool has_season,
                        const TrajectoryTable& table) {
  November<Lanes>::each(write, stock, table.november);
  for (int a = 0; a < kAges; ++a) {
    write("", stock.numbers[a], table.numbers[a]);
    if (has_season) {
      write("", stock.caught[a], table.caught[a]);
    }
  }
  if (has_season) {
    Season<Lanes>::each(write, stock, table.season);
  }
}

struct Zero {
  void operator()(const char* /*name*/, Lanes& x) const { x.setZero(); }
  void operator()(const char* /*name*/, Limit& x) const { x = limit(0.0, SetBy::kFormula); }
};

inline void clear(Decision& decision) {
  Limits<Limit>::each(Zero(), decision);
  Notes<Lanes>::each(Zero(), decision.notes);
}

}  // namespace pelagic::PELAGIC_WIDTH
