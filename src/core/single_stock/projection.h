// One block of replicates, season by season. The run's year is the TAC year, and the results' year
// is the stock's own.
#pragma once

#include "estimates.h"
#include "fleet.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

class Projection {
 public:
  PELAGIC_STAGE Projection(const Model& model, const Procedure& procedure,
                           const Records::Results& results, const Block& block)
      : recorder(model, results, block),
        block_(block),
        recruits_(model, block.read),
        fleet_(model, state, recruits_, biology_),
        estimates_(model, block_, state),
        model_(model),
        calendar_(model.calendar),
        procedure_(procedure) {
    state.load(model.stocks[0], block.read);
    Seen::each([](const char* /*name*/, Lanes& x) { x.setConstant(kUnknown); }, seen);
    vary_opening_numbers();
    recruits_.give(state.age[calendar_.recruit_age].n);
    estimates_.open();
    f_serial_.set(lanes(model.f_correlation));
    if (model.biology_varies || calendar_.spawns_late) {
      biology_.emplace(model.biology, calendar_, draws_of(block.read));
    }
    const bool is_users = procedure.rule == Rule::kUsers;
    if (procedure.forecasts || is_users) {
      assessments_.emplace(model, block.read);
    }
    if (procedure.forecasts || (is_users && model.misses_surveys)) {
      recall.forecast.emplace(calendar_, model.usual, draws_of(block.read));
    }
    for (const double index : procedure.indices) {
      recall.indices.push_back(lanes(index));
    }
  }

  PELAGIC_STAGE void open(const Luck& luck) {
    recruits_.note_luck(0, luck);
    open_year(luck);
    start_season();
    fleet_.aim_at({lanes(model_.opening_tac), lanes(model_.opening_f)});
    while (season_ < calendar_.tac) {
      finish_season(0, luck);
    }
    observe();
  }

  PELAGIC_STAGE void to_survey(const Luck& luck) {
    recruits_.note_luck(year_ + 1, luck);
    draw_uptake();
    if (model_.has_recruit_survey()) {
      fleet_.aim_at({uptake_ * decision.tac_initial.value, uptake_ * decision.f_initial.value});
      while (season_ < model_.revision_season) {
        finish_season(0, luck);
      }
      fleet_.fish_between(0, model_.revision_time);
      seen.recruits =
          survey(state.recruit_survey, state.age[calendar_.recruit_age].n, luck.recruit_error);
      if (model_.misses_surveys) {
        Cruises(block_.generator, model_.start_year + year_).miss_recruits(state, seen.recruits);
      }
      seen.catch_so_far = fleet_.landed();
      prefer(seen.recruits, known().recruits);
      prefer(seen.catch_so_far, known().catch_so_far);
    }
    state.survey_recruits = seen.recruits;
  }

  PELAGIC_STAGE void to_year_end(const Luck& luck) {
    fleet_.aim_at({uptake_ * decision.tac.value, uptake_ * decision.f.value});
    if (assessments_) {
      assessments_->note_quota({decision.tac.value, decision.f.value});
    }
    finish_season(model_.has_recruit_survey() ? model_.revision_time : 0, luck);
    while (year_ < model_.n_years && season_ != calendar_.tac) {
      finish_season(0, luck);
    }
    if (year_ < model_.n_years) {
      observe();
    }
  }

  FishedStock state;
  Seen seen;
  Decision decision;
  Recall recall;
  Records::Recorder recorder;

 private:
  const Observations<double>& known() const { return model_.known[year_].seen; }

  int years_before_rule() const { return static_cast<int>(procedure_.catch_weights.size()); }

  // What the year's first decision sees.
  void observe() {
    seen.biomass = estimates_.seen_in(year_);
    prefer(seen.previous_tac, known().previous_tac);
    prefer(seen.previous_f, known().previous_f);
    if (year_ == years_before_rule() && __builtin_isnan(procedure_.past_catch) == 0) {
      seen.previous_tac = mean_catch_ + procedure_.past_catch;
    }
    if (assessments_) {
      assessments_->look_ahead(year_, seen.biomass, procedure_.missed_scale, recall);
    }
  }

