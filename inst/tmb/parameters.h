// The data and parameters that R passes in (see R/assessment-model.R).
#pragma once

template <class Type>
Type smaller(Type a, Type b) {
  return CppAD::CondExpLt(a, b, a, b);
}

// The same with its corner rounded off over about `width`, or left sharp if that is 0.
template <class Type>
Type smaller(Type a, Type b, double width) {
  const Type least = smaller(a, b);
  if (width == 0) {
    return least;
  }
  return least - width * log(1 + exp((least + least - a - b) * (1 / width)));
}

struct ListReader {
  SEXP list;
  SEXP operator[](const char* name) const { return getListElement(list, name); }
};

template <class Type>
struct Stock {
  explicit Stock(SEXP list) : Stock(ListReader{list}) {}
  explicit Stock(ListReader in)
      : weight(asMatrix<Type>(in["weight"])),
        catch_weight(asMatrix<Type>(in["catch_weight"])),
        peak_weight(asMatrix<Type>(in["peak_weight"])),
        peak_catch_weight(asMatrix<Type>(in["peak_catch_weight"])),
        maturity(asMatrix<Type>(in["maturity"])),
        selectivity(asMatrix<Type>(in["selectivity"])),
        adult_catch(asVector<Type>(in["adult_catch"])),
        juvenile_catch(asVector<Type>(in["juvenile_catch"])),
        catch_before_survey(asVector<Type>(in["catch_before_survey"])),
        west_share(asVector<Type>(in["west_share"])),
        survey_pulse(asVector<Type>(in["survey_pulse"])),
        survey_time(asVector<Type>(in["survey_time"])),
        m_risen(asVector<Type>(in["m_risen"])),
        is_peak(asVector<int>(in["is_peak"])),
        m_rises(asVector<Type>(in["m_rises"])),
        m(asVector<Type>(in["m"])),
        pulse(asVector<Type>(in["pulse"])),
        share_curve(asVector<Type>(in["share_curve"])),
        oldest(Rf_asInteger(in["oldest"])),
        last_fitted(Rf_asInteger(in["last_fitted"])),
        start_at_equilibrium(Rf_asInteger(in["start_at_equilibrium"])),
        steepness_of_spawners(Rf_asInteger(in["steepness_of_spawners"])),
        free_start_recruits(Rf_asInteger(in["free_start_recruits"])) {}

  // Component by age.
  matrix<Type> weight, catch_weight, peak_weight, peak_catch_weight, maturity, selectivity;
  // By year: tonnage, numbers, numbers, share (negative if unknown), fractions of a year.
  vector<Type> adult_catch, juvenile_catch, catch_before_survey, west_share, survey_pulse,
      survey_time;
  vector<Type> m_risen;            // by year: 1 once natural mortality has risen
  vector<int> is_peak;             // by year: 1 while the first component is in its peak
  vector<Type> m_rises, m, pulse;  // juvenile, adult
  vector<Type> share_curve;        // g1, g2
  int oldest;
  int last_fitted;  // any later years are only predicted
  int start_at_equilibrium, steepness_of_spawners, free_start_recruits;

  bool at_peak(int j, int y) const { return j == 0 && is_peak(y) == 1; }
  Type weight_in(int y, int j, int a) const { return (at_peak(j, y) ? peak_weight : weight)(j, a); }
  Type catch_weight_in(int y, int j, int a) const {
    return (at_peak(j, y) ? peak_catch_weight : catch_weight)(j, a);
  }
};

template <class Type>
struct Surveys {
  explicit Surveys(SEXP list) : Surveys(ListReader{list}) {}
  explicit Surveys(ListReader in)
      : kind(asVector<int>(in["kind"])),
        stock(asVector<int>(in["stock"])),
        year(asVector<int>(in["year"])),
        value(asVector<Type>(in["value"])),
        max_variance(asVector<Type>(in["max_variance"])),
        intercept(asVector<Type>(in["intercept"])),
        slope(asVector<Type>(in["slope"])),
        phi2(asVector<Type>(in["phi2"])) {}

  vector<int> kind, stock, year;
  vector<Type> value, max_variance, intercept, slope, phi2;
};

// Maps the real line onto each finite range, adding up the log Jacobian.
template <class Type>
vector<Type> constrain(vector<Type> x, const vector<Type>& lower, const vector<Type>& upper,
                       Type& jacobian) {
  for (int i = 0; i < x.size(); ++i) {
    if (R_finite(asDouble(lower(i)))) {
      jacobian -= logspace_add(Type(0), x(i)) + logspace_add(Type(0), -x(i));
      x(i) = lower(i) + (upper(i) - lower(i)) * invlogit(x(i));
    }
  }
  return x;
}

// Unpacks one vector, in the order of parameter_table() in R.
template <class Type>
struct Parameters {
  Parameters(const vector<Type>& x, int n_stock, int n_year) {
    int at = 0;
    for (Type* one :
         {&log_k_november, &recruit_coverage, &lambda2_november, &lambda2_recruit, &sigma_r, &s_cor,
          &sigma_peak, &log_peak, &shape, &m_rise, &phi, &mean_logit_move}) {
      *one = x(at++);
    }
    for (vector<Type>* by_stock :
         {&log_a, &b_ratio, &steepness, &capacity, &start_0, &start_1, &start_2}) {
      *by_stock = x.segment(at, n_stock);
      at += n_stock;
    }
    logit_move = x.segment(at, n_year - 1);
    log_recruits = x.tail(n_stock * n_year);
  }

  Type log_k_november{}, recruit_coverage{}, lambda2_november{}, lambda2_recruit{}, sigma_r{},
      s_cor{}, sigma_peak{}, log_peak{}, shape{}, m_rise{}, phi{}, mean_logit_move{};
  vector<Type> log_a, b_ratio, steepness, capacity, start_0, start_1, start_2;
  vector<Type> logit_move, log_recruits;
};
