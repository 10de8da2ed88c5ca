// One block of replicates, from November to November.
#pragma once

#include "fleet.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

class Projection {
 public:
  PELAGIC_STAGE Projection(const Model& model, const Procedure& procedure,
                           const Records::Results& results, const Block& block)
      : state(model, block.read),
        recorder(model, results, block),
        block_(block),
        model_(model),
        procedure_(procedure) {
    Seen::each(Zero(), seen);
    weigh();
  }

  void open(const Luck& luck) {
    recruit_and_survey(luck);
    store();
  }

  PELAGIC_STAGE void to_survey(const Luck& luck) {
    if (model_.has_scenario()) {
      change_stocks();
    }
    if (model_.has_peak_weights) {
      weigh_as_in_peak(luck);
    }
    fleet(luck).fish_to_survey(seen);
    const Observations<double>& given = known().seen;
    const std::array<double, kStocks> surveyed = {given.anchovy_recruits, given.sardine_recruits,
                                                  given.sardine_south_recruits};
    for (int j = 0; j < model_.n_stocks; ++j) {
      FishedStock& s = state.stocks[j];
      s.survey_recruits = survey(s.recruit_survey, s.recruits_may, luck.stock[j].recruit_error);
      prefer(s.survey_recruits, surveyed[j]);
      shown_recruits(j) = s.survey_recruits;
    }
    seen.survey_start.setConstant(model_.settings.survey_start);
    seen.anchovy_catch_before_survey = state.stocks[kAnchovy].catch_before_survey;
    seen.anchovy_adult_catch =
        model_.settings.adult_share_before_survey * state.stocks[kAnchovy].age[1].caught;
    if (model_.n_stocks > 1) {
      observe_ratios(model_, state.stocks, luck, midway_.true_ratio, seen);
    }
    if (model_.misses_surveys) {
      miss_recruit_surveys(luck);
    }
    show_known();
  }

  PELAGIC_STAGE void to_year_end(const Luck& luck) {
    Stocks& stocks = state.stocks;
    fleet(luck).fish_to_november(seen);
    if (recorder.keeps_all()) {
      recorder.store_decision(year_, seen, decision);
    }
    if (recorder.keeps_outcomes()) {
      note_mortalities();
    }
    for (int j = 0; j < model_.n_stocks; ++j) {
      survive_pulse(stocks[j]);
    }
    if (model_.n_stocks == kStocks) {
      emigrate(movement(model_, state, luck), stocks[kWest], stocks[kSouth]);
    }
    weigh();
    for (int j = 0; year_ == 0 && j < model_.n_stocks; ++j) {
      stocks[j].prepare_juveniles(model_.surveys[j].usual);
    }
    ++year_;
    recruit_and_survey(luck);
    store();
    tally();
    if (recorder.keeps_outcomes()) {
      store_outcomes();
    }
  }

  State state;
  Seen seen;
  Decision decision;
  NoRecall recall;
  Records::Recorder recorder;

 private:
  const Records::KnownYear& known() const { return model_.known[year_]; }

  Fleet fleet(const Luck& luck) {
    // An announced TAC has no areas, so the fleet shares it out.
    const bool two_areas =
        procedure_.two_areas && __builtin_isnan(known().announced.sardine_tac_initial) != 0;
    return {model_,
            state.sardine,
            luck,
            state.stocks,
            decision,
            midway_,
            two_areas,
            procedure_.adult_tab_included[year_] + procedure_.adult_tab_separate[year_],
            procedure_.other_fisheries[year_],
            model_.anchovy_catch_limit[year_]};
  }

  // The season and the November that ends it are one year of a scenario.
  __attribute__((noinline, cold)) void change_stocks() {
    for (int j = 0; j < model_.n_stocks; ++j) {
      enter_year(year_ + 1, block_.read, state.stocks[j]);
      state.stocks[j].prepare_juveniles(year_ == 0 ? model_.surveys[j].first
                                                   : model_.surveys[j].usual);
    }
  }

  // A peak's weights hold for the season, and for the November that ends it.
  __attribute__((noinline, cold)) void weigh_as_in_peak(const Luck& luck) {
    FishedStock& west = state.stocks[kWest];
    set_peak_weights(luck.at_peak, block_.read, west);
    west.juveniles_per_kt = 1 / west.age[0].catch_weight;
  }

