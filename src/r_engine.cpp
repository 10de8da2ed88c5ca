// The engine's entry points for R.
#include <memory>

#include "core/run/crew.h"
#include "core/run/dispatch.h"
#include "r_output.h"

namespace {

using pelagic::as_input;

const pelagic::Kernel& find_kernel(const std::string& width) {
  for (const pelagic::Width& available : pelagic::available_widths()) {
    if (available.name == width) {
      return *available.kernel;
    }
  }
  Rcpp::stop("This processor cannot run the `%s` engine; set the option pelagicmse.width.", width);
}

// The list that `work()` gives, or one that holds only the `shortfall` that stopped it.
template <class Work>
Rcpp::List or_shortfall(Work work) {
  using Rcpp::Named;
  try {
    return work();
  } catch (const pelagic::Shortfall& x) {
    return Rcpp::List::create(Named("shortfall") = Rcpp::List::create(
                                  Named("name") = x.name, Named("value") = x.value,
                                  Named("floor_name") = x.floor_name, Named("floor") = x.floor,
                                  Named("row") = static_cast<double>(x.row + 1)));
  }
}

// A model and a set of replicates, ready to run under any procedure.
class Engine {
 public:
  Engine(const Rcpp::List& input, pelagic::Replicates replicates, bool reuse,
         const std::string& width)
      : input_(input),
        simulation_(find_kernel(width).simulate(as_input(input), replicates, reuse)),
        n_blocks_(pelagic::n_blocks(replicates.n)) {}

  Rcpp::List run(const Rcpp::List& procedure, SEXP decide, const Rcpp::List& wanted, int threads) {
    pelagic::RTables results;
    simulation_->prepare(as_input(procedure), as_input(wanted), results);
    if (Rf_isNull(decide) == TRUE) {
      each_block(threads, [&](int block) { simulation_->run(block); });
    } else {
      run_stepwise(Rcpp::Function(decide), as_input(procedure["shown"]), threads);
    }
    return results.list();
  }

  Rcpp::List recall() const {
    pelagic::RTables tables;
    simulation_->recall(tables);
    return tables.list();
  }

 private:
  void each_block(int threads, const std::function<void(int)>& work) {
    crew_.for_each_block(n_blocks_, threads, work, Rcpp::checkUserInterrupt);
  }

  // `decide(year index, is mid-year, tables)` returns the user's answer, and `wanted` names the
  // columns of the tables at each decision.
  void run_stepwise(const Rcpp::Function& decide, const pelagic::Input& wanted, int threads) {
    using pelagic::Step;
    const auto step = [&](Step which, const Rcpp::RObject& answer) {
      pelagic::RTables shown;
      const char* const next = which == Step::kToSurvey ? "mid_year" : "january";
      simulation_->exchange(which, as_input(answer), wanted[next], shown);
      each_block(threads, [&](int block) { simulation_->step(block); });
      return shown.list();
    };
    Rcpp::List shown = step(Step::kOpen, R_NilValue);
    const int n_years = Rcpp::as<int>(input_["n_years"]);
    for (int year = 1; year <= n_years; ++year) {
      shown = step(Step::kToSurvey, decide(year, false, shown));
      shown = step(Step::kToYearEnd, decide(year, true, shown));
    }
  }

  Rcpp::List input_;  // owns the vectors that the simulation points into
  std::unique_ptr<pelagic::Simulation> simulation_;
  pelagic::Crew crew_;
  int n_blocks_;
};

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<std::string> engine_widths() {
  std::vector<std::string> names;
  for (const pelagic::Width& width : pelagic::available_widths()) {
    names.push_back(width.name);
  }
  return names;
}

// [[Rcpp::export(rng = false)]]
SEXP engine_open(const Rcpp::List& model, int seed, int first, int n, bool reuse,
                 const std::string& width) {
  const pelagic::Replicates replicates{static_cast<std::uint32_t>(seed), first - 1, n};
  return Rcpp::XPtr<Engine>(new Engine(model, replicates, reuse, width));
}

// `decide` is NULL for a built-in rule.
// [[Rcpp::export(rng = false)]]
Rcpp::List engine_run(SEXP engine, const Rcpp::List& procedure, SEXP decide,
                      const Rcpp::List& wanted, int threads) {
  return or_shortfall(
      [&] { return Rcpp::XPtr<Engine>(engine)->run(procedure, decide, wanted, threads); });
}

// Only while a user's procedure is taking a decision.
// [[Rcpp::export(rng = false)]]
Rcpp::List engine_recall(SEXP engine) { return Rcpp::XPtr<Engine>(engine)->recall(); }

// R's collector cannot see the engine's memory, so it is given back at once.
// [[Rcpp::export(rng = false)]]
void engine_close(SEXP engine) { Rcpp::XPtr<Engine>(engine).release(); }

// [[Rcpp::export(rng = false)]]
Rcpp::List engine_advise(const Rcpp::List& cases, const std::string& width) {
  return or_shortfall([&] {
    pelagic::RTables decisions;
    find_kernel(width).advise(as_input(cases), decisions);
    return decisions.list();
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List engine_forecast(const Rcpp::List& cases, const std::string& width) {
  pelagic::RTables options;
  find_kernel(width).forecast(as_input(cases), options);
  return options.list();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List engine_retrace(const Rcpp::List& model, const Rcpp::List& history, int n_years,
                          const std::string& width) {
  pelagic::RTables retraced;
  find_kernel(width).retrace(as_input(model), as_input(history), n_years, retraced);
  return retraced.list();
}
