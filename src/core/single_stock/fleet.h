// How the fleet turns a TAC or an F into catches, season by season.
#pragma once

#include "recruits.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// Times within a season are fractions of it. The stock's `landed` and `f` are the year's.
class Fleet {
 public:
  Fleet(const Model& model, FishedStock& stock, const Recruits& recruits,
        const std::optional<Biology>& biology)
      : model_(model),
        calendar_(model.calendar),
        stock_(stock),
        recruits_(recruits),
        biology_(biology) {}

  // What it goes out for in this TAC year, at first or after a revision.
  void aim_at(const Quota& quota) {
    quota_ = quota;
    has_plan_ = false;
  }

  // `biomass` is the stock's, and is needed only with a `max_harvest`.
  void start_season(int year, int season, const Lanes& biomass) {
    year_ = year;
    season_ = season;
    landed_ = f_ = is_short_ = lanes(0);
    if (season == calendar_.tac) {
      landed_before_ = sought_before_ = lanes(0);
    }
    has_plan_ = has_plan_ && season != 0 && season != calendar_.entry;
    if (has_max_harvest()) {
      Lanes fished = lanes(0);
      stock_.each_age(0, [&](const Age& a) {
        fished += if_less(0.0, a.selectivity, Lanes(a.n * a.catch_weight), 0.0);
      });
      most_ = model_.max_harvest * fished.min(biomass);
    }
  }

  PELAGIC_STAGE void fish_between(double from, double to) {
    const double share = model_.share_of_rest[season_];
    seeks_tonnage_ = quota_.is_tac() && __builtin_isnan(share) == 0;
    if (seeks_tonnage_) {
      sought_ = (quota_.tac - sought_before_).max(0.0) * share;
    }
    const Lanes f = quota_.is_tac() && !seeks_tonnage_ ? planned_f(from) : quota_.f;
    if (!calendar_.is_pulse()) {
      // At the steady rate that would reach the limit by the season's end.
      const double left = 1 - from;
      harvest(f * left, lanes(calendar_.max_f * left), left, (to - from) / left);
    } else if (calendar_.pulse_time >= to) {
      fish(lanes(0), to - from, stock_);
    } else {  // after the pulse, what a revision adds is taken at once
      const double when = std::max(calendar_.pulse_time, from);
      fish(lanes(0), when - from, stock_);
      harvest((f - f_).max(0.0), calendar_.max_f - f_, 0, 1);
      fish(lanes(0), to - when, stock_);
    }
  }

  void end_season() {
    stock_.landed += landed_;
    stock_.f += biology_ ? Lanes(f_ * biology_->f_share(season_)) : f_;
    stock_.harvest_capped = stock_.harvest_capped.max(is_short_);
    landed_before_ += landed_;
    sought_before_ += seeks_tonnage_ ? Lanes(sought_.max(landed_)) : landed_;
  }

  // What multiplies this season's selectivity, and the catch of the TAC year so far.
  const Lanes& season_f() const { return f_; }
  Lanes landed() const { return landed_before_ + landed_; }

  bool has_max_harvest() const { return __builtin_isnan(model_.max_harvest) == 0; }

 private:
  // Plans the fishing of `span` seasons, up to the mortality `most`, and does a `share` of it.
  void harvest(const Lanes& wanted_f, const Lanes& most, double span, double share) {
    Lanes planned = wanted_f.min(most);
    if (seeks_tonnage_) {
      const Lanes allowed = has_max_harvest() ? Lanes(sought_.min(most_)) : sought_;
      planned = f_for_catch(allowed - landed_, most, span, stock_);
    }
    f_ += planned * share;
    landed_ += fish(planned * share, span * share, stock_);
    if (!quota_.is_tac()) {
      is_short_ = if_less(calendar_.max_f, quota_.f, 1.0, is_short_);
    } else if (seeks_tonnage_ && share == 1) {  // a TAC that is met is met exactly
      const Lanes slack = 1e-10 * quota_.tac;
      is_short_ = if_less(landed_, Lanes(sought_ - slack), 1.0, 0.0);
      landed_ = if_less((landed_ - sought_).abs(), slack, sought_, landed_);
    }
  }

  // The one F that takes the rest of the TAC by the end of its year. It is worked out again when
  // recruits enter or a year opens, as those may not be what the plan counted on.
  __attribute__((noinline)) const Lanes& planned_f(double from) {
    if (has_plan_) {
      return plan_;
    }
    fish_.n.resize(stock_.oldest + 1);
    for (int a = 0; a <= stock_.oldest; ++a) {
      fish_.n[a] = stock_.age[a].n;
    }
    if (season_ < calendar_.entry) {
      fish_.n[calendar_.recruit_age] = recruits_.of_year(year_, stock_) * stock_.change.recruitment;
    }
    fish_.time = season_;
    fish_.elapsed = from;
    const int end = calendar_.next(calendar_.tac, season_ + 1);
    const Lanes later = end > calendar_.n_seasons ? recruits_.of_year(year_ + 1, stock_) : lanes(0);
    plan_ =
        Course{calendar_, biology_.value(), later}.f_for_tonnage(fish_, end, quota_.tac - landed());
    // A plan that is made after this season's pulse leaves the season alone.
    has_plan_ = !(calendar_.pulse_time < from);
    return has_plan_ ? plan_ : f_;
  }

  Quota quota_;
  Lanes landed_, f_, is_short_, sought_, most_;                // in this season
  Lanes landed_before_ = lanes(0), sought_before_ = lanes(0);  // in the TAC year's earlier ones
  Lanes plan_;
  Fish fish_;
  const Model& model_;
  const Calendar& calendar_;
  FishedStock& stock_;
  const Recruits& recruits_;
  const std::optional<Biology>& biology_;
  int year_ = 0, season_ = 0;
  bool seeks_tonnage_ = false, has_plan_ = false;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
