// The posterior draws behind one block of replicates.
#pragma once

#include "base/random.h"

namespace pelagic::PELAGIC_WIDTH {

// Replicate i uses draw i modulo the number of draws.
struct DrawReader {
  int first, n_draws;

  int draw(int lane) const { return (first + lane) % n_draws; }

  __attribute__((noinline)) void operator()(const char* /*name*/, Lanes& x, Column column) const {
    if (first + kLanes <= n_draws) {
      x = Eigen::Map<const Lanes>(column + first);
      // A block reads more columns than the processor can follow ahead by itself.
      __builtin_prefetch(column + std::min(first + kLanes + kLanes / 2, n_draws) - 1, 0, 2);
      __builtin_prefetch(column + std::min(first + 2 * kLanes, n_draws) - 1, 0, 2);
      return;
    }
    for (int i = 0; i < kLanes; ++i) {
      x[i] = column[draw(i)];
    }
  }
};

// Natural survival up to a pulse of catch, and from there on.
struct Survival {
  Lanes before, after;

  PELAGIC_STAGE void set(const Lanes& m, double pulse, double end) {
    before = exponential(-pulse * m);
    after = exponential((pulse - end) * m);
  }
  Lanes apply(const Lanes& numbers, const Lanes& caught) const {
    return (numbers * before - caught).max(0.0) * after;
  }
};

struct StockParameters : StockValues<Lanes> {
  SurveyValues<Lanes> november, recruit;
  std::array<AgeValues<Lanes>, kAges> age;
  Survival juvenile, adult, to_survey;
  Lanes juveniles_per_kt;
  int oldest;
  bool any_ricker;

  void load(const StockModel& model, const DrawReader& read) {
    StockValues<Lanes>::each(read, *this, model.values);
    SurveyValues<Lanes>::each(read, november, model.november);
    SurveyValues<Lanes>::each(read, recruit, model.recruit);
    for (int a = 0; a < kAges; ++a) {
      AgeValues<Lanes>::each(read, age[a], model.age[a]);
    }
    juvenile.set(m_juvenile, model.juvenile_pulse, 1);
    adult.set(m_adult, model.adult_pulse, 1);
    time_survey(model.first_survey);
    juveniles_per_kt = 1 / age[0].catch_weight;
    oldest = model.oldest;
    any_ricker = (sr_curve >= static_cast<double>(Curve::kRicker)).any();
  }

  void time_survey(SurveyTiming timing) { to_survey.set(m_juvenile, timing.pulse, timing.time); }
};

struct Parameters {
  std::array<StockParameters, kStocks> stock;
  SardineValues<Lanes> sardine;

  void load(const Model& model, const DrawReader& read) {
    for (int j = 0; j < model.n_stocks; ++j) {
      stock[j].load(model.stock[j], read);
    }
    if (model.n_stocks > 1) {
      SardineValues<Lanes>::each(read, sardine, model.sardine);
    }
  }
};

}  // namespace pelagic::PELAGIC_WIDTH
