// Stock-recruit curves (assessment paper, Table 1), and the luck about them.
#pragma once

#include "../base/random.h"
#include "stock.h"

namespace pelagic::PELAGIC_WIDTH {

// `below` for draws whose curve comes before `curve` in the list, else `from`.
inline Lanes by_curve(const Stock& s, Curve curve, const Lanes& below, const Lanes& from) {
  return if_less(s.sr_curve, static_cast<double>(curve), below, from);
}

PELAGIC_STAGE inline Lanes stock_recruit(const Lanes& spawners, const Stock& s) {
  const Lanes ssb = spawners.min(s.flat_above);
  const Lanes half_way = by_curve(s, Curve::kBevertonHolt, ssb.max(s.sr_b), ssb + s.sr_b);
  Lanes recruits = s.sr_a * ratio(ssb, half_way);
  if (s.any_ricker) {
    const Lanes raised = exponential(s.sr_c * logarithm(ssb.max(kNothing)));
    const Lanes crowding = s.sr_b * by_curve(s, Curve::kModifiedRicker, ssb, raised);
    recruits = by_curve(s, Curve::kRicker, recruits, s.sr_a * ssb * exponential(-crowding));
  }
  return recruits;
}

// `luck` multiplies the curve. `at_peak` is 0 or 1, and counts only for a stock that has peaks.
inline Lanes recruitment(const Lanes& ssb, const Lanes& luck, const Lanes& at_peak,
                         const Stock& s) {
  Lanes curve = stock_recruit(ssb, s);
  if (s.model->peak_probability > 0) {
    curve = if_less(kNothing, at_peak * ssb, s.sr_peak, curve);
  }
  return (curve * luck).min(s.model->max_recruits);
}

// The log of recruitment over its curve: OMP-17 A.4 about a median, OMP-18rev A.2 about a mean.
inline Lanes log_deviation(const Stock& s, const Lanes& sigma, const Lanes& residual) {
  return sigma * (residual - 0.5 * s.sr_is_mean * sigma);
}

// A stock's standardised residuals and peak regimes, year after year.
struct RecruitmentLuck {
  Correlation serial;
  Lanes residual, peak_left;

  void start(const Stock& s) {
    serial.set(s.s_cor);
    residual = s.last_residual;
    peak_left.setZero();
  }

  void advance(const Stock& s, const Lanes& normal) {  // OMP-17 A.5
    residual = serial.mix(residual, normal).max(s.min_residual).min(s.max_residual);
  }

  // What multiplies the curve outside a peak.
  Lanes factor(const Stock& s) const { return exponential(log_deviation(s, s.sigma_r, residual)); }

  // The next year's factor. For a stock that has peaks, a uniform number in `at_peak` becomes 0
  // or 1.
  Lanes next(const Stock& s, const Lanes& normal, Lanes& at_peak) {
    advance(s, normal);
    Lanes sigma = s.sigma_r;
    if (s.model->peak_probability > 0) {
      const Lanes entering = if_less(at_peak, s.model->peak_probability, s.model->peak_years, 0.0);
      peak_left = if_less(1.0, peak_left, peak_left - 1, entering);
      at_peak = peak_left.min(1.0);
      sigma = if_less(0.0, at_peak, s.sigma_peak, sigma);
    }
    return exponential(log_deviation(s, sigma, residual));
  }
};

}  // namespace pelagic::PELAGIC_WIDTH
