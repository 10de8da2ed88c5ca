// The operating model and the procedure, as R/south-africa-engine.R gives them.
#pragma once

#include <array>

#include "records.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

constexpr int kMonths = 7;  // January-May, May, June, July, August, September, October-December

// Stocks have fixed places, so anchovy's luck is the same in every model.
enum StockIndex : int { kAnchovy, kWest, kSouth, kStocks };
constexpr int kAllSardine = kStocks;  // the sum of two components, in tallies

enum class Start : int { kCurve, kInverseVariance, kSurvey };

// Fractions of a year from 1 November.
struct SurveyTiming {
  SurveyTiming() = default;
  explicit SurveyTiming(const Input& in) : pulse(in.number("pulse")), time(in.number("time")) {}
  double pulse, time;
};

// One stock's recruit surveys. The `known` one informs the opening recruitment.
struct RecruitSurveys {
  SurveyTiming usual, first, known;
  double known_recruits, known_catch;
  Column known_variance;
};

struct Model : Records::Model {
  explicit Model(const Input& in)
      : Records::Model(in),
        n_stocks(static_cast<int>(stocks.size())),
        start(static_cast<Start>(in.whole("start"))),
        anchovy_catch_limit(in["known"]["anchovy_catch_limit"].column(n_years + 1)) {
    in["stocks"].require(n_stocks <= kStocks);
    in["settings"].read_numbers(settings);
    for (int j = 0; j < n_stocks; ++j) {
      const Input& own = in["stocks"].items[j];
      surveys[j] = {SurveyTiming(own["survey"]),       SurveyTiming(own["first_survey"]),
                    SurveyTiming(own["known_survey"]), own.number("known_recruits"),
                    own.number("known_catch"),         own["known_variance"].column(n_draws)};
    }
    if (n_stocks > 1) {
      read_sardine(in["sardine"]);
      has_peak_weights = stocks[kWest].peak_probability > 0 && !stocks[kWest].peak_age.empty();
    }
  }

  void read_sardine(const Input& in) {
    in.read_columns(sardine, n_draws);
    for (int m = 0; m < kMonths; ++m) {
      in["months"].items.at(m).read_columns(month[m], n_draws);
    }
    late_shares = in["late_shares"].column(4);
    bycatch_on_all_ages = in.flag("bycatch_on_all_ages");
    cap_early_bycatch = in.flag("cap_early_bycatch");
    close_on_all_juveniles = in.flag("close_on_all_juveniles");
    move_by_biomass = in.flag("move_by_biomass");
    logit_share = in.flag("logit_share");
    const Input& moves = in["past_moves"];
    n_past_moves = static_cast<int>(moves.size / n_draws);
    moves.require(n_stocks < kStocks || move_by_biomass || n_past_moves > 0);
    past_moves = moves.column(moves.size);
    n_small_sardine = static_cast<int>(in["small_sardine_history"].size);
    small_sardine_history = in["small_sardine_history"].column(n_small_sardine);
  }

  int n_stocks;
  Start start;
  Column anchovy_catch_limit;  // by year
  Settings<double> settings{};
  std::array<RecruitSurveys, kStocks> surveys{};
  SardineValues<Column> sardine{};
  std::array<MonthValues<Column>, kMonths> month{};
  bool bycatch_on_all_ages{}, cap_early_bycatch{}, close_on_all_juveniles{}, move_by_biomass{},
      logit_share{}, has_peak_weights{};
  Column late_shares{}, small_sardine_history{};
  Column past_moves{};  // draws by n_past_moves
  int n_past_moves{}, n_small_sardine{};
};

struct Procedure {
  Procedure(const Input& in, int n_years)
      : by_surveys(in.flag("by_surveys")),
        sets_sardine(in.flag("sets_sardine")),
        additional_season(in.flag("additional_season")),
        two_areas(in.flag("two_areas")),
        adult_tab_included(in["adult_tab_included"].column(n_years)),
        adult_tab_separate(in["adult_tab_separate"].column(n_years)),
        other_fisheries(in["other_fisheries"].column(n_years)) {
    in["values"].read_numbers(values);
  }

  bool by_surveys, sets_sardine, additional_season, two_areas;
  // By year: adult bycatch inside and outside the TAB, and 1 if other fisheries operate.
  Column adult_tab_included, adult_tab_separate, other_fisheries;
  Rule values{};
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
