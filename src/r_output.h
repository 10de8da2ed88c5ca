// Allocates the R vectors that the engine writes into.
#pragma once

#include <map>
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

class RTables final : public Outputs {
 public:
  // R collects garbage each time that its heap has to grow. Asking once for all that a large run
  // needs, and dropping it untouched, leaves one collection in place of several.
  void expect(std::int64_t n_numbers) override {
    constexpr std::int64_t kLarge = 4000000;
    if (n_numbers > kLarge) {
      Rf_allocVector(REALSXP, n_numbers);
    }
  }

  Output add(const std::string& table, const std::string& name, std::int64_t n_rows,
             bool all_written) override {
    Rcpp::NumericVector column(Rcpp::no_init(n_rows));
    prefer_large_pages(column.begin(), n_rows * sizeof(double));
    if (!all_written) {
      column.fill(NA_REAL);
    }
    tables_[table].emplace_back(name, column);
    return column.begin();
  }

  Rcpp::List list() const {
    return named(tables_, [](const Table& columns) {
      return named(columns, [](const Rcpp::NumericVector& column) { return column; });
    });
  }

 private:
  using Table = std::vector<std::pair<std::string, Rcpp::NumericVector>>;

  // A list of value(second), named by first, for each of the `pairs`.
  template <class Pairs, class Value>
  static Rcpp::List named(const Pairs& pairs, Value value) {
    Rcpp::List list(pairs.size());
    Rcpp::CharacterVector names(pairs.size());
    R_xlen_t i = 0;
    for (const auto& [name, item] : pairs) {
      names[i] = name;
      list[i++] = value(item);
    }
    Rf_setAttrib(list, R_NamesSymbol, names);
    return list;
  }

  std::map<std::string, Table> tables_;
};

}  // namespace pelagic
