// The limits that follow from the two answers of a user's procedure. Simulation and advice both
// come here.
#pragma once

#include "model.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

struct UserRule {
  const Records::Answers& given;
  const Limits<double>& announced;
  Rows rows;

  void january(const Seen& /*seen*/, Decision& d) const {
    const Limit none = {lanes(kUnknown), lanes(kUnknown)};
    d.tac_initial = settled(rows, announced.tac_initial, given.tac, none);
    d.f_initial = settled(rows, announced.f_initial, given.f, none);
  }

  // The year keeps the kind of limit that it opened with.
  void mid_year(Decision& d) const {
    const bool by_tac = __builtin_isnan(d.tac_initial.value[0]) == 0;
    d.tac = by_tac ? settled(rows, announced.tac, given.tac, d.tac_initial) : d.tac_initial;
    d.f = by_tac ? d.f_initial : settled(rows, announced.f, given.f, d.f_initial);
  }
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
