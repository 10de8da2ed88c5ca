// What every fishery reads and writes, built from its own records.
#pragma once

#include "exchange.h"
#include "fallback.h"
#include "performance.h"

namespace pelagic::PELAGIC_WIDTH {

// One block of replicates: its rows among this run's, its draws and its luck.
struct Block {
  Rows rows;
  DrawReader read;
  Generator generator;
};

// The Recall of a fishery whose rules need only the year's observations.
struct NoRecall {
  NoRecall() = default;
  NoRecall(const Input& /*cases*/, const Rows& /*rows*/) {}

  template <class F>
  void each(F /*f*/) const {}
};

// `Observations` are all that a procedure sees, `Limits` what it sets and `Notes` what goes with
// them. `Events` are counted over each period, and `Season` is stored for each stock and year.
// A model has up to `kTallies` stocks and totals whose performance is measured.
template <template <class> class Observations, template <class> class Limits,
          template <class> class Notes, template <class> class Events,
          template <class> class Season, std::size_t kTallies>
struct Tables {
  using Seen = Observations<Lanes>;
  template <class T>
  using Announced = Limits<T>;
  using StandInPlan = FallbackPlan<Observations>;
  using StandIns = Fallback<Observations>;
  using Answers = Answer<Limits, Notes>;
  using Shown = Showing<Observations, Limits>;

  struct Decision : Limits<Limit> {
    PELAGIC_STAGE Decision() {
      Limits<Limit>::each([](const char* /*name*/, Limit& x) { x = limit(0.0, SetBy::kFormula); },
                          *this);
      Notes<Lanes>::each(Zero(), notes);
    }
    Notes<Lanes> notes;
  };

  // What is already known of one year; NaN where it has to be simulated.
  struct KnownYear {
    Observations<double> seen;
    Limits<double> announced;
  };

  // The part of a model that the run layer reads.
  struct Model {
    explicit Model(const Input& in)
        : n_draws(in.whole("n_draws")),
          start_year(in.whole("start_year")),
          n_years(in.whole("n_years")),
          n_censuses(in.whole("n_censuses")),
          n_tallied(in.whole("n_tallied")),
          misses_surveys(in.flag("misses_surveys")) {
      in["stocks"].require(n_draws > 0 && n_years > 0 && !in["stocks"].items.empty());
      for (const Input& stock : in["stocks"].items) {
        stocks.emplace_back(stock, n_draws);
        stock["scenario"].require(stocks.back().scenario.size() ==
                                  static_cast<std::size_t>(has_scenario() ? n_censuses : 0));
      }
      in["n_tallied"].require(n_tallied <= static_cast<int>(kTallies));
      Observations<Column> seen{};
      Limits<Column> announced{};
      in["known"]["seen"].read_columns(seen, n_years + 1);
      in["known"]["announced"].read_columns(announced, n_years + 1);
      known.resize(n_years + 1);
      for (int y = 0; y <= n_years; ++y) {
        const auto copy = [y](const char* /*name*/, double& x, Column column) { x = column[y]; };
        Observations<double>::each(copy, known[y].seen, seen);
        Limits<double>::each(copy, known[y].announced, announced);
      }
    }

    bool has_scenario() const { return !stocks[0].scenario.empty(); }

    int n_draws, start_year, n_years, n_censuses;
    int n_tallied;  // the stocks and totals whose performance can be measured
    bool misses_surveys;
    std::vector<StockModel> stocks;
    std::vector<KnownYear> known;  // the year after the last has a row too
  };

  // One value per row: a replicate-year or a row of observations.
  struct DecisionTable {
    void allocate(Outputs& out, std::int64_t n_rows) {
      out.add_all("limit", limit, n_rows, true);
      out.add_all("set_by", set_by, n_rows, true);
      out.add_all("notes", notes, n_rows, true);
    }

    void store(const Writer& write, const Decision& decision) const {
      Limits<Limit>::each(
          [&](const char* name, const Limit& x, Output value, Output why) {
            write(name, x.value, value);
            write(name, x.set_by, why);
          },
          decision, limit, set_by);
      Notes<Lanes>::each(write, decision.notes, notes);
    }

    Limits<Output> limit, set_by;
    Notes<Output> notes;
  };

  // A run of years over which the performance of some stocks is measured, each against a threshold
  // of its own. `first` and `last` count the projected years from 0.
  struct Period {
    Period(const Input& in, const Model& model, std::int64_t n, Outputs& out)
        : first(in.whole("first")), last(in.whole("last")) {
      in.require(first >= 0 && first <= last && last < model.n_years &&
                 in["tallies"].items.size() <= kTallies);
      const std::string name = in.name;
      for (const Input& tally : in["tallies"].items) {
        const std::string table = name + "_tally_" + std::to_string(tallies.size() + 1);
        tallies.emplace_back(tally, model.n_draws, out, table, n, last - first + 1);
        tally.require(tallies.back().place >= 0 && tallies.back().place < model.n_tallied);
      }
      out.add_all(name + "_events", events, n, true);
    }

    bool has(int year) const { return first <= year && year <= last; }

    int first, last;
    std::vector<TallyColumns> tallies;
    Events<Output> events{};
  };

