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
    fleet(luck).fish_to_survey(seen);
    const Observations<double>& given = known().seen;
    const std::array<double, kStocks> surveyed = {given.anchovy_recruits, given.sardine_recruits,
                                                  given.sardine_south_recruits};
    const std::array<Lanes*, kStocks> shown = {&seen.anchovy_recruits, &seen.sardine_recruits,
                                               &seen.sardine_south_recruits};
    for (int j = 0; j < model_.n_stocks; ++j) {
      FishedStock& s = state.stocks[j];
      s.survey_recruits = survey(s.recruit_survey, s.recruits_may, luck.stock[j].recruit_error);
      prefer(s.survey_recruits, surveyed[j]);
      *shown[j] = s.survey_recruits;
    }
    seen.survey_start.setConstant(model_.settings.survey_start);
    seen.anchovy_catch_before_survey = state.stocks[kAnchovy].catch_before_survey;
    seen.anchovy_adult_catch =
        model_.settings.adult_share_before_survey * state.stocks[kAnchovy].age[1].caught;
    if (model_.n_stocks > 1) {
      observe_ratios(model_, state.stocks, luck, midway_.true_ratio, seen);
    }
    show_known();
  }

  PELAGIC_STAGE void to_year_end(const Luck& luck) {
    Stocks& stocks = state.stocks;
    fleet(luck).fish_to_november(seen);
    if (recorder.keeps_all()) {
      recorder.store_decision(year_, seen, decision);
    }
    for (int j = 0; j < model_.n_stocks; ++j) {
      survive_pulse(stocks[j]);
    }
    if (model_.n_stocks == kStocks) {
      emigrate(movement(model_, stocks, luck), stocks[kWest], stocks[kSouth]);
    }
    weigh();
    for (int j = 0; year_ == 0 && j < model_.n_stocks; ++j) {
      stocks[j].time_survey(model_.surveys[j].usual);
    }
    ++year_;
    recruit_and_survey(luck);
    store();
    if (year_ > model_.lead_in) {
      tally();
    }
  }

  State state;
  Seen seen;
  Decision decision;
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

  PELAGIC_STAGE void weigh() {
    for (int j = 0; j < model_.n_stocks; ++j) {
      weigh_adults(state.stocks[j]);
    }
  }

  // Ends a November, and leaves what the next January's decision sees.
  PELAGIC_STAGE void recruit_and_survey(const Luck& luck) {
    for (int j = 0; j < model_.n_stocks; ++j) {
      FishedStock& s = state.stocks[j];
      recruit(luck.stock[j].recruitment, luck.at_peak, s);
      s.survey_biomass = survey(s.biomass_survey, s.biomass, luck.stock[j].november_error);
    }
    show_november();
    seen.previous_sardine_tac = decision.sardine_tac.value;
    seen.previous_anchovy_tac = decision.anchovy_tac_revised.value;
    if (year_ < model_.n_years) {
      seen.adult_tab_included.setConstant(procedure_.adult_tab_included[year_]);
    }
    prefer(seen.previous_sardine_tac, known().seen.previous_sardine_tac);
    prefer(seen.previous_anchovy_tac, known().seen.previous_anchovy_tac);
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

  // Risk is about the spawning biomass of anchovy, and the total biomass of sardine.
  void tally() {
    for (int j = 0; j < model_.n_stocks; ++j) {
      const FishedStock& s = state.stocks[j];
      recorder.performance[j].add(j == kAnchovy ? s.ssb : s.biomass, s.biomass, s.directed_catch,
                                  s.bycatch);
    }
    if (model_.n_stocks == kStocks) {
      const FishedStock& west = state.stocks[kWest];
      const FishedStock& south = state.stocks[kSouth];
      const Lanes total = west.biomass + south.biomass;
      recorder.performance[kAllSardine].add(
          total, total, west.directed_catch + south.directed_catch, west.bycatch + south.bycatch);
    }
    recorder.count(decision.notes);
  }

  // Sardine come first. The opening November has no season behind it.
  void store() const {
    for (int j = 0; recorder.keeps_all() && j < model_.n_stocks; ++j) {
      const int place = j == kAnchovy ? model_.n_stocks - 1 : j - 1;
      recorder.store_census(place, year_, state.stocks[j]);
      if (year_ > 0) {
        recorder.store_season(place, year_, state.stocks[j]);
      }
    }
  }

  Fleet::Midway midway_;
  const Model& model_;
  const Procedure& procedure_;
  int year_ = 0;  // years completed
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
