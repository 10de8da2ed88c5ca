// Records the rule's workings for advice. In a simulation it is empty, and does nothing.
#pragma once

#include <limits>

#include "../base/lanes.h"

namespace pelagic::PELAGIC_WIDTH {

// Marks a step that does not apply to a row.
constexpr double kIdle = std::numeric_limits<double>::quiet_NaN();

class Trace {
 public:
  Trace() = default;
  Trace(Output cells, Rows rows, std::int64_t n_rows)
      : cells_(cells), rows_(rows), n_rows_(n_rows) {}

  explicit operator bool() const { return __builtin_expect(cells_ != nullptr, 0) != 0; }

  Trace of(Explained limit) const {
    Trace part = *this;
    part.limit_ = static_cast<int>(limit);
    return part;
  }

  // `step` is a SetBy or a Working.
  template <class Kind, class T>
  void operator()(Kind step, const T& value) const {
    if (*this) {
      write(static_cast<int>(step), lanes(value));
    }
  }

  void exceptional(const Lanes& formula, const Lanes& usual, const Lanes& biomass, double threshold,
                   const Lanes& reduced) const {
    if (*this) {
      (*this)(SetBy::kFormula, formula);
      (*this)(Working::kUsual, usual);
      (*this)(Working::kTrigger, biomass);
      (*this)(SetBy::kExceptional, if_less(biomass, threshold, reduced, kIdle));
    }
  }

 private:
  // A reference would force every traced value out of its register, traced or not.
  // NOLINTNEXTLINE(performance-unnecessary-value-param)
  __attribute__((noinline, cold)) void write(int step, Lanes value) const {
    rows_.write(cells_ + (limit_ * static_cast<int>(Working::kEnd) + step) * n_rows_, value);
  }

  Output cells_ = nullptr;
  Rows rows_{};
  std::int64_t n_rows_ = 0;
  int limit_ = 0;
};

}  // namespace pelagic::PELAGIC_WIDTH
