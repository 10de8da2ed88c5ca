// The built-in procedures' two decisions a year. Simulation and advice both come here.
#pragma once

#include "../run/trace.h"
#include "model.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// The limits, in the order of their record.
enum class Explained : int { kTacInitial, kTac, kFInitial, kF };

// A TAC that is multiplied year after year stops here, far short of overflow.
constexpr double kBeyondAnyCatch = 1e12;

// `Announced` holds Limits of numbers (a simulated year) or of lanes (rows of advice).
class ControlRule {
 public:
  ControlRule(const Procedure& procedure, const Trace& trace, Recall& recall)
      : p_(procedure),
        trace_(trace),
        first_(trace.of(p_.sets_f() ? Explained::kFInitial : Explained::kTacInitial)),
        recall_(recall) {}

  // An announced limit also decides whether the year has a TAC or an F.
  template <class Announced>
  PELAGIC_STAGE void january(const Seen& seen, const Announced& announced, Decision& d) {
    const Limit none = {lanes(kUnknown), lanes(kUnknown)};
    const Limit own = own_limit(seen, d.notes);
    d.tac_initial = p_.sets_f() ? none : limit_if_less(-1.0, announced.f_initial, none, own);
    d.f_initial = p_.sets_f() ? limit_if_less(-1.0, announced.tac_initial, none, own) : none;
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
  Limit own_limit(const Seen& seen, Notes<Lanes>& notes) {
    switch (p_.rule) {
      case Rule::kRamp:
        return ramp(seen, notes);
      case Rule::kEscapement:
        return escapement(notes);
      case Rule::kIndexRatio:
        return index_ratio(seen);
      default:
        return limit(p_.tac, SetBy::kConstant);
    }
  }

  // A closure overrides the limits on change.
  Limit ramp(const Seen& seen, Notes<Lanes>& notes) {
    const Lanes& biomass = p_.forecasts ? forecast_biomass(seen, notes) : seen.biomass;
    const double opens = p_.ramp.x[0];
    Lanes formula = p_.ramp.at(biomass);
    if (p_.forecasts && p_.gives_f) {
      notes.forecast_f = if_less(biomass, opens, 0.0, Lanes(formula.min(forecast().max_f())));
      formula = forecast().catch_at(notes.forecast_f);
    }
    const Lanes& previous = p_.sets_f() ? seen.previous_f : seen.previous_tac;
    if (first_) {
      first_(SetBy::kTrigger, biomass);
      first_(SetBy::kFactor, notes.forecast_f);
      first_(SetBy::kClosed, if_less(biomass, opens, 0.0, kIdle));
      first_(SetBy::kFormula, if_less(biomass, opens, kIdle, formula));
    }
    const Limit usual = bounded(formula, if_less(biomass, opens, 0.0, previous));
    return limit_if_less(biomass, opens, limit(0.0, SetBy::kClosed), usual);
  }

  // As the TAC year opens. Spawning biomass is that of the latest spawning by then.
  __attribute__((noinline)) const Lanes& forecast_biomass(const Seen& seen, Notes<Lanes>& notes) {
    notes.forecast_biomass = seen.biomass;
    forecast().carry(recall_.outlook, recall_.outlook.start,
                     p_.reads_ssb ? &notes.forecast_biomass : nullptr);
    if (!p_.reads_ssb) {
      notes.forecast_biomass = forecast().biomass();
    }
    return notes.forecast_biomass;
  }

  // The catch that leaves the escapement to spawn, at no more than the cap on F.
  __attribute__((noinline)) Limit escapement(Notes<Lanes>& notes) {
    forecast().carry(recall_.outlook, recall_.outlook.start);
    const double cap = std::min(p_.f_cap, forecast().max_f());
    const Lanes f = forecast().f_for_ssb(lanes(p_.escapement), p_.aims_at_next, cap);
    const Lanes tac = forecast().catch_at(f);
    notes.forecast_f = f;
    if (first_) {
      explain_escapement(cap);
    }
    const Limit open = limit_if_less(f, cap, limit(tac, SetBy::kFormula), limit(tac, SetBy::kFCap));
    return cap > 0 ? limit_if_less(0.0, f, open, limit(0.0, SetBy::kClosed)) : open;
  }

  __attribute__((noinline)) void explain_escapement(double cap) {
    const double most = forecast().max_f();
    const Lanes f = forecast().f_for_ssb(lanes(p_.escapement), p_.aims_at_next, most);
    const Lanes formula = if_less(f, most, forecast().catch_at(f), kIdle);
    first_(SetBy::kTrigger, forecast().ssb_at(lanes(0), p_.aims_at_next));
    first_(SetBy::kFactor, f);
    first_(SetBy::kUsual, cap);
    first_(SetBy::kFormula, if_less(0.0, f, formula, kIdle));
    first_(SetBy::kClosed, if_less(0.0, f, kIdle, cap > 0 ? 0.0 : kIdle));
    first_(SetBy::kFCap,
           cap > 0 ? if_less(0.0, f, forecast().catch_at(lanes(cap)), kIdle) : lanes(0));
  }

  // Last year's TAC times the mean of the newest indices over the mean of those before them. The
  // safeguard comes after the limits on change, and so can cut further.
  __attribute__((noinline)) Limit index_ratio(const Seen& seen) {
    std::vector<Lanes>& indices = recall_.indices;
    indices.push_back(seen.biomass);
    const auto mean = [&](int skipped, int n) -> Lanes {
      Lanes sum = lanes(0);
      for (int i = 1; i <= n; ++i) {
        sum += indices.at(indices.size() - skipped - i);
      }
      return sum / n;
    };
    const Lanes newer = mean(0, p_.newer);
    const Lanes older = mean(p_.newer, p_.older);
    // After indices of nothing there is no ratio, and the TAC stays unless there is still nothing.
    const Lanes change =
        if_less(kNothing, older, ratio(newer, older), if_less(0.0, newer, 1.0, 0.0));
    const Lanes formula = (seen.previous_tac * (p_.scale * change)).min(kBeyondAnyCatch);
    const Limit usual = bounded(formula, seen.previous_tac);
    const Lanes cut = usual.value * ratio(seen.biomass, lanes(p_.trigger));
    if (first_) {
      first_(SetBy::kTrigger, newer);
      first_(SetBy::kUsual, older);
      first_(SetBy::kFormula, formula);
      first_(SetBy::kSafeguard, if_less(seen.biomass, p_.trigger, cut, kIdle));
    }
    return limit_if_less(seen.biomass, p_.trigger, limit(cut, SetBy::kSafeguard), usual);
  }

  // Within the largest changes, which do not hold after a `previous` limit of 0.
  Limit bounded(const Lanes& formula, const Lanes& previous) const {
    const auto bound = [&](bool is_set, double factor) {
      return if_less(0.0, previous, Lanes(previous * (is_set ? factor : kIdle)), kIdle);
    };
    const Lanes lower = bound(p_.max_decrease < 1, 1 - p_.max_decrease);
    const Lanes upper = bound(__builtin_isinf(p_.max_increase) == 0, 1 + p_.max_increase);
    first_(SetBy::kMaxDecrease, lower);
    first_(SetBy::kMaxIncrease, upper);
    return at_most(at_least(limit(formula, SetBy::kFormula), limit(lower, SetBy::kMaxDecrease)),
                   limit(upper, SetBy::kMaxIncrease));
  }

  Forecast& forecast() { return recall_.forecast.value(); }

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
  Trace trace_, first_;  // the second is for the year's first limit
  Recall& recall_;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
