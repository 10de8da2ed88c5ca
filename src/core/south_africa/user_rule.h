// The limits that follow from the two answers of a user's procedure. Simulation and advice both
// come here.
#pragma once

#include <limits>

#include "records.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

struct UserRule {
  const Records::Answers& given;
  const Limits<double>& announced;
  const Rows& rows;

  PELAGIC_STAGE void january(const Seen& seen, Decision& d) const {
    const Limit none = limit(0.0, SetBy::kUser);
    const Limit unlimited = limit(std::numeric_limits<double>::infinity(), SetBy::kUnlimited);
    settle(rows, d.sardine_tac_initial, announced.sardine_tac_initial, given.sardine_tac, none);
    settle(rows, d.anchovy_tac_initial, announced.anchovy_tac_initial, given.anchovy_tac_initial,
           none);
    settle(rows, d.sardine_tab_initial, announced.sardine_tab_initial, given.sardine_tab_initial,
           unlimited);
    hold_up(rows, "sardine_tab_initial", d.sardine_tab_initial.value, "adult_bycatch",
            seen.adult_tab_included);
    Notes<Lanes>::each(Zero(), d.notes);
    take_notes(d);
  }

  PELAGIC_STAGE void mid_year(Decision& d) const {
#define PELAGIC_REVISE(name, earlier)                                     \
  settle(rows, d.name, announced.name, given.name, unchanged(d.earlier)); \
  hold_up(rows, #name, d.name.value, #earlier, d.earlier.value)
    PELAGIC_REVISE(sardine_tac, sardine_tac_initial);
    PELAGIC_REVISE(anchovy_tac_revised, anchovy_tac_initial);
    PELAGIC_REVISE(anchovy_tac_final, anchovy_tac_revised);
    PELAGIC_REVISE(sardine_tab_revised, sardine_tab_initial);
    PELAGIC_REVISE(sardine_tab_final, sardine_tab_revised);
#undef PELAGIC_REVISE
    d.notes.additional_bycatch = additional_bycatch(d);
    take_notes(d);
  }

 private:
  // What the final TAB adds if the additional season opens, unless the user says otherwise. An
  // announced TAB is taken in any case.
  Lanes additional_bycatch(const Decision& d) const {
    const Lanes gap = d.sardine_tab_final.value - d.sardine_tab_revised.value;
    Lanes added = if_less(gap, std::numeric_limits<double>::infinity(), gap, 0.0);
    if (__builtin_isnan(announced.sardine_tab_final) == 0) {
      return added;
    }
    return users_or(rows, given.notes.additional_bycatch,
                    if_less(d.anchovy_tac_revised.value, d.anchovy_tac_final.value, added, 0.0));
  }

  void take_notes(Decision& d) const {
    const auto declare = [this](Column column, Lanes& x) {
      x = if_less(0.0, users_or(rows, column, x), 1.0, x);
    };
    d.notes.west_share = users_or(rows, given.notes.west_share, d.notes.west_share);
    declare(given.notes.sardine_exceptional, d.notes.sardine_exceptional);
    declare(given.notes.anchovy_exceptional, d.notes.anchovy_exceptional);
  }
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