  Lanes& shown_recruits(int j) {
    if (j == kSouth) {
      return seen.sardine_south_recruits;
    }
    return j == kWest ? seen.sardine_recruits : seen.anchovy_recruits;
  }

  __attribute__((noinline, cold)) void miss_recruit_surveys(const Luck& luck) {
    const Cruises cruises(block_.generator, model_.start_year + year_ + 1);
    for (int j = 0; j < model_.n_stocks; ++j) {
      cruises.miss_recruits(state.stocks[j], state.stocks[j].survey_recruits);
      shown_recruits(j) = state.stocks[j].survey_recruits;
    }
    if (model_.n_stocks > 1) {
      miss_survey_ratio(model_, state.stocks, luck, midway_.true_ratio, seen);
    }
  }

  __attribute__((noinline, cold)) void miss_november_surveys() {
    const Cruises cruises(block_.generator, model_.start_year + year_);
    for (int j = 0; j < model_.n_stocks; ++j) {
      cruises.miss_biomass(state.stocks[j], state.stocks[j].survey_biomass);
    }
  }

  PELAGIC_STAGE void weigh() {
    for (int j = 0; j < model_.n_stocks; ++j) {
      weigh_adults(state.stocks[j]);
    }
  }

  // Ends a November, and leaves what the next January's decision sees.
  PELAGIC_STAGE void recruit_and_survey(const Luck& luck) {
    for (int j = 0; j < model_.n_stocks; ++j) {
      FishedStock& s = state.stocks[j];
      add_recruits(
          recruitment(s.ssb, luck.stock[j].recruitment, luck.at_peak, s) * s.change.recruitment, s);
      s.survey_biomass = survey(s.biomass_survey, s.biomass, luck.stock[j].november_error);
    }
    if (model_.misses_surveys) {
      miss_november_surveys();
    }
    show_november();
    show_last_year();
    if (year_ < model_.n_years) {
      seen.adult_tab_included.setConstant(procedure_.adult_tab_included[year_]);
    }
  }

  // Slipped fish are not landed, so nobody sees them.
  void show_last_year() {
    seen.previous_sardine_tac = decision.sardine_tac.value;
    seen.previous_anchovy_tac = decision.anchovy_tac_revised.value;
    prefer(seen.previous_sardine_tac, known().seen.previous_sardine_tac);
    prefer(seen.previous_anchovy_tac, known().seen.previous_anchovy_tac);
    const bool by_area = procedure_.two_areas || model_.n_stocks == kStocks;
    seen.previous_sardine_tac_west = by_area ? sardine_tac(kWest) : lanes(kUnknown);
    seen.previous_sardine_tac_south = by_area ? sardine_tac(kSouth) : lanes(kUnknown);
    seen.previous_anchovy_catch = state.stocks[kAnchovy].directed_catch;
    Lanes directed = lanes(0);
    Lanes bycatch = lanes(0);
    for (int j = kWest; j < model_.n_stocks; ++j) {
      directed += state.stocks[j].directed_catch;
      bycatch += state.stocks[j].bycatch;
    }
    seen.previous_sardine_directed_catch = directed;
    seen.previous_sardine_catch = directed + bycatch;
  }

  // The part of the TAC that is set for one coast, or fished there.
  Lanes sardine_tac(int coast) const {
    const Lanes west = decision.sardine_tac.value * decision.notes.west_share;
    return coast == kWest ? west : Lanes(decision.sardine_tac.value - west);
  }

  Lanes tac_of(int j) const {
    if (j == kAnchovy) {
      return decision.anchovy_tac_final.value;
    }
    return model_.n_stocks == kStocks ? sardine_tac(j) : decision.sardine_tac.value;
  }

