// The built-in procedures' two decisions a year. Simulation and advice both come here.
#pragma once

#include "../run/trace.h"
#include "model.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// The limits, in the order of their record.
enum class Explained : int { kTacInitial, kTac, kFInitial, kF };

// `Announced` holds Limits of numbers (a simulated year) or of lanes (rows of advice).
class ControlRule {
 public:
  ControlRule(const Procedure& procedure, const Trace& trace) : p_(procedure), trace_(trace) {}

  // An announced limit also decides whether the year has a TAC or an F.
  template <class Announced>
  PELAGIC_STAGE void january(const Seen& seen, const Announced& announced, Decision& d) const {
    const Limit none = {lanes(kUnknown), lanes(kUnknown)};
    const Limit own = p_.ramp.n > 0 ? ramp(seen) : limit(p_.tac, SetBy::kConstant);
    d.tac_initial = p_.sets_f ? none : limit_if_less(-1.0, announced.f_initial, none, own);
    d.f_initial = p_.sets_f ? limit_if_less(-1.0, announced.tac_initial, none, own) : none;
    honour(d.tac_initial, announced.tac_initial);
    honour(d.f_initial, announced.f_initial);
  }

  template <class Announced>
  PELAGIC_STAGE void mid_year(const Seen& seen, const Announced& announced, Decision& d) const {
    d.tac = revised(d.tac_initial, seen, trace_.of(Explained::kTac));
    d.f = revised(d.f_initial, seen, trace_.of(Explained::kF));
    honour(d.tac, announced.tac);
    honour(d.f, announced.f);
  }

 private:
  // A closure overrides the limits on change, and they do not hold after one.
  Limit ramp(const Seen& seen) const {
    const Lanes& previous = p_.sets_f ? seen.previous_f : seen.previous_tac;
    const Lanes formula = p_.ramp.at(seen.biomass);
    const auto bound = [&](bool is_set, double factor) {
      return if_less(0.0, previous, Lanes(previous * (is_set ? factor : kIdle)), kIdle);
    };
    const Lanes lower = bound(p_.max_decrease < 1, 1 - p_.max_decrease);
    const Lanes upper = bound(__builtin_isinf(p_.max_increase) == 0, 1 + p_.max_increase);
    const double opens = p_.ramp.x[0];
    if (trace_) {
      const Trace trace = trace_.of(p_.sets_f ? Explained::kFInitial : Explained::kTacInitial);
      trace(SetBy::kClosed, if_less(seen.biomass, opens, 0.0, kIdle));
      trace(SetBy::kFormula, if_less(seen.biomass, opens, kIdle, formula));
      trace(SetBy::kMaxDecrease, if_less(seen.biomass, opens, kIdle, lower));
      trace(SetBy::kMaxIncrease, if_less(seen.biomass, opens, kIdle, upper));
    }
    const Limit usual =
        at_most(at_least(limit(formula, SetBy::kFormula), limit(lower, SetBy::kMaxDecrease)),
                limit(upper, SetBy::kMaxIncrease));
    return limit_if_less(seen.biomass, opens, limit(0.0, SetBy::kClosed), usual);
  }

  Limit revised(const Limit& initial, const Seen& seen, const Trace& trace) const {
    if (p_.revision.n == 0) {
      return initial;
    }
    const Lanes factor = p_.revision.at(seen.recruits);
    const Lanes formula = initial.value * factor;
    trace(SetBy::kFactor, factor);
    trace(SetBy::kFormula, formula);
    return limit_if_less(0.0, initial.value, limit(formula, SetBy::kFormula), initial);
  }

  const Procedure& p_;
  Trace trace_;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
