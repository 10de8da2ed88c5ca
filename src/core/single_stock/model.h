// The operating model and the procedure, as R/single-stock-engine.R gives them.
#pragma once

#include "../run/tables.h"
#include "forecast.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// clang-format off
// All that a procedure sees. The last two come with the recruit survey.
#define PELAGIC_SINGLE_OBSERVATIONS(X) \
  X(biomass) X(previous_tac) X(previous_f) X(previous_catch) X(recruits) X(catch_so_far)
PELAGIC_RECORD(Observations, PELAGIC_SINGLE_OBSERVATIONS);

// A year has a TAC or an F, and the other is NaN.
#define PELAGIC_SINGLE_LIMITS(X) X(tac_initial) X(tac) X(f_initial) X(f)
PELAGIC_RECORD(Limits, PELAGIC_SINGLE_LIMITS);

// The biomass that a rule read from its forecast, and the F that it turned into a TAC.
#define PELAGIC_SINGLE_NOTES(X) X(forecast_biomass) X(forecast_f)
PELAGIC_RECORD(Notes, PELAGIC_SINGLE_NOTES);

#define PELAGIC_SINGLE_EVENTS(X) X(harvest_capped)
PELAGIC_RECORD(Events, PELAGIC_SINGLE_EVENTS);

#define PELAGIC_SINGLE_YEAR(X) X(recruits) X(landed) X(f)
PELAGIC_RECORD(Year, PELAGIC_SINGLE_YEAR);
// clang-format on

using Records = Tables<Observations, Limits, Notes, Events, Year, 1>;
using Seen = Records::Seen;
using Decision = Records::Decision;

struct FishedStock : AgedStock<kMostAges>, Year<Lanes> {};

// The longest time from a spawning to the entry of its recruits, in years.
constexpr int kLongestLag = 3;

struct Model : Records::Model {
  explicit Model(const Input& in)
      : Records::Model(in),
        calendar(in["calendar"]),
        usual(in["usual"], calendar, n_draws),
        biology(in["biology"], calendar, n_draws),
        biology_varies(in.flag("biology_varies")),
        revision_time(in.number("revision_time")),
        max_harvest(in.number("max_harvest")),
        opening_tac(in.number("opening_tac")),
        opening_f(in.number("opening_f")),
        correlation(in.number("correlation")),
        numbers_sd(in.number("numbers_sd")),
        f_sd(in.number("f_sd")),
        f_correlation(in.number("f_correlation")),
        revision_season(in.whole("revision_season")),
        recruit_lag(in.whole("recruit_lag")),
        recruits_given(in.flag("recruits_given")),
        surveys_ssb(in.flag("surveys_ssb")),
        share_of_rest(in["share_of_rest"].column(calendar.n_seasons)),
        is_taken(in["is_taken"].column(n_years)),
        opening_sd(by_draw(in["opening_sd"])),
        past(by_draw(in["past"])),
        past_ssb(by_draw(in["past_ssb"])),
        past_recruits(by_draw(in["past_recruits"])) {
    in["opening_sd"].require(opening_sd.size() == stocks[0].age.size() &&
                             in["opening_sd"].size == calendar.oldest + 1);
    in["past_ssb"].require(recruit_lag <= kLongestLag && past_ssb.size() == kLongestLag);
    in["revision_season"].require(revision_season >= calendar.tac &&
                                  revision_season < calendar.n_seasons);
  }

  bool has_recruit_survey() const { return __builtin_isnan(revision_time) == 0; }
  int lag() const { return static_cast<int>(past.size()); }

  Calendar calendar;
  BiologyModel usual, biology;    // the mean of any past years, and those years
  bool biology_varies;            // by season or by year; if not, the stock's ages have all of it
  double revision_time;           // of the recruit survey, as a fraction of its season, or NaN
  double max_harvest;             // the share of a season's biomass that a TAC can take, or NaN
  double opening_tac, opening_f;  // for any seasons before the first TAC year
  double correlation;             // of the biomass estimate's errors
  double numbers_sd, f_sd, f_correlation;
  int revision_season, recruit_lag;
  bool recruits_given, surveys_ssb;
  Column share_of_rest;  // by season: the share that it seeks of what is left of a TAC, or NaN
  Column is_taken;       // by year: 1 if its catch is known
  std::vector<Column> opening_sd;  // by age, of the log of the opening numbers
  // The years before the opening, oldest first. `past` is what the lagged estimates are of.
  std::vector<Column> past, past_ssb, past_recruits;

 private:
  std::vector<Column> by_draw(const Input& in) const {
    std::vector<Column> columns;
    columns.reserve(in.items.size());
    for (const Input& item : in.items) {
      columns.push_back(item.column(n_draws));
    }
    return columns;
  }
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

// In the order of `single_rule_kinds` in R/single-stock-engine.R.
enum class Rule : int { kConstant, kRamp, kEscapement, kIndexRatio, kUsers };

// clang-format off
#define PELAGIC_SINGLE_CONSTANTS(X) \
  X(tac) X(max_increase) X(max_decrease) X(escapement) X(f_cap) X(scale) X(trigger) \
  X(missed_scale) X(past_catch)
PELAGIC_RECORD(Constants, PELAGIC_SINGLE_CONSTANTS);
// clang-format on

// Without a revision it keeps January's limit.
struct Procedure : Constants<double> {
  Procedure(const Input& in, int /*n_years*/)
      : Constants<double>(),
        rule(static_cast<Rule>(in.whole("rule"))),
        ramp(in["biomass"], in["level"]),
        revision(in["recruits"], in["multiplier"]),
        newer(in.whole("newer")),
        older(in.whole("older")),
        gives_f(in.flag("gives_f")),
        forecasts(in.flag("forecasts")),
        reads_ssb(in.flag("reads_ssb")),
        aims_at_next(in.flag("aims_at_next")) {
    in.read_numbers(static_cast<Constants<double>&>(*this));
    const auto copy = [&](const char* name, std::vector<double>& x) {
      const Column values = in[name].column(in[name].size);
      x.assign(values, values + in[name].size);
    };
    copy("indices", indices);
    copy("catch_weights", catch_weights);
  }

  bool sets_f() const { return gives_f && !forecasts; }

  Rule rule;
  Line ramp, revision;
  int newer, older;
  bool gives_f;                 // whether the ramp's levels are Fs
  bool forecasts, reads_ssb;    // the second is about the biomass in a forecast
  bool aims_at_next;            // whether the escapement is of the spawning after the TAC year
  std::vector<double> indices;  // the real estimates before a projection
  // A rule may start from a mean catch in place of a TAC. That is `past_catch`, and these shares of
  // the catches in the years before the first that it manages.
  std::vector<double> catch_weights;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
