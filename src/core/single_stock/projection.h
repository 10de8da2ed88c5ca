// One block of replicates. A year opens with spawning, recruitment and the biomass estimate.
#pragma once

#include "fleet.h"
#include "luck.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

class Projection {
 public:
  PELAGIC_STAGE Projection(const Model& model, const Procedure& /*procedure*/,
                           const Records::Results& results, const Block& block)
      : recorder(model, results, block),
        block_(block),
        estimates_(model.past.size() + 1),
        model_(model) {
    state.load(model.stocks[0], block.read);
    Seen::each([](const char* /*name*/, Lanes& x) { x.setConstant(kUnknown); }, seen);
    vary_opening_numbers();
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
      fish_period(decision.tac_initial, decision.f_initial, 0, model_.survey_time);
      seen.recruits =
          survey(state.recruit_survey, state.age[model_.recruit_age].n, luck.recruit_error);
      if (model_.misses_surveys) {
        cruises().miss_recruits(state, seen.recruits);
      }
      seen.catch_so_far = state.landed;
      prefer(seen.recruits, known().recruits);
      prefer(seen.catch_so_far, known().catch_so_far);
    }
    state.survey_recruits = seen.recruits;
  }

  PELAGIC_STAGE void to_year_end(const Luck& luck) {
    const double from = model_.has_recruit_survey() ? model_.survey_time : 0;
    fish_period(decision.tac, decision.f, from, 1);
    if (recorder.keeps_all()) {
      recorder.store_decision(year_, seen, decision);
      recorder.store_season(0, year_, state);
    }
    const Lanes tac = if_less(-1.0, decision.tac.value, decision.tac.value, state.landed);
    tally(tac);
    if (++year_ < model_.n_years) {
      seen.previous_tac = tac;
      seen.previous_f = decision.f.value;
      seen.previous_catch = state.landed;
      grow_older(state, [](const Age& a) { return a.n; });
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

  Cruises cruises() const { return {block_.generator, model_.start_year + year_}; }

  void fish_period(const Limit& tac, const Limit& f, double from, double to) {
    const double share = state.change.landed;
    Fleet{model_, state, share * tac.value, share * f.value, from, to}.fish_period();
  }

  // The biomass is still that of the year's start.
  void tally(const Lanes& tac) {
    recorder.tally(year_, state, [&](int /*place*/, Performance& performance) {
      performance.add(state.biomass, state.ssb, state.landed, lanes(0), tac);
    });
    if (recorder.keeps_outcomes()) {
      recorder.store_outcome(0, year_,
                             {state.biomass, state.ssb, recruits_, state.survey_biomass,
                              state.landed, state.landed, lanes(0), tac, state.f});
    }
  }

  // Lognormal, with the given numbers as medians.
  void vary_opening_numbers() {
    Four normals;
    for (int a = 0; a <= state.oldest; ++a) {
      if (a % 4 == 0) {
        normals = block_.generator.normals(model_.start_year, kOpening + a / 4);
      }
      Lanes sd;
      block_.read("", sd, model_.opening_sd[a]);
      state.age[a].n *= exponential(sd * normals[a % 4]);
    }
  }

  // Makes the estimate that the procedure will see in the projection's year `seen_in`.
  const Lanes& estimate(int seen_in, const Lanes& biomass, const Lanes& normal) {
    error_ = seen_in == 0 ? normal : serial_.mix(error_, normal);
    Lanes& value = estimates_[seen_in % estimates_.size()];
    value = survey(state.biomass_survey, biomass, error_);
    if (state.change.biomass_missed > 0) {
      cruises().miss_biomass(state, value);
    }
    if (seen_in < model_.n_years) {
      prefer(value, model_.known[seen_in].seen.biomass);
    }
    return value;
  }

  PELAGIC_STAGE void open_year(const Luck& luck, bool recruits_given) {
    if (model_.has_scenario()) {
      enter_year(year_, block_.read, state);
    }
    const bool at_age_1 = model_.recruit_age == 1;
    state.age[1].n *= at_age_1 ? state.change.recruitment : 1;
    weigh_adults(state);
    const Lanes spawned =
        recruits_given ? state.age[0].n : recruitment(luck.recruitment, luck.at_peak, state);
    add_recruits(spawned * (at_age_1 ? 1 : state.change.recruitment), state);
    recruits_ = state.age[model_.recruit_age].n;
    state.survey_biomass =
        estimate(year_ + lag(), model_.surveys_ssb ? state.ssb : state.biomass, luck.biomass_error);
    seen.biomass = estimates_[year_ % estimates_.size()];
    prefer(seen.previous_tac, known().previous_tac);
    prefer(seen.previous_f, known().previous_f);
    if (recorder.keeps_all()) {
      recorder.store_census(0, year_, state);
    }
  }

  Block block_;
  Correlation serial_;
  Lanes recruits_;                // at the year's start
  Lanes error_ = lanes(0);        // standard normal
  std::vector<Lanes> estimates_;  // a ring of those that are waiting to be seen
  const Model& model_;
  int year_ = 0;  // years completed
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
