// The quick test of a user's answer, which would be slow in R.
#include <Rcpp/Lightest>
#include <algorithm>

namespace {

bool lies_within(SEXP x, int n, double top) {
  const bool is_plain = TYPEOF(x) == REALSXP && Rf_xlength(x) == n && Rf_isObject(x) == FALSE;
  return is_plain &&
         std::all_of(REAL(x), REAL(x) + n, [top](double v) { return v >= 0 && v <= top; });
}

// R keeps one copy of each ASCII string, so its address is enough.
R_xlen_t count_string(SEXP strings, SEXP wanted) {
  R_xlen_t count = 0;
  for (R_xlen_t i = 0; i < Rf_xlength(strings); ++i) {
    count += STRING_ELT(strings, i) == wanted ? 1 : 0;
  }
  return count;
}

}  // namespace

// Whether `answer` is a plain list, with each `required` name and no name twice or not `allowed`,
// in which every item is `n` doubles from 0 to `top`. If not, R mends it or words the fault.
// [[Rcpp::export(rng = false)]]
bool is_plain_answer(SEXP answer, SEXP required, SEXP allowed, int n, double top) {
  if (TYPEOF(answer) != VECSXP || Rf_isObject(answer) == TRUE) {
    return false;
  }
  SEXP names = Rf_getAttrib(answer, R_NamesSymbol);
  R_xlen_t n_required = 0;
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    SEXP name = STRING_ELT(names, i);
    if (count_string(allowed, name) == 0 || count_string(names, name) > 1 ||
        !lies_within(VECTOR_ELT(answer, i), n, top)) {
      return false;
    }
    n_required += count_string(required, name);
  }
  return Rf_xlength(names) == Rf_xlength(answer) && n_required == Rf_xlength(required);
}
