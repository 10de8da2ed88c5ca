// One block of replicates, from November to November. The procedure's decisions fall
// between the stages: open, (January, to_survey, mid-year, to_november) each year, close.
#pragma once

#include "performance.h"
#include "process/fishery.h"

namespace pelagic::PELAGIC_WIDTH {

class Projection {
 public:
  // `rows` are the block's places among this run's replicates.
  PELAGIC_STAGE Projection(const Model& model, const Procedure& procedure, const Results& results,
                           Rows rows, const DrawReader& read)
      : performance_(model.n_stocks),
        model_(model),
        procedure_(procedure),
        results_(results),
        rows_(rows) {
    p_.load(model, read);
    Seen::each(Zero(), seen_);
    clear(decision_);
    for (int j = 0; j < model.n_stocks; ++j) {
      start_stock(model.stock[j], read, stocks_[j]);
    }
    weigh();
  }

  void open(const Luck& luck) {
    recruit_and_survey(luck);
    record(false);
  }

  PELAGIC_STAGE void to_survey(const Luck& luck) {
    fishery(luck).fish_to_survey(seen_);
    const Observations<double>& given = known().seen;
    const std::array<double, kStocks> surveyed = {given.anchovy_recruits, given.sardine_recruits,
                                                  given.sardine_south_recruits};
    const std::array<Lanes*, kStocks> shown = {&seen_.anchovy_recruits, &seen_.sardine_recruits,
                                               &seen_.sardine_south_recruits};
    for (int j = 0; j < model_.n_stocks; ++j) {
      StockState& s = stocks_[j];
      s.survey_recruits = survey(p_.stock[j].recruit, s.recruits_may, luck.stock[j].recruit_error);
      prefer(s.survey_recruits, surveyed[j]);
      *shown[j] = s.survey_recruits;
    }
    seen_.survey_start.setConstant(model_.settings.survey_start);
    seen_.anchovy_catch_before_survey = stocks_[kAnchovy].catch_before_survey;
    seen_.anchovy_adult_catch =
        model_.settings.adult_share_before_survey * stocks_[kAnchovy].caught[1];
    if (model_.n_stocks > 1) {
      observe_ratios(model_, stocks_, luck, midway_.true_ratio, seen_);
    }
    show_known();
  }

  PELAGIC_STAGE void to_november(const Luck& luck) {
    fishery(luck).fish_to_november(seen_);
    if (results_.keep_all) {
      record_decision();
    }
    for (int j = 0; j < model_.n_stocks; ++j) {
      survive(p_.stock[j], stocks_[j]);
    }
    if (model_.n_stocks == kStocks) {
      move_south(movement(model_, stocks_, luck), p_.sardine.phi, stocks_[kWest].numbers,
                 stocks_[kSouth].numbers);
    }
    weigh();
    for (int j = 0; year_ == 0 && j < model_.n_stocks; ++j) {
      p_.stock[j].time_survey(model_.stock[j].survey);
    }
    ++year_;
    recruit_and_survey(luck);
    record(true);
    if (year_ > model_.lead_in) {
      performance_.add(p_, stocks_, decision_.notes);
    }
  }

  void close() const { performance_.write(Writer{rows_}, results_); }

  const Parameters& parameters() const { return p_; }
  const Stocks& stocks() const { return stocks_; }
  const Seen& seen() const { return seen_; }
  Decision& decision() { return decision_; }
  const KnownYear& known() const { return model_.known[year_]; }
  int years_done() const { return year_; }

 private:
  Fishery fishery(const Luck& luck) {
    // An announced TAC has no areas, so the fleet shares it out.
    const bool two_areas =
        procedure_.two_areas && __builtin_isnan(known().announced.sardine_tac_initial) != 0;
    return {model_,
            p_,
            luck,
            known(),
            stocks_,
            decision_,
            midway_,
            two_areas,
            procedure_.adult_tab_included[year_] + procedure_.adult_tab_separate[year_],
            procedure_.other_fisheries[year_]};
  }