  struct Results {
    Results(const Model& model, std::int64_t n, const Input& wanted, Outputs& out)
        : keep_all(wanted.flag("keep_all")), n_replicates(n) {
      std::int64_t n_tables = 0;
      for (const Input& period : wanted["periods"].items) {
        n_tables += period["tallies"].size + 1;
      }
      out.expect(n * n_tables * static_cast<std::int64_t>(sizeof(Tally<char>)));
      for (const Input& period : wanted["periods"].items) {
        periods.emplace_back(period, model, n, out);
      }
      wanted["periods"].require(!periods.empty());
      outcomes.resize(wanted.flag("keep_outcomes") ? model.n_tallied : 0);
      for (std::size_t j = 0; j < outcomes.size(); ++j) {
        out.add_all("outcomes_" + std::to_string(j + 1), outcomes[j], n * model.n_years, true);
      }
      if (!keep_all) {
        return;
      }
      const std::int64_t n_rows = n * model.n_censuses * static_cast<int>(model.stocks.size());
      out.add_all("stocks", census, n_rows, true);
      out.add_all("stocks", harvest, n_rows);
      out.add_all("stocks", season, n_rows);
      for (const StockModel& stock : model.stocks) {
        for (std::size_t a = numbers.size(); a < stock.age.size(); ++a) {
          numbers.push_back(out.add("stocks", "n_" + std::to_string(a), n_rows, true));
          caught.push_back(out.add("stocks", "catch_" + std::to_string(a), n_rows, false));
        }
      }
      out.add_all("seen", seen, n * model.n_years, true);
      decisions.allocate(out, n * model.n_years);
    }

    bool keep_all;
    std::int64_t n_replicates;
    std::vector<Period> periods;
    std::vector<Outcome<Output>> outcomes;  // for each tally, by year and replicate
    // By replicate, stock and census.
    Census<Output> census{};
    Harvest<Output> harvest{};
    Season<Output> season{};
    std::vector<Output> numbers, caught;
    // By replicate and year.
    Observations<Output> seen{};
    DecisionTable decisions{};
  };

  // Adds up one block's performance, and stores its years if they are to be kept. `place` and
  // `year` count the stocks and censuses from 0.
  class Recorder {
   public:
    Recorder(const Model& model, const Results& results, const Block& block)
        : totals_(results.periods.size()), model_(model), results_(results), rows_(block.rows) {
      for (std::size_t p = 0; p < totals_.size(); ++p) {
        totals_[p].period = &results.periods[p];
        Events<Lanes>::each(Zero(), totals_[p].events);
        for (std::size_t j = 0; j < results.periods[p].tallies.size(); ++j) {
          totals_[p].performance[j].start(results.periods[p].tallies[j], rows_, block.read);
        }
      }
    }

    // Calls f(place, performance) for each tally of every period that has this projected year.
    // `happened` has a field for each event.
    template <class Happened, class F>
    void tally(int year, const Happened& happened, F f) {
      for (Totals& totals : totals_) {
        if (totals.period->has(year)) {
          Performance* performance = totals.performance.data();
          for (const TallyColumns& columns : totals.period->tallies) {
            f(columns.place, *performance++);
          }
          Events<Lanes>::each([](const char* /*name*/, Lanes& sum, const Lanes& x) { sum += x; },
                              totals.events, happened);
        }
      }
    }

    bool keeps_outcomes() const { return !results_.outcomes.empty(); }

    __attribute__((noinline)) void store_outcome(int tally, int year,
                                                 const Outcome<Lanes>& outcome) const {
      const Writer write{{year * results_.n_replicates + rows_.first, rows_.n}};
      Outcome<Lanes>::each(write, outcome, results_.outcomes[tally]);
    }

    bool keeps_all() const { return results_.keep_all; }

    template <class Fished>
    __attribute__((noinline)) void store_biomass(int place, int year, const Fished& stock) const {
      Census<Lanes>::each(stock_writer(place, year), stock, results_.census);
    }

    template <class Fished>
    __attribute__((noinline)) void store_numbers(int place, int year, const Fished& stock) const {
      store_ages(stock_writer(place, year), stock, &Age::n, results_.numbers);
    }

    template <class Fished>
    __attribute__((noinline)) void store_season(int place, int year, const Fished& stock) const {
      const Writer write = stock_writer(place, year);
      Harvest<Lanes>::each(write, stock, results_.harvest);
      Season<Lanes>::each(write, stock, results_.season);
      store_ages(write, stock, &Age::caught, results_.caught);
    }

    __attribute__((noinline)) void store_decision(int year, const Seen& seen,
                                                  const Decision& decision) const {
      const Writer write{{rows_.first * model_.n_years + year, rows_.n, model_.n_years}};
      Seen::each(write, seen, results_.seen);
      results_.decisions.store(write, decision);
    }

    void close() const {
      for (const Totals& totals : totals_) {
        for (std::size_t j = 0; j < totals.period->tallies.size(); ++j) {
          totals.performance[j].close();
        }
        Events<Lanes>::each(Writer{rows_}, totals.events, totals.period->events);
      }
    }

   private:
    struct Totals {
      Totals() {}  // NOLINT(modernize-use-equals-default): a vector would then zero it all first
      std::array<Performance, kTallies> performance;
      Events<Lanes> events;
      const Period* period = nullptr;
    };

    Writer stock_writer(std::int64_t place, int year) const {
      const auto stride = static_cast<std::int64_t>(model_.stocks.size()) * model_.n_censuses;
      return {{rows_.first * stride + place * model_.n_censuses + year, rows_.n, stride}};
    }

    // Ages that only another stock has are 0.
    template <class Fished>
    static void store_ages(const Writer& write, const Fished& stock, Lanes Age::*field,
                           const std::vector<Output>& columns) {
      for (std::size_t a = 0; a < columns.size(); ++a) {
        write("", static_cast<int>(a) <= stock.oldest ? stock.age[a].*field : lanes(0), columns[a]);
      }
    }

    std::vector<Totals> totals_;
    const Model& model_;
    const Results& results_;
    Rows rows_;
  };
};

}  // namespace pelagic::PELAGIC_WIDTH
