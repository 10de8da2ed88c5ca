// Records the rule's workings for advice. In a simulation it is empty, and does nothing.
#pragma once

#include "limit.h"

namespace pelagic::PELAGIC_WIDTH {

// Marks a step that does not apply to a row.
constexpr double kIdle = kUnknown;

class Trace {
 public:
  Trace() = default;
  Trace(Output cells, Rows rows, std::int64_t n_rows)
      : cells_(cells), rows_(rows), n_rows_(n_rows) {}

  explicit operator bool() const { return __builtin_expect(cells_ != nullptr, 0) != 0; }

  // `limit` is its place in the fishery's record of limits.
  template <class Place>
  Trace of(Place limit) const {
    Trace part = *this;
    part.limit_ = static_cast<int>(limit);
    return part;
  }

  template <class T>
  void operator()(SetBy step, const T& value) const {
    if (*this) {
      write(static_cast<int>(step), lanes(value));
    }
  }

 private:
  // A reference would force every traced value out of its register, traced or not.
  // NOLINTNEXTLINE(performance-unnecessary-value-param)
  __attribute__((noinline, cold)) void write(int step, Lanes value) const {
    rows_.write(cells_ + (limit_ * static_cast<int>(SetBy::kEnd) + step) * n_rows_, value);
  }

  Output cells_ = nullptr;
  Rows rows_{};
  std::int64_t n_rows_ = 0;
  int limit_ = 0;
};

}  // namespace pelagic::PELAGIC_WIDTH
