// The engine's entry points for R.
#include <cmath>
#include <memory>
#include <stdexcept>

#include "core/crew.h"
#include "core/dispatch.h"
#include "r_output.h"

namespace {

using pelagic::Fields;

const pelagic::Kernel& find_kernel(const std::string& width) {
  for (const pelagic::Width& available : pelagic::available_widths()) {
    if (available.name == width) {
      return *available.kernel;
    }
  }
  Rcpp::stop("This processor cannot run the `%s` engine; set the option pelagicmse.width.", width);
}

// A model and a set of replicates, ready to run under any procedure.
class Engine {
 public:
  Engine(const Rcpp::List& input, pelagic::Replicates replicates, bool reuse,
         const std::string& width)
      : input_(input),
        model_(pelagic::read_model(Fields(input))),
        known_(pelagic::read_known(Fields(input).list("known"), model_.n_years + 1)),
        replicates_(replicates) {
    model_.known = known_.data();
    simulation_.reset(find_kernel(width).simulate(model_, replicates, reuse));
  }

  Rcpp::List run(const Fields& in, bool keep_all, int threads) {
    const pelagic::Procedure procedure = pelagic::read_procedure(in, model_.n_years);
    pelagic::Results results{};
    Rcpp::List output = pelagic::new_results(results, model_, replicates_.n, keep_all);
    if (procedure.kind == pelagic::RuleKind::kUser) {
      run_stepwise(procedure, Rcpp::Function(in["decide"]), results, threads);
    } else {
      each_block(threads, [&](int block) {
        simulation_->run(block, procedure, results);
        check_finite(block, results);
      });
    }
    return output;
  }

 private:
  void each_block(int threads, const std::function<void(int)>& work) {
    crew_.for_each_block(pelagic::n_blocks(replicates_.n), threads, work, Rcpp::checkUserInterrupt);
  }

  // `decide(year index, is mid-year, observations)` returns a decision table.
  void run_stepwise(const pelagic::Procedure& procedure, const Rcpp::Function& decide,
                    const pelagic::Results& results, int threads) {
    using pelagic::Step;
    pelagic::DecisionTable exchange{};
    const Rcpp::List columns = pelagic::new_decisions(exchange, replicates_.n);
    const auto step = [&](Step which) {
      each_block(threads, [&](int block) {
        simulation_->step(block, which, procedure, exchange, results);
        if (which == Step::kClose) {
          check_finite(block, results);
        }
      });
    };
    step(Step::kOpen);
    for (int year = 1; year <= model_.n_years; ++year) {
      for (const Step next : {Step::kToSurvey, Step::kToNovember}) {
        const Rcpp::List seen = Rcpp::clone(Rcpp::List(Fields(columns)["seen"]));
        const Fields decided(decide(year, next == Step::kToNovember, seen));
        pelagic::copy_columns(decided.list("limit"), exchange.limit, replicates_.n);
        pelagic::copy_columns(decided.list("set_by"), exchange.set_by, replicates_.n);
        pelagic::copy_columns(decided.list("notes"), exchange.notes, replicates_.n);
        step(next);
      }
    }
    step(Step::kClose);
  }

  // Runs on any thread, so it must not touch R.
  void check_finite(int block, const pelagic::Results& results) const {
    const int end = std::min(replicates_.n, (block + 1) * pelagic::kLanes);
    for (int j = 0; j < model_.n_stocks; ++j) {
      const pelagic::Tally<pelagic::Output>& tally = results.tally[j];
      for (int i = block * pelagic::kLanes; i < end; ++i) {
        if (!std::isfinite(tally.final_biomass[i] + tally.directed_catch[i] + tally.bycatch[i])) {
          const int replicate = replicates_.first + i;
          throw std::runtime_error("Replicate " + std::to_string(replicate + 1) +
                                   " overflowed: check the values of draw " +
                                   std::to_string(replicate % model_.n_draws + 1) + ".");
        }
      }
    }
  }

  Rcpp::List input_;  // owns the vectors that model_ points into
  pelagic::Model model_;
  std::vector<pelagic::KnownYear> known_;
  pelagic::Replicates replicates_;
  std::unique_ptr<pelagic::Simulation> simulation_;
  pelagic::Crew crew_;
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

// [[Rcpp::export(rng = false)]]
Rcpp::List engine_run(SEXP engine, const Rcpp::List& procedure, bool keep_all, int threads) {
  return Rcpp::XPtr<Engine>(engine)->run(Fields(procedure), keep_all, threads);
}

// R's collector cannot see the engine's memory, so it is given back at once.
// [[Rcpp::export(rng = false)]]
void engine_close(SEXP engine) { Rcpp::XPtr<Engine>(engine).release(); }

// [[Rcpp::export(rng = false)]]
Rcpp::List engine_advise(const Rcpp::List& procedure, const Rcpp::List& seen,
                         const Rcpp::List& announced, int n_rows, const std::string& width) {
  pelagic::DecisionTable table{};
  Rcpp::List output = pelagic::new_decisions(table, n_rows);
  pelagic::copy_columns(Fields(seen), table.seen, n_rows);
  pelagic::Limits<pelagic::Column> announced_columns{};
  Fields(announced).read_columns(announced_columns, n_rows);
  constexpr R_xlen_t kCells =
      static_cast<R_xlen_t>(pelagic::Working::kEnd) * static_cast<int>(pelagic::Explained::kEnd);
  Rcpp::NumericVector workings(kCells * n_rows, NA_REAL);
  find_kernel(width).advise(pelagic::read_procedure(Fields(procedure), n_rows), announced_columns,
                            table, workings.begin(), n_rows);
  output.push_back(workings, "workings");
  return output;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List engine_retrace(const Rcpp::List& input, const Rcpp::List& history, int n_years,
                          const std::string& width) {
  const pelagic::Model model = pelagic::read_model(Fields(input));
  const R_xlen_t n = static_cast<R_xlen_t>(model.n_draws) * n_years;
  pelagic::Columns biomass(n);
  std::array<pelagic::Past, pelagic::kStocks> past{};
  for (int j = 0; j < model.n_stocks; ++j) {
    const Fields in(history.at(j));
    past[j] = {in.column("adult_catch", n), in.column("catch_0", n), in.column("recruits", n),
               in.column("move", n), biomass.add(std::to_string(j))};
  }
  find_kernel(width).retrace(model, past, n_years);
  return biomass.list();
}