  // What the fleet goes out for in this TAC year, over its limit.
  void draw_uptake() {
    uptake_.setConstant(state.change.landed);
    if (model_.f_sd > 0) {
      const Lanes normal = block_.generator.normals(model_.start_year + year_, kUptake)[0];
      f_error_ = year_ == 0 ? normal : f_serial_.mix(f_error_, normal);
      if (model_.is_taken[year_] == 0) {
        uptake_ *= exponential(model_.f_sd * f_error_);
      }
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

  void open_year(const Luck& luck) {
    if (model_.has_scenario()) {
      enter_year(year_, block_.read, state);
    }
    if (biology_) {
      const Four uniforms = block_.generator.uniforms(model_.start_year + year_, kPastYears);
      biology_->pick_years(uniforms[0], uniforms[1]);
      biology_->m_scale = state.change.m;
      biology_->weight_scale = state.change.weight;
    }
    state.age[calendar_.recruit_age].n.setZero();
    state.landed = state.f = state.harvest_capped = lanes(0);
    state.each_age(0, [&](Age& a) { a.caught.setZero(); });
    estimates_.open_year(year_, luck.biomass_error);
  }

  // Recruits enter, fish spawn and the survey is made, each if this is its season. Recruits from
  // this day's spawning have to wait for it.
  PELAGIC_STAGE void start_season() {
    if (biology_) {
      take_biology();
    }
    const bool enters = season_ == calendar_.entry;
    const bool spawns = season_ == calendar_.spawning;
    if (enters && model_.recruit_lag > 0) {
      enter_recruits();
    }
    weigh_adults(state);
    if (spawns && calendar_.spawns_late) {
      hold_spawners();
    } else if (spawns) {
      spawn(state.ssb + mature_mass(0), [&](int a) { return mature_mass(a); });
    }
    if (enters && model_.recruit_lag == 0) {
      enter_recruits();
    }
    add_recruits(state.age[0].n, state);
    fleet_.start_season(year_, season_, state.biomass);
    if (season_ == 0) {
      opening_biomass_ = state.biomass;
      if (recorder.keeps_all()) {
        recorder.store_numbers(0, year_, state);
      }
    }
    if (season_ == calendar_.survey && !model_.surveys_ssb) {
      state.survey_biomass = estimates_.measure(year_, state.biomass, [&](int a) -> Lanes {
        return state.age[a].n * state.age[a].weight;
      });
    }
    if (assessments_ && (season_ == calendar_.survey || year_ + season_ == 0)) {
      assessments_->count(year_, season_, state, recruits_, estimates_, fleet_.landed());
    }
  }

  // Fishes from the fraction `from` of the season to its end, and starts the next.
  PELAGIC_STAGE void finish_season(double from, const Luck& luck) {
    fleet_.fish_between(from, 1);
    fleet_.end_season();
    if (season_ == calendar_.spawning && calendar_.spawns_late) {
      spawn_late();
    }
    if (++season_ == calendar_.n_seasons) {
      close_year();
      season_ = 0;
      if (++year_ == model_.n_years) {
        return;
      }
      grow_older(state, [](const Age& a) { return a.n; });
      open_year(luck);
    }
    start_season();
  }

  __attribute__((noinline)) void take_biology() {
    const Biology& biology = biology_.value();
    for (int a = 0; a <= state.oldest; ++a) {
      const Traits<Lanes>& now = biology.at(season_, a);
      Age& age = state.age[a];
      age.m = now.m * biology.m_scale;
      age.weight = now.weight * biology.weight_scale;
      age.catch_weight = now.catch_weight * biology.weight_scale;
      age.maturity = now.maturity;
      age.selectivity = now.selectivity;
    }
  }

  void enter_recruits() {
    state.recruits = recruits_.of_year(year_, state) * state.change.recruitment;
    state.age[calendar_.recruit_age].n = state.recruits;
    if (assessments_) {
      assessments_->note_recruits(year_, state.recruits);
    }
  }

  Lanes mature_mass(int a) const {
    return state.age[a].n * state.age[a].weight * state.age[a].maturity;
  }

  template <class Mass>
  void spawn(const Lanes& ssb, Mass mass) {
    ssb_ = ssb;
    recruits_.spawn(year_, ssb);
    if (model_.surveys_ssb) {
      state.survey_biomass = estimates_.measure(year_, ssb, mass);
    }
  }

  __attribute__((noinline)) void hold_spawners() {
    spawners_.resize(state.oldest + 1);
    for (int a = 0; a <= state.oldest; ++a) {
      spawners_[a] = mature_mass(a);
    }
  }

  // Once the season's F is known, the spawners suffer their shares of it and of M.
  __attribute__((noinline)) void spawn_late() {
    Lanes ssb = lanes(0);
    for (int a = 0; a <= state.oldest; ++a) {
      const Traits<Lanes>& now = biology_.value().at(season_, a);
      spawners_[a] *= exponential(-(now.f_before_spawning * fleet_.season_f() * now.selectivity +
                                    now.m_before_spawning * state.age[a].m));
      ssb += spawners_[a];
    }
    spawn(ssb, [&](int a) { return spawners_[a]; });
  }

  void close_year() {
    state.biomass = opening_biomass_;
    state.ssb = ssb_;
    const Lanes tac = if_less(-1.0, decision.tac.value, decision.tac.value, state.landed);
    if (recorder.keeps_all()) {
      recorder.store_decision(year_, seen, decision);
      recorder.store_biomass(0, year_, state);
      recorder.store_season(0, year_, state);
    }
    recorder.tally(year_, state, [&](int /*place*/, Performance& performance) {
      performance.add(state.biomass, state.ssb, state.landed, lanes(0), tac);
    });
    if (recorder.keeps_outcomes()) {
      recorder.store_outcome(0, year_,
                             {state.biomass, state.ssb, state.recruits, state.survey_biomass,
                              state.landed, state.landed, lanes(0), tac, state.f});
    }
    seen.previous_tac = tac;
    seen.previous_f = decision.f.value;
    seen.previous_catch = state.landed;
    if (year_ < years_before_rule()) {
      mean_catch_ += procedure_.catch_weights[year_] * state.landed;
    }
  }

  Block block_;
  Recruits recruits_;
  std::optional<Biology> biology_;  // this year's, unless the stock's ages have all of it
  Fleet fleet_;
  Estimates estimates_;
  std::optional<Assessments> assessments_;  // for a rule that may forecast
  Correlation f_serial_;
  Lanes f_error_, uptake_, mean_catch_ = lanes(0);
  Lanes opening_biomass_, ssb_;  // of this year
  std::vector<Lanes> spawners_;  // by age, if they spawn late
  const Model& model_;
  const Calendar& calendar_;
  const Procedure& procedure_;
  int year_ = 0, season_ = 0;  // those completed
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
