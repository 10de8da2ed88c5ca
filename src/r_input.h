// An R list as the engine's Input, which points into the list's own memory.
#pragma once

#include <Rcpp/Lightest>

#include "core/base/input.h"

namespace pelagic {

// NOLINTNEXTLINE(misc-no-recursion): the package's own lists, a few levels deep
inline Input as_input(SEXP x) {
  Input in;
  in.size = Rf_xlength(x);
  if (TYPEOF(x) == VECSXP) {
    SEXP names = Rf_getAttrib(x, R_NamesSymbol);
    in.items.reserve(in.size);
    for (R_xlen_t i = 0; i < in.size; ++i) {
      in.items.push_back(as_input(VECTOR_ELT(x, i)));
      in.items.back().name = Rf_isNull(names) == TRUE ? "" : CHAR(STRING_ELT(names, i));
    }
  } else if (in.size > 0 && TYPEOF(x) == STRSXP) {
    in.text = CHAR(STRING_ELT(x, 0));
  } else if (in.size > 0 && Rf_isNumeric(x) == TRUE) {
    in.scalar = Rf_asReal(x);
    in.numbers = TYPEOF(x) == REALSXP ? REAL(x) : nullptr;
  }
  return in;
}

}  // namespace pelagic