  void show_november() {
    const Observations<double>& given = known().seen;
    prefer(state.stocks[kAnchovy].survey_biomass, given.anchovy_biomass);
    seen.anchovy_biomass = state.stocks[kAnchovy].survey_biomass;
    Lanes& west = state.stocks[kWest].survey_biomass;
    if (model_.n_stocks == kStocks) {
      Lanes& south = state.stocks[kSouth].survey_biomass;
      prefer(west, given.sardine_west_biomass);
      prefer(south, given.sardine_biomass - given.sardine_west_biomass);
      seen.sardine_biomass = west + south;
      seen.sardine_west_biomass = west;
    } else if (model_.n_stocks > 1) {
      prefer(west, given.sardine_biomass);
      seen.sardine_biomass = west;
      seen.sardine_west_biomass = model_.settings.west_survey_share * west;
      prefer(seen.sardine_west_biomass, given.sardine_west_biomass);
    }
  }

  void show_known() {
    Seen::each([](const char* /*name*/, Lanes& x, double value) { prefer(x, value); }, seen,
               known().seen);
  }

  void tally() {
    recorder.tally(year_ - 1, decision.notes, [&](int j, Performance& performance) {
      if (j == kAllSardine) {
        const FishedStock& west = state.stocks[kWest];
        const FishedStock& south = state.stocks[kSouth];
        performance.add(west.biomass + south.biomass, west.ssb + south.ssb,
                        west.directed_catch + south.directed_catch, west.bycatch + south.bycatch,
                        decision.sardine_tac.value);
      } else {
        const FishedStock& s = state.stocks[j];
        performance.add(s.biomass, s.ssb, s.directed_catch, s.bycatch, tac_of(j));
      }
    });
  }

  // The fishing mortality that is equivalent to the pulse, at the age of which it takes the largest
  // share. It is that of the stocks `first` to `last` together, before they grow older.
  Lanes pulse_mortality(int first, int last) const {
    Lanes largest = lanes(0);
    for (int a = 0; a <= state.stocks[first].oldest; ++a) {
      Lanes caught = lanes(0);
      Lanes alive = lanes(0);
      for (int j = first; j <= last; ++j) {
        const Age& age = state.stocks[j].age[a];
        caught += age.caught;
        alive += age.n * age.survival.before;
      }
      largest = largest.max(ratio(caught, alive));
    }
    return largest.unaryExpr([](double x) { return -std::log1p(-std::min(x, 1 - 1e-15)); });
  }

  __attribute__((noinline)) void note_mortalities() {
    for (int j = 0; j < model_.n_tallied; ++j) {
      f_[j] = j == kAllSardine ? pulse_mortality(kWest, kSouth) : pulse_mortality(j, j);
    }
  }

  Outcome<Lanes> outcome_of(int j) const {
    const FishedStock& s = state.stocks[j];
    const Lanes total_catch = s.directed_catch + s.bycatch + s.slipped;
    return {s.biomass, s.ssb,     s.age[0].n, s.survey_biomass, total_catch, s.directed_catch,
            s.bycatch, tac_of(j), f_[j]};
  }

  __attribute__((noinline)) void store_outcomes() const {
    for (int j = 0; j < model_.n_stocks; ++j) {
      recorder.store_outcome(j, year_ - 1, outcome_of(j));
    }
    if (model_.n_stocks == kStocks) {
      Outcome<Lanes> total = outcome_of(kWest);
      const Outcome<Lanes> south = outcome_of(kSouth);
      Outcome<Lanes>::each([](const char* /*name*/, Lanes& x, const Lanes& y) { x += y; }, total,
                           south);
      total.tac = decision.sardine_tac.value;
      total.f = f_[kAllSardine];
      recorder.store_outcome(kAllSardine, year_ - 1, total);
    }
  }

  // Sardine come first. The opening November has no season behind it.
  void store() const {
    for (int j = 0; recorder.keeps_all() && j < model_.n_stocks; ++j) {
      const int place = j == kAnchovy ? model_.n_stocks - 1 : j - 1;
      recorder.store_biomass(place, year_, state.stocks[j]);
      recorder.store_numbers(place, year_, state.stocks[j]);
      if (year_ > 0) {
        recorder.store_season(place, year_, state.stocks[j]);
      }
    }
  }

  Fleet::Midway midway_;
  std::array<Lanes, kStocks + 1> f_;  // this year's, if outcomes are kept
  Block block_;
  const Model& model_;
  const Procedure& procedure_;
  int year_ = 0;  // years completed
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
