// The implementation model: how the fleet turns a year's limits into catches.
#pragma once

#include "bycatch.h"
#include "spatial.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

// A view of one block in one year.
struct Fleet {
  // Carried from the first half of the year to the second.
  struct Midway {
    Lanes adult_anchovy, early_bycatch, true_ratio;
  };

  const Model& model;
  const SardineValues<Lanes>& sardine;
  const Luck& luck;
  Stocks& stocks;
  Decision& decision;
  Midway& midway;
  bool two_areas;
  double adult_bycatch, other_fisheries, anchovy_catch_limit;

  void fish_to_survey(Observations<Lanes>& seen) const {
    const Settings<double>& s = model.settings;
    for (int j = 0; j < model.n_stocks; ++j) {
      stocks[j].harvest_capped.setZero();
    }
    FishedStock& anchovy = stocks[kAnchovy];
    const Lanes tac = fished(decision.anchovy_tac_initial);
    const Lanes to_june = tac + 0.5 * other_fisheries * s.anchovy_tab;  // A.8, A.9
    midway.adult_anchovy = catch_adults(s.anchovy_adult_share * to_june, s.max_harvest, anchovy);
    catch_before_survey(s.anchovy_early_share * to_june, s.max_harvest, anchovy);
    if (model.n_stocks == 1) {
      return;
    }
    const Lanes base = model.bycatch_on_all_ages
                           ? Lanes(anchovy.catch_before_survey * anchovy.age[0].catch_weight +
                                   midway.adult_anchovy)
                           : Lanes(s.anchovy_early_share * tac);
    midway.early_bycatch = early_bycatch(model, stocks, luck, base);
    if (model.cap_early_bycatch) {  // OMP-17 assumption 26
      midway.early_bycatch =
          midway.early_bycatch.min(decision.sardine_tab_initial.value - seen.adult_tab_included);
    }
    const Lanes& total = decision.sardine_tac_initial.value;
    const Lanes west = west_tac(total);
    const Lanes raised = 1 + slippage(total) * (1 - sardine.slippage_small);
    for (int j = kWest; j < model.n_stocks; ++j) {  // A.11
      const Lanes share = landed(j, luck.small_sardine);
      const Lanes small = 0.5 * share * (j == kWest ? west : Lanes(total - west));
      catch_before_survey(raised * (j == kWest ? Lanes(small + midway.early_bycatch) : small),
                          s.max_harvest, stocks[j]);
    }
    midway.true_ratio = ratio(stocks[kWest].recruits_may, stocks[kAnchovy].recruits_may);
  }

  void fish_to_november(const Observations<Lanes>& seen) const {
    const Settings<double>& s = model.settings;
    const Lanes revised = fished(decision.anchovy_tac_revised);
    const Lanes open = model.n_stocks == 1 ? lanes(1) : fish_sardine(seen, revised);
    const Lanes normal_season =  // A.10, A.27
        revised * open + other_fisheries * s.anchovy_tab - midway.adult_anchovy;
    FishedStock& anchovy = stocks[kAnchovy];
    anchovy.directed_catch =
        midway.adult_anchovy + catch_juveniles(normal_season,
                                               fished(decision.anchovy_tac_final) - revised,
                                               s.max_harvest, anchovy);
  }

  // The part of a stock's limit that the fleet goes out for.
  Lanes landed(int j, const Lanes& tonnage) const { return tonnage * stocks[j].change.landed; }

  Lanes fished(const Limit& tac) const {
    return landed(kAnchovy, tac.value).min(anchovy_catch_limit);
  }

  Lanes slippage(const Lanes& tac) const {
    return if_less(tac, sardine.slippage_below, sardine.slippage, 0.0);
  }

  Lanes west_tac(const Lanes& total) const {
    if (model.n_stocks < kStocks) {
      return total;
    }
    if (!two_areas) {
      decision.notes.west_share = west_share(model, sardine, stocks[kWest].biomass, total, luck);
    }
    return total * decision.notes.west_share;
  }

  // Returns the share of the anchovy TAC caught before the allowance ran out (A.26, A.27).
  Lanes fish_sardine(const Observations<Lanes>& seen, const Lanes& revised) const {
    const Lanes& total = decision.sardine_tac.value;
    const Lanes west_part = west_tac(total);
    const Lanes west = landed(kWest, west_part);
    const Lanes initial = fished(decision.anchovy_tac_initial);
    Lanes counted = season_bycatch(model, luck, midway.true_ratio, midway.early_bycatch, initial,
                                   revised - initial);
    Lanes apart = luck.small_sardine * west + other_fisheries * model.settings.redeye_bycatch;
    if (model.close_on_all_juveniles) {
      counted += apart;
      apart.setZero();
    }
    const Lanes allowance = decision.sardine_tab_revised.value - seen.adult_tab_included;
    const Lanes with_anchovy = counted.min(allowance);
    decision.notes.anchovy_closed = if_less(allowance, counted, 1.0, 0.0);
    const Lanes slipping = slippage(total);
    fish_component(kWest, west, adult_bycatch, with_anchovy + apart,
                   landed(kAnchovy, decision.notes.additional_bycatch), slipping);
    if (model.n_stocks == kStocks) {
      const Lanes south = landed(kSouth, total - west_part);
      fish_component(kSouth, south, 0, luck.small_sardine * south, lanes(0), slipping);
    }
    return if_less(allowance, counted, ratio(with_anchovy, counted), 1.0);
  }

  // Slipped fish die on top of the landings: pro rata, or all as juveniles.
  PELAGIC_STAGE void fish_component(int j, const Lanes& tac, double adults, const Lanes& juveniles,
                                    const Lanes& additional, const Lanes& slipping) const {
    const double max_harvest = model.settings.max_harvest;
    FishedStock& s = stocks[j];
    const Lanes as_small = slipping * sardine.slippage_small;
    const Lanes wanted = (tac + adults) * (1 + slipping - as_small);
    const Lanes taken = catch_adults(wanted, max_harvest, s);
    const Lanes met = ratio(taken, wanted);  // share of each adult limit
    const Lanes small_landings = juveniles + additional;
    const Lanes small_slipped = slipping * small_landings + as_small * met * (tac + adults);
    if (!model.cap_early_bycatch) {  // OMP-08 A.50: the season's limit covers the early catch too
      s.catch_before_survey =
          s.catch_before_survey.min((juveniles + small_slipped) * s.juveniles_per_kt);
    }
    const Lanes small = catch_juveniles(juveniles + small_slipped, additional, max_harvest, s);
    const Lanes lost = small * ratio(small_slipped, small_landings + small_slipped);
    s.directed_catch = tac * met;
    s.bycatch = adults * met + small - lost;
    s.slipped = (slipping - as_small) * met * (tac + adults) + lost;
  }
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
