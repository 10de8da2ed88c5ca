// The assessment. Each fishery has a population with the dynamics of its projection, and builds it
// from the same pieces. R/assessment-objective.R passes in the data and the parameters.
#define TMB_LIB_INIT R_init_pelagicmse_fit
#include <TMB.hpp>

#include "single_stock.h"
#include "south_africa.h"

template <class Type>
Type objective_function<Type>::operator()() {
  objective_function<Type>* tmb = this;
  PARAMETER_VECTOR(fixed);
  PARAMETER_VECTOR(yearly);
  vector<Type> given(fixed.size() + yearly.size());
  given << fixed, yearly;
  Pieces<Type> pieces(Input{data}, given);
  if (pieces.in.has("single_stock")) {
    return pieces.template fit<SingleStock<Type>>(tmb);
  }
  return pieces.template fit<SouthAfrica<Type>>(tmb);
}
