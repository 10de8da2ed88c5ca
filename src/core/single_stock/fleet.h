// How the fleet turns a TAC or an F into catches, before and after the recruit survey.
#pragma once

#include "../stock/baranov.h"
#include "model.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

struct FishedStock : AgedStock<kMostAges>, Season<Lanes> {};

// A view of one block that goes out for a `tac` or an `f`, from the time `from` to the time `to`.
struct Fleet {
  const Model& model;
  FishedStock& stock;
  Lanes tac, f;
  double from, to;

  PELAGIC_STAGE void fish_period() const {
    if (!model.is_pulse()) {  // at the steady rate that would reach the limit by the year's end
      const double left = 1 - from;
      harvest(f * left, lanes(model.max_f * left), left, (to - from) / left);
    } else if (model.pulse_time >= to) {
      fish(lanes(0), to - from, stock);
    } else {  // after the pulse, what a revision adds is taken at once
      const double when = std::max(model.pulse_time, from);
      fish(lanes(0), when - from, stock);
      harvest((f - stock.f).max(0.0), model.max_f - stock.f, 0, 1);
      fish(lanes(0), to - when, stock);
    }
  }

 private:
  // Plans the fishing of `span` years, up to the mortality `most`, and does a `share` of it.
  void harvest(const Lanes& wanted_f, const Lanes& most, double span, double share) const {
    const bool by_tac = __builtin_isnan(tac[0]) == 0;
    const Lanes wanted = tac - stock.landed;
    const Lanes planned = by_tac ? f_for_catch(wanted, most, span, stock) : wanted_f.min(most);
    stock.f += planned * share;
    stock.landed += fish(planned * share, span * share, stock);
    if (!by_tac) {
      stock.harvest_capped = if_less(model.max_f, f, 1.0, stock.harvest_capped);
    } else if (share == 1) {  // a TAC that is met is met exactly
      const Lanes slack = 1e-10 * tac;
      stock.harvest_capped = if_less(stock.landed, Lanes(tac - slack), 1.0, 0.0);
      stock.landed = if_less((stock.landed - tac).abs(), slack, tac, stock.landed);
    }
  }
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
