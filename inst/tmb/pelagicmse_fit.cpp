// Age-structured assessment of one species in one or two components, with the
// dynamics of the projection. Year 0 is the November before the first catch.
#define TMB_LIB_INIT R_init_pelagicmse_fit
#include <TMB.hpp>

#include "population.h"

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_STRUCT(stock, Stock);
  DATA_STRUCT(surveys, Surveys);
  DATA_VECTOR(lower);
  DATA_VECTOR(upper);
  DATA_INTEGER(unconstrained);  // 1 when the parameters are on the sampler's scale
  DATA_INTEGER(curve);
  DATA_INTEGER(has_peak_level);
  DATA_SCALAR(rounding);  // of corners, on the log scale
  DATA_VECTOR(k_prior);
  DATA_IVECTOR(age1_year);
  DATA_VECTOR(age1_proportion);
  DATA_VECTOR(age1_sample_size);
  PARAMETER_VECTOR(fixed);
  PARAMETER_VECTOR(yearly);  // movement and recruitment

  const int n_stock = static_cast<int>(stock.weight.rows());
  const int n_year = static_cast<int>(stock.is_peak.size());
  vector<Type> packed(fixed.size() + yearly.size());
  packed << fixed, yearly;
  Type jacobian = 0;
  const vector<Type> natural = unconstrained ? constrain(packed, lower, upper, jacobian) : packed;
  const Parameters<Type> p(natural, n_stock, n_year);
  const Population<Type> population(stock, p, curve, asDouble(rounding));

  vector<Type> nll_survey(3);  // November, recruit, egg production
  nll_survey.setZero();
  vector<Type> predicted(surveys.value.size());
  vector<Type> sd(surveys.value.size());
  for (int i = 0; i < surveys.value.size(); ++i) {
    const int j = surveys.stock(i);
    const int y = surveys.year(i);
    const int kind = surveys.kind(i);
    Type abundance = population.ssb(j, y);
    Type k = 1;
    Type extra = 0;
    if (kind == 0) {
      abundance = population.biomass(j, y);
      k = exp(p.log_k_november);
      extra = p.lambda2_november;
    } else if (kind == 1) {
      abundance = population.recruits_may(j, y);
      k = exp(p.log_k_november) * p.recruit_coverage;
      extra = p.lambda2_recruit;
    }
    // A reported CV comes as a regression with no slope.
    Type sampling = surveys.intercept(i);
    if (asDouble(surveys.slope(i)) > 0) {
      sampling = exp(smaller(log(surveys.max_variance(i)),
                             log(sampling + surveys.slope(i) / abundance), asDouble(rounding)));
    }
    predicted(i) = k * abundance;
    sd(i) = sqrt(sampling + surveys.phi2(i) + extra);
    if (y <= stock.last_fitted) {
      nll_survey(kind) -= dnorm(log(surveys.value(i)), log(predicted(i)), sd(i), true);
    }
  }

  Type nll_age1 = 0;
  for (int i = 0; i < age1_year.size(); ++i) {
    const Type fitted = population.proportion_age1(age1_year(i));
    const Type seen = age1_proportion(i);
    nll_age1 -= age1_sample_size(i) * (seen * log(fitted) + (1 - seen) * log(1 - fitted));
  }

  // Standardised residuals follow the projection's autoregression (OMP-17 A.5).
  Type nll_recruitment = 0;
  const Type fresh = sqrt(1 - p.s_cor * p.s_cor);
  const int first = stock.free_start_recruits;
  matrix<Type> sr(n_stock, 4);  // a, b, c, K
  for (int j = 0; j < n_stock; ++j) {
    const Curve<Type>& f = population.curves[j];
    sr.row(j) << f.a, f.b, f.c, population.capacity(j);
    Type before = 0;
    for (int y = first; y < n_year; ++y) {
      const bool at_peak = stock.at_peak(j, y);
      const Type sigma = at_peak ? p.sigma_peak : p.sigma_r;
      const Type log_mean = at_peak && has_peak_level == 1
                                ? p.log_peak
                                : f.log_mean(population.ssb(j, y), asDouble(rounding));
      const Type residual = (log(population.recruits(j, y)) - log_mean) / sigma + sigma / 2;
      nll_recruitment +=
          log(sigma) - dnorm(residual, p.s_cor * before, y == first ? Type(1) : fresh, true);
      before = residual;
    }
  }

  Type nll_k = 0;
  if (k_prior.size() == 2) {
    nll_k -= dnorm(p.log_k_november, k_prior(0), k_prior(1), true);
  }
  Type nll_move = 0;
  if (n_stock == 2) {
    nll_move -= sum(dnorm(p.logit_move, p.mean_logit_move, Type(1), true));
  }

  vector<Type> nll(8);
  nll << nll_survey(0), nll_survey(1), nll_survey(2), nll_age1, population.shortfall, nll_k,
      nll_recruitment, nll_move;
  REPORT(nll);
  REPORT(natural);
  REPORT(predicted);
  REPORT(sd);
  REPORT(sr);
  REPORT(population.numbers);
  REPORT(population.first_numbers);
  REPORT(population.biomass);
  REPORT(population.ssb);
  REPORT(population.recruits);
  REPORT(population.recruits_may);
  REPORT(population.adult_catch);
  REPORT(population.juvenile_catch);
  REPORT(population.natural_loss);
  REPORT(population.proportion_age1);
  return nll.sum() - jacobian;
}
