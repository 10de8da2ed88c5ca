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

  // Overwrites each column of `table` with the one of that name in `from`.
  void fill(const char* table, const Input& from) {
    for (auto& [name, column] : tables_[table]) {
      std::copy_n(from[table][name.c_str()].column(column.size()), column.size(), column.begin());
    }
  }

  Rcpp::List list(const std::string& table) {
    const Table& columns = tables_[table];
    Rcpp::List list(columns.size());
    Rcpp::CharacterVector names(columns.size());
    for (R_xlen_t i = 0; i < list.size(); ++i) {
      names[i] = columns[i].first;
      list[i] = columns[i].second;
    }
    list.names() = names;
    return list;
  }

  Rcpp::List list() {
    Rcpp::List all;
    for (const auto& table : tables_) {
      all.push_back(list(table.first), table.first);
    }
    return all;
  }

 private:
  using Table = std::vector<std::pair<std::string, Rcpp::NumericVector>>;
  std::map<std::string, Table> tables_;
};

}  // namespace pelagic
