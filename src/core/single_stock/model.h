// The operating model and the procedure, as R/single-stock-engine.R gives them.
#pragma once

#include "../run/tables.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// clang-format off
// All that a procedure sees. The last two come with the recruit survey.
#define PELAGIC_SINGLE_OBSERVATIONS(X) \
  X(biomass) X(previous_tac) X(previous_f) X(previous_catch) X(recruits) X(catch_so_far)
PELAGIC_RECORD(Observations, PELAGIC_SINGLE_OBSERVATIONS);

// A year has a TAC or an F, and the other is NaN.
#define PELAGIC_SINGLE_LIMITS(X) X(tac_initial) X(tac) X(f_initial) X(f)
PELAGIC_RECORD(Limits, PELAGIC_SINGLE_LIMITS);

#define PELAGIC_SINGLE_EVENTS(X) X(harvest_capped)
PELAGIC_RECORD(Events, PELAGIC_SINGLE_EVENTS);

#define PELAGIC_SINGLE_SEASON(X) X(landed) X(f)
PELAGIC_RECORD(Season, PELAGIC_SINGLE_SEASON);
// clang-format on

template <class T>
struct NoNotes {
  template <class... Any>
  static void each(const Any&... /*unused*/) {}
};

using Records = Tables<Observations, Limits, NoNotes, Events, Season, 1>;
using Seen = Records::Seen;
using Decision = Records::Decision;

// Times are fractions of the stock's year, and NaN where there is no such event.
struct Model : Records::Model {
  explicit Model(const Input& in)
      : Records::Model(in),
        pulse_time(in.number("pulse_time")),
        survey_time(in.number("survey_time")),
        max_f(in.number("max_f")),
        correlation(in.number("correlation")),
        recruit_age(in.whole("recruit_age")),
        recruits_given(in.flag("recruits_given")),
        surveys_ssb(in.flag("surveys_ssb")) {
    for (const Input& age : in["opening_sd"].items) {
      opening_sd.push_back(age.column(n_draws));
    }
    in["opening_sd"].require(opening_sd.size() == stocks[0].age.size());
    for (const Input& year : in["past"].items) {
      past.push_back(year.column(n_draws));
    }
  }

  bool is_pulse() const { return __builtin_isnan(pulse_time) == 0; }
  bool has_recruit_survey() const { return __builtin_isnan(survey_time) == 0; }

  double pulse_time, survey_time, max_f;
  double correlation;  // of the biomass estimate's errors
  int recruit_age;
  bool recruits_given, surveys_ssb;
  std::vector<Column> opening_sd;  // by age, of the log of the opening numbers
  std::vector<Column> past;        // the surveyed biomass in each year of the lag, oldest first
};

// Straight lines between points, and flat beyond them. At a repeated x it takes the later y.
struct Line {
  Line(const Input& from, const Input& to) : n(from.size), x(from.column(n)), y(to.column(n)) {}

  Lanes at(const Lanes& value) const {
    Lanes result = lanes(y[0]);
    for (std::int64_t i = 1; i < n; ++i) {
      const double slope = x[i] > x[i - 1] ? (y[i] - y[i - 1]) / (x[i] - x[i - 1]) : 0;
      result = if_less(value, x[i - 1], result, Lanes(y[i - 1] + (value - x[i - 1]) * slope));
      result = if_less(value, x[i], result, y[i]);
    }
    return result;
  }

  std::int64_t n;
  Column x, y;
};

// Without a ramp it sets a constant `tac`, and without a revision it keeps January's limit.
struct Procedure {
  Procedure(const Input& in, int /*n_years*/)
      : ramp(in["biomass"], in["level"]),
        revision(in["recruits"], in["multiplier"]),
        tac(in.number("tac")),
        max_increase(in.number("max_increase")),
        max_decrease(in.number("max_decrease")),
        sets_f(in.flag("sets_f")) {}

  Line ramp, revision;
  double tac, max_increase, max_decrease;
  bool sets_f;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
