// What the engine is given, and where it writes. Plain data only: this header is compiled for
// every instruction set, and by the R layer.
#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <vector>

#define PELAGIC_DECLARE(field) T field;
#define PELAGIC_VISIT(field) f(#field, self.field, others.field...);

// Named fields that cross between R and the engine. A record is a template, so one list of names
// serves as R's columns, a year's scalars and a block's lanes. Name<T>::each(f, a, b, ...) calls
// f(name, a.field, b.field, ...) for every field.
#define PELAGIC_RECORD(Name, FIELDS)                       \
  template <class T>                                       \
  struct Name {                                            \
    FIELDS(PELAGIC_DECLARE)                                \
    template <class F, class Self, class... Others>        \
    static void each(F f, Self& self, Others&... others) { \
      FIELDS(PELAGIC_VISIT)                                \
    }                                                      \
  }

namespace pelagic {

constexpr int kLanes = 16;  // replicates in a block

constexpr int n_blocks(int n_rows) { return (n_rows + kLanes - 1) / kLanes; }

// The NaN that R shows as NA.
constexpr double kUnknown = __builtin_nan("1954");

using Column = const double*;  // one value per draw, per year or per row of observations
using Output = double*;

// A value for each draw, or one that `is_shared` by them all.
struct ByDraw {
  bool is_like(const ByDraw& other) const {
    return values == other.values || (is_shared && other.is_shared && *values == *other.values);
  }

  Column values;
  bool is_shared;
};

// A nested list. The engine keeps pointers to its numbers, so lengths are checked here.
struct Input {
  const char* name = "";
  const char* text = "";
  Column numbers = nullptr;
  std::int64_t size = 0;
  double scalar = kUnknown;
  std::vector<Input> items;

  const Input* find(const char* wanted) const {
    for (const Input& item : items) {
      if (item.name[0] == wanted[0] && std::strcmp(item.name, wanted) == 0) {
        return &item;
      }
    }
    return nullptr;
  }

  const Input& operator[](const char* wanted) const {
    const Input* const item = find(wanted);
    if (item == nullptr) {
      throw std::runtime_error(std::string("The engine was given no `") + wanted + "`.");
    }
    return *item;
  }

  double number(const char* field) const {
    const Input& item = (*this)[field];
    item.require(item.size == 1);
    return item.scalar;
  }
  int whole(const char* field) const { return static_cast<int>(number(field)); }
  bool flag(const char* field) const { return number(field) != 0; }

  Column column(std::int64_t n) const {
    require(size == n && (numbers != nullptr || n == 0));
    return numbers;
  }

  template <class Record>
  void read_columns(Record& record, std::int64_t n) const {
    Record::each([&](const char* field, Column& x) { x = (*this)[field].column(n); }, record);
  }

  template <class Record>
  void read_draws(Record& record, std::int64_t n_draws) const {
    Record::each(
        [&](const char* field, ByDraw& x) {
          const Input& item = (*this)[field];
          x = {item.column(item.size == 1 ? 1 : n_draws), item.size == 1};
        },
        record);
  }

  template <class Record>
  void read_numbers(Record& record) const {
    Record::each([&](const char* field, double& x) { x = number(field); }, record);
  }

  void require(bool is_valid) const {
    if (!is_valid) {
      throw std::runtime_error(std::string("The engine cannot use this `") + name + "`.");
    }
  }
};

// Tables of columns, which the caller allocates and owns.
class Outputs {
 public:
  Outputs() = default;
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;
  virtual ~Outputs();

  // Warns that about this many numbers will be asked for.
  virtual void expect(std::int64_t n_numbers) = 0;
  // A column starts as NA, unless the engine is sure to write every row: then its threads are the
  // first to touch the memory, and share that work.
  virtual Output add(const std::string& table, const std::string& name, std::int64_t n_rows,
                     bool all_written) = 0;

  template <class Record>
  void add_all(const std::string& table, Record& record, std::int64_t n_rows,
               bool all_written = false) {
    Record::each([&](const char* name, Output& x) { x = add(table, name, n_rows, all_written); },
                 record);
  }
};

}  // namespace pelagic
