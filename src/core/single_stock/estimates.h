// What the manager learns of the stock, and when: its biomass, and its numbers for a forecast.
#pragma once

#include "recruits.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// Each year's errors, and the estimates of biomass that are waiting to be seen.
class Estimates {
 public:
  Estimates(const Model& model, const Block& block, const FishedStock& stock)
      : waiting_(model.past.size() + 1),
        by_age_(model.numbers_sd > 0 ? model.calendar.oldest + 1 : 0),
        model_(model),
        block_(block),
        stock_(stock) {
    serial_.set(lanes(model.correlation));
  }

  // The estimates that were made before the opening.
  void open() {
    for (int year = -model_.lag(); year < 0; ++year) {
      Lanes biomass;
      block_.read("", biomass, model_.past[year + model_.lag()]);
      draw_error(year, block_.generator.normals(model_.start_year + year, kYearly)[kBiomassError]);
      record(year, biomass);
    }
  }

  void open_year(int year, const Lanes& normal) {
    draw_error(year, normal);
    Four normals;
    for (std::size_t a = 0; a < by_age_.size(); ++a) {
      if (a % 4 == 0) {
        normals = block_.generator.normals(model_.start_year + year, kNumbers + a / 4);
      }
      by_age_[a] = exponential(model_.numbers_sd * normals[a % 4]);
    }
  }

  // The estimate of a `biomass`, which is the sum of mass(age).
  template <class Mass>
  const Lanes& measure(int year, const Lanes& biomass, Mass mass) {
    if (by_age_.empty()) {
      return record(year, biomass);
    }
    Lanes sum = lanes(0);
    for (int a = 0; a <= stock_.oldest; ++a) {
      sum += mass(a) * by_age_[a];
    }
    return record(year, sum);
  }

  const Lanes& seen_in(int year) const { return waiting_[year % waiting_.size()]; }

  // What multiplies all of this year's estimated numbers, and further those of one age.
  Lanes factor() const { return survey(stock_.biomass_survey, lanes(1), error_); }
  Lanes factor_at(int age) const { return by_age_.empty() ? lanes(1) : by_age_[age]; }

 private:
  void draw_error(int year, const Lanes& normal) {
    error_ = year == -model_.lag() ? normal : serial_.mix(error_, normal);
  }

  const Lanes& record(int year, const Lanes& biomass) {
    const int seen_in = year + model_.lag();
    Lanes& value = waiting_[seen_in % waiting_.size()];
    value = survey(stock_.biomass_survey, biomass, error_);
    if (stock_.change.biomass_missed > 0) {
      Cruises(block_.generator, model_.start_year + year).miss_biomass(stock_, value);
    }
    if (seen_in < model_.n_years) {
      prefer(value, model_.known[seen_in].seen.biomass);
    }
    return value;
  }

  Correlation serial_;
  Lanes error_ = lanes(0);      // standard normal
  std::vector<Lanes> waiting_;  // a ring
  std::vector<Lanes> by_age_;
  const Model& model_;
  const Block& block_;
  const FishedStock& stock_;
};

// The estimates of numbers at age, and the limits that have been set since each.
class Assessments {
 public:
  Assessments(const Model& model, const DrawReader& read)
      : waiting_(model.past.size() + 1),
        log_recruits_(model.past_recruits.size()),
        quotas_({{lanes(model.opening_tac), lanes(model.opening_f)}}),
        model_(model),
        calendar_(model.calendar) {
    log_recruits_.reserve(log_recruits_.size() + model.n_years);
    quotas_.reserve(model.n_years + 1);
    for (std::size_t i = 0; i < log_recruits_.size(); ++i) {
      read("", log_recruits_[i], model.past_recruits[i]);
      log_recruits_[i] = logarithm(log_recruits_[i].max(kNothing));
    }
  }

  PELAGIC_STAGE void note_recruits(int year, const Lanes& recruits) {
    log_recruits_.resize(model_.past_recruits.size() + year + 1);
    log_recruits_.back() = logarithm(recruits.max(kNothing));
  }

