// What passes between the engine and a user's procedure, and the parts from which a fishery's
// UserRule turns its answers into limits.
#pragma once

#include "interface.h"
#include "limit.h"

namespace pelagic::PELAGIC_WIDTH {

// The columns that a user's function returned. Those that it left out are null.
template <template <class> class Limits, template <class> class Notes>
struct Answer : Limits<Column> {
  void read(const Input& in, std::int64_t n_rows) {
    const auto point = [&](const char* name, Column& x) {
      const Input* const given = in.find(name);
      x = given == nullptr ? nullptr : given->column(n_rows);
    };
    Limits<Column>::each(point, *this);
    Notes<Column>::each(point, notes);
  }

  Notes<Column> notes;
};

inline Lanes users_or(const Rows& rows, Column given, const Lanes& otherwise) {
  return given == nullptr ? otherwise : rows.read(given);
}

// Sets `x` to what was `announced`, or else to the user's value, or else to `otherwise`.
inline void settle(const Rows& rows, Limit& x, double announced, Column given,
                   const Limit& otherwise) {
  if (__builtin_isnan(announced) == 0) {
    x = limit(announced, SetBy::kAnnounced);
  } else if (given != nullptr) {
    x = limit(rows.read(given), SetBy::kUser);
  } else {
    x = otherwise;
  }
}

// Raises `x` to its floor if it is lower only by rounding, and otherwise refuses it.
__attribute__((noinline)) inline void hold_up(const Rows& rows, const char* name, Lanes& x,
                                              const char* floor_name, const Lanes& floor) {
  if (if_less(x, floor, 1.0, 0.0).sum() == 0) {
    return;
  }
  for (int i = 0; i < rows.n; ++i) {
    if (x[i] < floor[i] * (1 - 1e-12)) {
      throw Shortfall(name, x[i], floor_name, floor[i], rows.first + i);
    }
  }
  x = x.max(floor);
}

// The columns that the next decision is shown. Those that it may not see are null.
template <template <class> class Observations, template <class> class Limits>
class Showing {
 public:
  // Each item of `wanted` is a table, and names its columns.
  void allocate(const Input& wanted, std::int64_t n_rows, Outputs& out) {
    const auto add = [&](const char* name, Output& x) {
      x = nullptr;
      for (const Input& table : wanted.items) {
        if (table.find(name) != nullptr) {
          x = out.add(table.name, name, n_rows, true);
        }
      }
    };
    Observations<Output>::each(add, seen_);
    Limits<Output>::each(add, limits_);
  }

  __attribute__((noinline)) void fill(const Rows& rows, const Observations<Lanes>& seen,
                                      const Limits<Limit>& decision) const {
    const auto write = [&rows](const char* /*name*/, const Lanes& x, Output column) {
      if (column != nullptr) {
        rows.write(column, x);
      }
    };
    Observations<Lanes>::each(write, seen, seen_);
    Limits<Limit>::each(
        [&](const char* name, const Limit& x, Output column) { write(name, x.value, column); },
        decision, limits_);
  }

 private:
  Observations<Output> seen_{};
  Limits<Output> limits_{};
};

}  // namespace pelagic::PELAGIC_WIDTH