  PELAGIC_STAGE void weigh() {
    for (int j = 0; j < model_.n_stocks; ++j) {
      weigh_adults(p_.stock[j], stocks_[j]);
    }
  }

  // Ends a November, and leaves what the next January's decision sees.
  PELAGIC_STAGE void recruit_and_survey(const Luck& luck) {
    for (int j = 0; j < model_.n_stocks; ++j) {
      const StockParameters& p = p_.stock[j];
      StockState& s = stocks_[j];
      Lanes curve = stock_recruit(p, s.ssb);
      if (j == kWest && model_.settings.peak_probability > 0) {
        curve = if_less(kNothing, luck.at_peak * s.ssb, p_.sardine.sr_peak, curve);
      }
      add_recruits(p, (curve * luck.stock[j].recruitment).min(model_.stock[j].max_recruits), s);
      s.survey_biomass = survey(p.november, s.biomass, luck.stock[j].november_error);
    }
    show_november();
    seen_.previous_sardine_tac = decision_.sardine_tac.value;
    seen_.previous_anchovy_tac = decision_.anchovy_tac_revised.value;
    if (year_ < model_.n_years) {
      seen_.adult_tab_included.setConstant(procedure_.adult_tab_included[year_]);
    }
    prefer(seen_.previous_sardine_tac, known().seen.previous_sardine_tac);
    prefer(seen_.previous_anchovy_tac, known().seen.previous_anchovy_tac);
  }

  void show_november() {
    const Observations<double>& given = known().seen;
    prefer(stocks_[kAnchovy].survey_biomass, given.anchovy_biomass);
    seen_.anchovy_biomass = stocks_[kAnchovy].survey_biomass;
    Lanes& west = stocks_[kWest].survey_biomass;
    if (model_.n_stocks == kStocks) {
      Lanes& south = stocks_[kSouth].survey_biomass;
      prefer(west, given.sardine_west_biomass);
      prefer(south, given.sardine_biomass - given.sardine_west_biomass);
      seen_.sardine_biomass = west + south;
      seen_.sardine_west_biomass = west;
    } else if (model_.n_stocks > 1) {
      prefer(west, given.sardine_biomass);
      seen_.sardine_biomass = west;
      seen_.sardine_west_biomass = model_.settings.west_survey_share * west;
      prefer(seen_.sardine_west_biomass, given.sardine_west_biomass);
    }
  }

  void show_known() {
    Seen::each([](const char* /*name*/, Lanes& x, double value) { prefer(x, value); }, seen_,
               known().seen);
  }

  __attribute__((noinline)) void record_decision() const {
    const std::int64_t n_years = model_.n_years;
    const Writer write{{rows_.first * n_years + year_, rows_.n, n_years}};
    Seen::each(write, seen_, results_.decisions.seen);
    transfer_decision(write, decision_, results_.decisions);
  }

  __attribute__((noinline)) void record(bool has_season) const {
    if (!results_.keep_all) {
      return;
    }
    const std::int64_t novembers = model_.n_years + 1;
    const std::int64_t per_replicate = novembers * model_.n_stocks;
    for (int j = 0; j < model_.n_stocks; ++j) {
      const int place = j == kAnchovy ? model_.n_stocks - 1 : j - 1;
      const Rows rows{rows_.first * per_replicate + place * novembers + year_, rows_.n,
                      per_replicate};
      write_stock(Writer{rows}, stocks_[j], has_season, results_.trajectories);
    }
  }

  Parameters p_;
  Stocks stocks_;
  Seen seen_;
  Decision decision_;
  Fishery::Midway midway_;
  Performance performance_;
  const Model& model_;
  const Procedure& procedure_;
  const Results& results_;
  Rows rows_;
  int year_ = 0;  // years completed
};

}  // namespace pelagic::PELAGIC_WIDTH
