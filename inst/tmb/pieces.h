// The pieces that every population is built from, and what is reported of them.
#pragma once

#include "compositions.h"
#include "recruitment.h"

// So that REPORT() works wherever there is a `tmb`.
#undef TMB_OBJECTIVE_PTR
#define TMB_OBJECTIVE_PTR tmb

template <class Type>
struct Pieces {
  Pieces(Input data, const vector<Type>& given)
      : in(data),
        rounding(in.number("rounding")),
        misfit(in.part("parts")),
        p(in.part("parameters"), given, misfit),
        growth(in.part("growth"), p, misfit),
        gears(in.part("gears"), p, growth),
        indices(in.part("indices")) {}

  // Returns the objective.
  template <class Population>
  Type fit(objective_function<Type>* tmb) {
    Population population(*this);
    population.observe();
    const vector<Type> fitted = fit_compositions(in, population, gears, growth, misfit);
    if (isDouble<Type>::value) {
      population.report(tmb);
      REPORT(fitted);
      REPORT(misfit.nll);
      REPORT(p.natural);
      REPORT(p.jacobian);
      REPORT(indices.predicted);
      REPORT(indices.sd);
    }
    return misfit.nll.sum() - p.jacobian;
  }

  void report_curves(objective_function<Type>* tmb, int n_year, int n_age) const {
    const int n_bin = count(growth.middles);
    matrix<Type> selectivity(count(gears.curves), n_age + n_bin);  // by age, and then by length
    for (int i = 0; i < selectivity.rows(); ++i) {
      for (int j = 0; j < selectivity.cols(); ++j) {
        const Selectivity<Type>& curve = gears.curves[i];
        selectivity(i, j) = j < n_age ? curve.at_age[j] : curve.at_length[j - n_age];
      }
    }
    matrix<Type> mean_length(n_bin > 0 ? n_year : 0, n_age);
    matrix<Type> length_sd(mean_length.rows(), n_age);
    for (int y = 0; y < mean_length.rows(); ++y) {
      for (int a = 0; a < n_age; ++a) {
        mean_length(y, a) = growth.mean_length({y, a, 0});
        length_sd(y, a) = growth.length_sd(a);
      }
    }
    REPORT(selectivity);
    REPORT(mean_length);
    REPORT(length_sd);
  }

  Input in;
  double rounding;  // of corners, on the log scale
  Misfit<Type> misfit;
  Parameters<Type> p;
  Growth<Type> growth;
  Gears<Type> gears;
  Indices<Type> indices;
};
