// Allocates the R vectors that the engine writes into.
#pragma once

#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "r_input.h"

namespace pelagic {

// Touching new memory a small page at a time takes a quarter of a million-replicate run. This is
// only advice to the system, which may ignore it.
inline void prefer_large_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{2} << 20U;
  if (std::align(kLargePage, kLargePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % kLargePage, MADV_HUGEPAGE);
  }
#endif
}

// Builds a named list of new columns. They start as NA, unless the engine is sure to write every
// row: then its threads are the first to touch the memory, and share that work.
class Columns {
 public:
  explicit Columns(R_xlen_t n_rows, bool all_written = false)
      : n_rows_(n_rows), all_written_(all_written) {}

  double* add(const std::string& name) {
    Rcpp::NumericVector column(Rcpp::no_init(n_rows_));
    prefer_large_pages(column.begin(), n_rows_ * sizeof(double));
    if (!all_written_) {
      column.fill(NA_REAL);
    }
    list_.push_back(column, name);
    return column.begin();
  }

  template <class Record>
  Columns& add_all(Record& record) {
    Record::each([this](const char* name, Output& x) { x = add(name); }, record);
    return *this;
  }

  const Rcpp::List& list() const { return list_; }

 private:
  R_xlen_t n_rows_;
  bool all_written_;
  Rcpp::List list_;
};

inline Rcpp::List new_decisions(DecisionTable& table, R_xlen_t n_rows) {
  Rcpp::List list;
  list.push_back(Columns(n_rows).add_all(table.seen).list(), "seen");
  list.push_back(Columns(n_rows).add_all(table.limit).list(), "limit");
  list.push_back(Columns(n_rows).add_all(table.set_by).list(), "set_by");
  list.push_back(Columns(n_rows).add_all(table.notes).list(), "notes");
  return list;
}

// Copies one part of a decision table from R into the engine's own columns.
template <class Record>
void copy_columns(const Fields& from, Record& to, R_xlen_t n_rows) {
  Record::each(
      [&](const char* name, Output x) { std::copy_n(from.column(name, n_rows), n_rows, x); }, to);
}

inline Rcpp::List new_trajectories(TrajectoryTable& table, R_xlen_t n_rows) {
  Columns columns(n_rows);
  columns.add_all(table.november).add_all(table.season);
  for (int a = 0; a < kAges; ++a) {
    table.numbers[a] = columns.add(a == 0 ? "recruits" : "n_" + std::to_string(a));
    table.caught[a] = columns.add("catch_" + std::to_string(a));
  }
  return columns.list();
}

// R collects garbage each time that its heap has to grow. Asking once for all that a large run
// needs, and dropping it untouched, leaves one collection in place of several.
inline void grow_heap(R_xlen_t n_numbers) {
  constexpr R_xlen_t kLarge = 4000000;
  if (n_numbers > kLarge) {
    Rf_allocVector(REALSXP, n_numbers);
  }
}

inline Rcpp::List new_results(Results& results, const Model& model, R_xlen_t n, bool keep_all) {
  constexpr R_xlen_t kTallyColumns = sizeof(Tally<double>) / sizeof(double);
  const int n_tallies = model.n_stocks == kStocks ? kStocks + 1 : model.n_stocks;
  grow_heap(n * kTallyColumns * (n_tallies + 1));
  Rcpp::List tallies;
  for (int j = 0; j < n_tallies; ++j) {
    tallies.push_back(Columns(n, true).add_all(results.tally[j]).list());
  }
  Rcpp::List list;
  list.push_back(tallies, "tallies");
  list.push_back(Columns(n, true).add_all(results.events).list(), "events");
  results.keep_all = keep_all;
  if (keep_all) {
    list.push_back(new_trajectories(results.trajectories, n * model.n_stocks * (model.n_years + 1)),
                   "trajectories");
    list.push_back(new_decisions(results.decisions, n * model.n_years), "decisions");
  }
  return list;
}

}  // namespace pelagic
