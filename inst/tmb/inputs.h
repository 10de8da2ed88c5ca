// Reading the nested lists that R passes in, and two helpers that every part uses.
#pragma once

#include <vector>

// TMB stores every number as a double. Places in an array count from 0.
struct Input {
  SEXP list;

  SEXP operator[](const char* name) const {
    SEXP found = getListElement(list, name);
    if (Rf_isNull(found) == TRUE) {
      Rf_error("The assessment's data lack '%s'.", name);
    }
    return found;
  }
  bool has(const char* name) const { return Rf_isNull(getListElement(list, name)) == FALSE; }
  Input part(const char* name) const { return {(*this)[name]}; }
  std::vector<Input> parts(const char* name) const {
    std::vector<Input> all;
    SEXP items = (*this)[name];
    all.reserve(Rf_length(items));
    for (int i = 0; i < Rf_length(items); ++i) {
      all.push_back({VECTOR_ELT(items, i)});
    }
    return all;
  }
  double number(const char* name) const { return Rf_asReal((*this)[name]); }
  int whole(const char* name) const { return Rf_asInteger((*this)[name]); }
  bool flag(const char* name) const { return whole(name) == 1; }
  std::vector<double> numbers(const char* name) const {
    SEXP x = (*this)[name];
    return {REAL(x), REAL(x) + Rf_length(x)};
  }
  std::vector<int> wholes(const char* name) const {
    const std::vector<double> x = numbers(name);
    return {x.begin(), x.end()};
  }
  matrix<double> table(const char* name) const { return asMatrix<double>((*this)[name]); }
};

template <class T>
int count(const T& x) {
  return static_cast<int>(x.size());
}

// The smaller of two, with its corner rounded off over about `width`, or left sharp if that is 0.
template <class Type>
Type smaller(Type a, Type b, double width) {
  const Type least = CppAD::CondExpLt(a, b, a, b);
  if (width == 0) {
    return least;
  }
  return least - width * log(1 + exp((least + least - a - b) * (1 / width)));
}
