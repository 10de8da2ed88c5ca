// What every fishery reads and writes, built from its own records.
#pragma once

#include "../base/random.h"
#include "../stock/stock.h"
#include "limit.h"
#include "performance.h"

namespace pelagic::PELAGIC_WIDTH {

// One block of replicates: its rows among this run's, its draws and its luck.
struct Block {
  Rows rows;
  DrawReader read;
  Generator generator;
};

// `Observations` are all that a procedure sees, `Limits` what it sets and `Notes` what goes with
// them. `Events` are counted over the horizon, and `Season` is stored for each stock and year.
// A model has up to `kTallies` stocks and totals whose performance is measured.
template <template <class> class Observations, template <class> class Limits,
          template <class> class Notes, template <class> class Events,
          template <class> class Season, std::size_t kTallies>
struct Tables {
  using Seen = Observations<Lanes>;
  template <class T>
  using Announced = Limits<T>;

  struct Decision : Limits<Limit> {
    Decision() {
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
          lead_in(in.whole("lead_in")),
          n_censuses(in.whole("n_censuses")) {
      in["stocks"].require(n_draws > 0 && n_years > 0 && !in["stocks"].items.empty());
      for (const Input& stock : in["stocks"].items) {
        stocks.emplace_back(stock, n_draws);
      }
      for (const Input& threshold : in["tallies"].items) {
        thresholds.push_back(threshold.column(n_draws));
      }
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

    int n_draws, start_year, n_years, lead_in, n_censuses;
    std::vector<StockModel> stocks;
    std::vector<Column> thresholds;  // one for each tally of performance
    std::vector<KnownYear> known;    // the year after the last has a row too
  };

  // One value per row: a replicate, a replicate-year or a row of observations.
  struct DecisionTable {
    void allocate(Outputs& out, std::int64_t n_rows) {
      out.add_all("seen", seen, n_rows);
      out.add_all("limit", limit, n_rows);
      out.add_all("set_by", set_by, n_rows);
      out.add_all("notes", notes, n_rows);
    }

    // With a Reader it fills `decision`; with a Writer, this table.
    template <class Transfer, class Lanewise>
    void transfer(const Transfer& move, Lanewise& decision) const {
      Limits<Limit>::each(
          [&](const char* name, auto& x, Output value, Output why) {
            move(name, x.value, value);
            move(name, x.set_by, why);
          },
          decision, limit, set_by);
      Notes<Lanes>::each(move, decision.notes, notes);
    }

    Observations<Output> seen;
    Limits<Output> limit, set_by;
    Notes<Output> notes;
  };

  struct Results {
    Results(const Model& model, std::int64_t n, bool keep, Outputs& out)
        : keep_all(keep), tallies(model.thresholds.size()) {
      out.expect(n * static_cast<std::int64_t>((tallies.size() + 1) * sizeof(Tally<char>)));
      for (std::size_t j = 0; j < tallies.size(); ++j) {
        out.add_all("tally_" + std::to_string(j + 1), tallies[j], n, true);
      }
      out.add_all("events", events, n, true);
      if (!keep_all) {
        return;
      }
      const std::int64_t n_rows = n * model.n_censuses * static_cast<int>(model.stocks.size());
      out.add_all("stocks", census, n_rows);
      out.add_all("stocks", harvest, n_rows);
      out.add_all("stocks", season, n_rows);
      for (const StockModel& stock : model.stocks) {
        for (std::size_t a = numbers.size(); a < stock.age.size(); ++a) {
          numbers.push_back(out.add("stocks", "n_" + std::to_string(a), n_rows, false));
          caught.push_back(out.add("stocks", "catch_" + std::to_string(a), n_rows, false));
        }
      }
      decisions.allocate(out, n * model.n_years);
    }

    bool keep_all;
    std::vector<Tally<Output>> tallies;
    Events<Output> events{};
    // By replicate, stock and census.
    Census<Output> census{};
    Harvest<Output> harvest{};
    Season<Output> season{};
    std::vector<Output> numbers, caught;
    DecisionTable decisions{};  // by replicate and year
  };

  // Adds up one block's performance, and stores its years if they are to be kept. `place` and
  // `year` count the stocks and censuses from 0.
  class Recorder {
   public:
    Recorder(const Model& model, const Results& results, const Block& block)
        : model_(model), results_(results), rows_(block.rows) {
      Events<Lanes>::each(Zero(), events_);
      for (std::size_t j = 0; j < model.thresholds.size(); ++j) {
        performance.at(j).start(model.thresholds[j], block.read);
      }
    }

    // `happened` has a field for each event.
    template <class Happened>
    void count(const Happened& happened) {
      Events<Lanes>::each([](const char* /*name*/, Lanes& sum, const Lanes& x) { sum += x; },
                          events_, happened);
    }

    bool keeps_all() const { return results_.keep_all; }

    template <class Fished>
    __attribute__((noinline)) void store_census(int place, int year, const Fished& stock) const {
      const Writer write = stock_writer(place, year);
      Census<Lanes>::each(write, stock, results_.census);
      store_ages(write, stock, &Age::n, results_.numbers);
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
      Seen::each(write, seen, results_.decisions.seen);
      results_.decisions.transfer(write, decision);
    }

    void close() const {
      for (std::size_t j = 0; j < results_.tallies.size(); ++j) {
        Tally<Lanes>::each(Writer{rows_}, performance[j].tally(), results_.tallies[j]);
      }
      Events<Lanes>::each(Writer{rows_}, events_, results_.events);
    }

    std::array<Performance, kTallies> performance;

   private:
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

    Events<Lanes> events_;
    const Model& model_;
    const Results& results_;
    Rows rows_;
  };
};

}  // namespace pelagic::PELAGIC_WIDTH