  void note_quota(const Quota& quota) { quotas_.push_back(quota); }

  // The estimate at the start of a season, when the TAC year has `landed` so much. That of the
  // opening also serves the years that see no later one.
  PELAGIC_STAGE void count(int year, int season, const FishedStock& stock, const Recruits& recruits,
                           const Estimates& errors, const Lanes& landed) {
    const int age = calendar_.recruit_age;
    const bool has_entered = season >= calendar_.entry;
    const bool is_seen =
        recruits.is_given(year) || (has_entered && (age > 0 || season > calendar_.entry));
    if (is_seen && !has_entered) {
      note_recruits(year, recruits.of_year(year, stock));
    }
    const Lanes factor = errors.factor();
    Count& made = waiting_[year % waiting_.size()];
    made.fish.time = year * calendar_.n_seasons + season;
    made.fish.n.resize(stock.oldest + 1);
    for (int a = 0; a <= stock.oldest; ++a) {
      const Lanes n =
          a == age && is_seen && !has_entered ? recruits.of_year(year, stock) : stock.age[a].n;
      made.fish.n[a] =
          a == age && !is_seen ? lanes(kUnknown) : Lanes(n * factor * errors.factor_at(a));
    }
    const std::size_t n_years = model_.past_recruits.size();
    Lanes sum = lanes(0);
    for (std::size_t i = 0; i < n_years; ++i) {
      sum += log_recruits_[year + (is_seen ? 1 : 0) + i];
    }
    made.recruits = factor * exponential(sum / static_cast<double>(n_years));
    made.landed = landed;
    if (made.fish.time == 0) {
      last_ = made;
    }
  }

  // What the decision of `year` starts from. Where its `biomass` estimate was missed, the last
  // numbers are carried on, and multiplied by `missed_scale` as the TAC year opens.
  PELAGIC_STAGE void look_ahead(int year, const Lanes& biomass, double missed_scale,
                                Recall& recall) {
    Outlook& outlook = recall.outlook;
    if (year < model_.lag()) {
      fill(last_, year, outlook);
      return;
    }
    Count& made = waiting_[(year - model_.lag()) % waiting_.size()];
    if (!model_.misses_surveys) {
      fill(made, year, outlook);
      return;
    }
    fill(last_, year, outlook);
    Forecast& forecast = recall.forecast.value();
    forecast.carry(outlook, made.fish.time);
    for (std::size_t a = 0; a < made.fish.n.size(); ++a) {
      Lanes& n = made.fish.n[a];
      n = if_less(-1.0, n, if_surveyed(biomass, n, forecast.fish().n[a]), n);
    }
    made.recruits = if_surveyed(biomass, made.recruits, last_.recruits);
    last_ = made;
    fill(made, year, outlook);
    outlook.scale = if_surveyed(biomass, 1.0, missed_scale);
  }

 private:
  struct Count {
    Fish fish;
    Lanes recruits, landed;
  };

  void fill(const Count& from, int year, Outlook& outlook) const {
    outlook.fish = from.fish;
    outlook.recruits = from.recruits;
    outlook.scale.setOnes();
    outlook.start = year * calendar_.n_seasons + calendar_.tac;
    const int first = calendar_.next(calendar_.tac, from.fish.time + 1) / calendar_.n_seasons;
    outlook.interim.assign(quotas_.begin() + first, quotas_.end());
    if (!outlook.interim.empty() && outlook.interim[0].is_tac()) {
      outlook.interim[0].tac = (outlook.interim[0].tac - from.landed).max(0.0);
    }
  }

  Count last_;                  // the opening one, or the last that was used if surveys are missed
  std::vector<Count> waiting_;  // a ring
  std::vector<Lanes> log_recruits_;  // the true ones, from the past years that a forecast needs
  std::vector<Quota> quotas_;        // as set, from the TAC year before the opening one
  const Model& model_;
  const Calendar& calendar_;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
