// What a built-in rule takes in place of a survey that was missed: the last one, scaled.
#pragma once

#include "../stock/scenario.h"

namespace pelagic::PELAGIC_WIDTH {

enum class Stage : int { kNever, kJanuary, kMidYear };

// For each observation: the Stage from which it can be missing, its last real value before the
// projection, and what multiplies the value that stands in for it.
template <template <class> class Observations>
struct FallbackPlan {
  explicit FallbackPlan(const Input& in) {
    in["stage"].read_numbers(stage);
    in["last"].read_numbers(last);
    in["scale"].read_numbers(scale);
  }

  Observations<double> stage{}, last{}, scale{};
};

template <template <class> class Observations>
class Fallback {
  using Seen = Observations<Lanes>;

 public:
  explicit Fallback(const FallbackPlan<Observations>& plan) : plan_(plan) {
    Seen::each([](const char* /*name*/, Lanes& x, double value) { x.setConstant(value); }, last_,
               plan.last);
  }

  __attribute__((noinline)) const Seen& fill(const Seen& seen, Stage now) {
    Seen::each(
        [now](const char* /*name*/, Lanes& x, Lanes& last, const Lanes& found, double stage,
              double scale) {
          x = found;
          if (stage > 0 && stage <= static_cast<double>(now)) {
            last = if_surveyed(found, found, last);
            x = if_surveyed(found, found, Lanes(scale * last));
          }
        },
        filled_, last_, seen, plan_.stage, plan_.scale);
    return filled_;
  }

 private:
  Seen filled_, last_;
  const FallbackPlan<Observations>& plan_;
};

}  // namespace pelagic::PELAGIC_WIDTH
