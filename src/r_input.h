// Reads the lists built by R/engine.R. The engine points into their vectors, so types and
// lengths are checked here.
#pragma once

#include <Rcpp/Lightest>
#include <string>
#include <vector>

#include "core/interface.h"

namespace pelagic {

class Fields {
 public:
  explicit Fields(SEXP list) : list_(list) {}

  SEXP operator[](const char* name) const {
    if (!list_.containsElementNamed(name)) {
      Rcpp::stop("The engine was given no `%s`.", name);
    }
    return list_[name];
  }
  Fields list(const char* name) const { return Fields((*this)[name]); }
  Fields item(const char* name, int i) const { return Fields(Rcpp::List((*this)[name]).at(i)); }
  R_xlen_t length(const char* name) const { return Rf_xlength((*this)[name]); }
  double number(const char* name) const { return Rcpp::as<double>((*this)[name]); }
  int whole(const char* name) const { return Rcpp::as<int>((*this)[name]); }
  bool flag(const char* name) const { return Rcpp::as<bool>((*this)[name]); }

  double* column(const char* name, R_xlen_t n) const {
    SEXP x = (*this)[name];
    if (TYPEOF(x) != REALSXP || Rf_xlength(x) != n) {
      Rcpp::stop("The engine needs `%s` as %d numbers.", name, n);
    }
    return REAL(x);
  }

  template <class Record>
  void read_columns(Record& record, R_xlen_t n) const {
    Record::each([&](const char* name, auto& x) { x = column(name, n); }, record);
  }

  template <class Record>
  void read_numbers(Record& record) const {
    Record::each([&](const char* name, double& x) { x = number(name); }, record);
  }

 private:
  Rcpp::List list_;
};

inline SurveyTiming read_timing(const Fields& in) {
  return {in.number("pulse"), in.number("time")};
}

inline StockModel read_stock(const Fields& in, int n_draws) {
  StockModel stock{};
  in.read_columns(stock.values, n_draws);
  in.list("november").read_columns(stock.november, n_draws);
  in.list("recruit").read_columns(stock.recruit, n_draws);
  for (int a = 0; a < kAges; ++a) {
    const Fields age = in.item("ages", a);
    age.read_columns(stock.age[a], n_draws);
    stock.numbers[a] = age.column("n", n_draws);
  }
  stock.oldest = in.flag("is_anchovy") ? 4 : 5;
  const double* pulses = in.column("pulses", 2);
  stock.juvenile_pulse = pulses[0];
  stock.adult_pulse = pulses[1];
  stock.max_recruits = in.number("max_recruits");
  stock.survey = read_timing(in.list("survey"));
  stock.first_survey = read_timing(in.list("first_survey"));
  stock.known_survey = read_timing(in.list("known_survey"));
  stock.known_recruits = in.number("known_recruits");
  stock.known_catch = in.number("known_catch");
  return stock;
}

inline void read_sardine(const Fields& in, Model& model) {
  in.read_columns(model.sardine, model.n_draws);
  for (int m = 0; m < kMonths; ++m) {
    in.item("months", m).read_columns(model.month[m], model.n_draws);
  }
  std::copy_n(in.column("late_shares", 4), 4, model.late_shares.begin());
  model.bycatch_on_all_ages = in.flag("bycatch_on_all_ages");
  model.cap_early_bycatch = in.flag("cap_early_bycatch");
  model.close_on_all_juveniles = in.flag("close_on_all_juveniles");
  model.move_by_biomass = in.flag("move_by_biomass");
  model.logit_share = in.flag("logit_share");
  model.n_past_moves = static_cast<int>(in.length("past_moves") / model.n_draws);
  model.past_moves = in.column("past_moves", in.length("past_moves"));
  model.n_small_sardine = static_cast<int>(in.length("small_sardine_history"));
  model.small_sardine_history = in.column("small_sardine_history", model.n_small_sardine);
  if (model.n_stocks == kStocks && !model.move_by_biomass && model.n_past_moves == 0) {
    Rcpp::stop("The engine was given no past movement to pick from.");
  }
}

inline std::vector<KnownYear> read_known(const Fields& in, int n_rows) {
  Observations<Column> seen{};
  Limits<Column> announced{};
  in.list("seen").read_columns(seen, n_rows);
  in.list("announced").read_columns(announced, n_rows);
  const double* catch_limit = in.column("anchovy_catch_limit", n_rows);
  std::vector<KnownYear> known(n_rows);
  for (int y = 0; y < n_rows; ++y) {
    const auto copy = [y](const char* /*name*/, double& x, Column column) { x = column[y]; };
    Observations<double>::each(copy, known[y].seen, seen);
    Limits<double>::each(copy, known[y].announced, announced);
    known[y].anchovy_catch_limit = catch_limit[y];
  }
  return known;
}

// Leaves `known` for the caller, who has to keep it alive.
inline Model read_model(const Fields& in) {
  Model model{};
  model.n_stocks = static_cast<int>(in.length("stocks"));
  model.n_draws = in.whole("n_draws");
  model.start_year = in.whole("start_year");
  model.n_years = in.whole("n_years");
  model.lead_in = in.whole("lead_in");
  if (model.n_stocks < 1 || model.n_stocks > kStocks || model.n_draws < 1 || model.n_years < 1) {
    Rcpp::stop("The engine needs one to three stocks, a draw and a year.");
  }
  model.start = static_cast<Start>(in.whole("start"));
  in.list("settings").read_numbers(model.settings);
  for (int j = 0; j < model.n_stocks; ++j) {
    model.stock[j] = read_stock(in.item("stocks", j), model.n_draws);
  }
  if (model.n_stocks > 1) {
    read_sardine(in.list("sardine"), model);
  }
  return model;
}

inline Procedure read_procedure(const Fields& in, int n_years) {
  Procedure procedure{};
  procedure.kind = static_cast<RuleKind>(in.whole("kind"));
  in.list("values").read_numbers(procedure.values);
  procedure.sets_sardine = in.flag("sets_sardine");
  procedure.additional_season = in.flag("additional_season");
  procedure.two_areas = in.flag("two_areas");
  procedure.adult_tab_included = in.column("adult_tab_included", n_years);
  procedure.adult_tab_separate = in.column("adult_tab_separate", n_years);
  procedure.other_fisheries = in.column("other_fisheries", n_years);
  return procedure;
}

}  // namespace pelagic
