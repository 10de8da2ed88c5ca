// One block of replicates. A year opens with spawning, recruitment and the biomass estimate.
#pragma once

#include "fleet.h"
#include "luck.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

class Projection {
 public:
  PELAGIC_STAGE Projection(const Model& model, const Procedure& /*procedure*/,
                           const Records::Results& results, const Block& block)
      : recorder(model, results, block), estimates_(model.past.size() + 1), model_(model) {
    state.load(model.stocks[0], block.read);
    Seen::each([](const char* /*name*/, Lanes& x) { x.setConstant(kUnknown); }, seen);
    vary_opening_numbers(block);
    weigh_adults(state);
    serial_.set(lanes(model.correlation));
    for (int i = 0; i < lag(); ++i) {
      Lanes biomass;
      block.read("", biomass, model.past[i]);
      const Four normals = block.generator.normals(model.start_year - lag() + i, kYearly);
      estimate(i, biomass, normals[kBiomassError]);
    }
  }

  void open(const Luck& luck) { open_year(luck, model_.recruits_given); }

  PELAGIC_STAGE void to_survey(const Luck& luck) {
    Season<Lanes>::each(Zero(), state);
    state.harvest_capped.setZero();
    state.each_age(0, [&](Age& a) { a.caught.setZero(); });
    if (model_.has_recruit_survey()) {
      Fleet{model_, state, decision.tac_initial, decision.f_initial, 0, model_.survey_time}
          .fish_period();
      seen.recruits =
          survey(state.recruit_survey, state.age[model_.recruit_age].n, luck.recruit_error);
      seen.catch_so_far = state.landed;
      prefer(seen.recruits, known().recruits);
      prefer(seen.catch_so_far, known().catch_so_far);
    }
    state.survey_recruits = seen.recruits;
  }

  PELAGIC_STAGE void to_year_end(const Luck& luck) {
    const double from = model_.has_recruit_survey() ? model_.survey_time : 0;
    Fleet{model_, state, decision.tac, decision.f, from, 1}.fish_period();
    if (recorder.keeps_all()) {
      recorder.store_decision(year_, seen, decision);
      recorder.store_season(0, year_, state);
    }
    if (year_ >= model_.lead_in) {  // the biomass is still that of the year's start
      recorder.performance[0].add(model_.risks_ssb ? state.ssb : state.biomass, state.biomass,
                                  state.landed, lanes(0));
      recorder.count(state);
    }
    if (++year_ < model_.n_years) {
      seen.previous_tac = if_less(-1.0, decision.tac.value, decision.tac.value, state.landed);
      seen.previous_f = decision.f.value;
      grow_older(state, [](const Age& a) { return a.n; });
      weigh_adults(state);
      open_year(luck, false);
    }
  }

  FishedStock state;
  Seen seen;
  Decision decision;
  Records::Recorder recorder;

 private:
  int lag() const { return static_cast<int>(model_.past.size()); }
  const Observations<double>& known() const { return model_.known[year_].seen; }

  // Lognormal, with the given numbers as medians.
  void vary_opening_numbers(const Block& block) {
    Four normals;
    for (int a = 0; a <= state.oldest; ++a) {
      if (a % 4 == 0) {
        normals = block.generator.normals(model_.start_year, kOpening + a / 4);
      }
      Lanes sd;
      block.read("", sd, model_.opening_sd[a]);
      state.age[a].n *= exponential(sd * normals[a % 4]);
    }
  }

  // Makes the estimate that the procedure will see in the projection's year `seen_in`.
  const Lanes& estimate(int seen_in, const Lanes& biomass, const Lanes& normal) {
    error_ = seen_in == 0 ? normal : serial_.mix(error_, normal);
    Lanes& value = estimates_[seen_in % estimates_.size()];
    value = survey(state.biomass_survey, biomass, error_);
    if (seen_in < model_.n_years) {
      prefer(value, model_.known[seen_in].seen.biomass);
    }
    return value;
  }

  PELAGIC_STAGE void open_year(const Luck& luck, bool recruits_given) {
    if (recruits_given) {
      add_recruits(state.age[0].n, state);
    } else {
      recruit(luck.recruitment, luck.at_peak, state);
    }
    state.survey_biomass =
        estimate(year_ + lag(), model_.surveys_ssb ? state.ssb : state.biomass, luck.biomass_error);
    seen.biomass = estimates_[year_ % estimates_.size()];
    prefer(seen.previous_tac, known().previous_tac);
    prefer(seen.previous_f, known().previous_f);
    if (recorder.keeps_all()) {
      recorder.store_census(0, year_, state);
    }
  }

  Correlation serial_;
  Lanes error_ = lanes(0);        // standard normal
  std::vector<Lanes> estimates_;  // a ring of those that are waiting to be seen
  const Model& model_;
  int year_ = 0;  // years completed
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
