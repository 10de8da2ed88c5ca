// One block of the stocks, with the juvenile catches on either side of the recruit survey.
#pragma once

#include "../stock/pulse.h"
#include "model.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

struct FishedStock : AgedStock<6>, Season<Lanes> {
  Survival to_survey;
  Lanes juveniles_per_kt;

  // From the mortality and weights that are in force.
  void prepare_juveniles(SurveyTiming timing) {
    to_survey.set(age[0].m, timing.pulse, timing.time);
    juveniles_per_kt = 1 / age[0].catch_weight;
  }
};

using Stocks = std::array<FishedStock, kStocks>;

struct State {
  State(const Model& model, const DrawReader& read) {
    for (int j = 0; j < model.n_stocks; ++j) {
      FishedStock& s = stocks[j];
      s.load(model.stocks[j], read);
      s.prepare_juveniles(model.surveys[j].first);
      Season<Lanes>::each(Zero(), s);
    }
    if (model.n_stocks > 1) {
      SardineValues<Lanes>::each(read, sardine, model.sardine);
    }
  }

  Stocks stocks;
  SardineValues<Lanes> sardine;
};

// This catch is part of the year's pulse, so it has the same cap.
inline void catch_before_survey(const Lanes& tonnage, double max_harvest, FishedStock& s) {
  s.catch_before_survey = cap_juveniles(tonnage * s.juveniles_per_kt, max_harvest, s);
  s.recruits_may = s.to_survey.apply(s.age[0].n, s.catch_before_survey);  // A.34
}

// What was caught before the survey stays caught. Returns the tonnage taken.
inline Lanes catch_juveniles(const Lanes& normal_season, const Lanes& additional_season,
                             double max_harvest, FishedStock& s) {
  const Lanes wanted = (normal_season * s.juveniles_per_kt).max(s.catch_before_survey) +
                       additional_season * s.juveniles_per_kt;
  s.age[0].caught = cap_juveniles(wanted, max_harvest, s);
  return s.age[0].caught * s.age[0].catch_weight;
}

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
