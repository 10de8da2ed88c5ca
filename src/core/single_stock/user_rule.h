// The limits that follow from the two answers of a user's procedure. Simulation and advice both
// come here.
#pragma once

#include "model.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

struct UserRule {
  const Records::Answers& given;
  const Limits<double>& announced;
  const Rows& rows;

  PELAGIC_STAGE void january(const Seen& /*seen*/, Decision& d) const {
    const Limit none = {lanes(kUnknown), lanes(kUnknown)};
    settle(rows, d.tac_initial, announced.tac_initial, given.tac, none);
    settle(rows, d.f_initial, announced.f_initial, given.f, none);
  }

  // The year keeps the kind of limit that it opened with.
  PELAGIC_STAGE void mid_year(Decision& d) const {
    const bool by_tac = __builtin_isnan(d.tac_initial.value[0]) == 0;
    settle(rows, d.tac, by_tac ? announced.tac : kUnknown, given.tac, d.tac_initial);
    settle(rows, d.f, by_tac ? kUnknown : announced.f, given.f, d.f_initial);
  }
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
