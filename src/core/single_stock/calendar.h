// A stock's seasons and its biology in each, as R/single-stock-engine.R gives them.
#pragma once

#include "../stock/stock.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// Seasons count from 0, and so does a `time`, which is the number of seasons since the opening.
struct Calendar {
  explicit Calendar(const Input& in)
      : n_seasons(in.whole("n_seasons")),
        recruit_age(in.whole("recruit_age")),
        oldest(in.whole("oldest")),
        entry(in.whole("entry")),
        spawning(in.whole("spawning")),
        survey(in.whole("survey")),
        tac(in.whole("tac")),
        spawns_late(in.flag("spawns_late")),
        pulse_time(in.number("pulse_time")),
        max_f(in.number("max_f")) {
    in.require(recruit_age >= 0 && recruit_age < oldest && oldest < kMostAges);
    in.require(std::min({entry, spawning, survey, tac}) >= 0 &&
               std::max({entry, spawning, survey, tac}) < n_seasons);
  }

  bool is_pulse() const { return __builtin_isnan(pulse_time) == 0; }

  // The first time, from `time` on, at which `season` starts.
  int next(int season, int time) const {
    return time + (season - time % n_seasons + n_seasons) % n_seasons;
  }

  int n_seasons, recruit_age, oldest;
  int entry, spawning, survey, tac;  // the season of each; `tac` opens the TAC year
  bool spawns_late;                  // after a share of that season's mortality
  double pulse_time;                 // as a fraction of each season, or NaN
  double max_f;
};

// One age in one season. Before the recruits enter, all of theirs are 0.
// clang-format off
#define PELAGIC_TRAITS(X) \
  X(m) X(weight) X(maturity) X(catch_weight) X(selectivity) X(f_before_spawning) \
  X(m_before_spawning)
PELAGIC_RECORD(Traits, PELAGIC_TRAITS);
// clang-format on

// An array of draws by past years by cells. Where all draws or all years agree it has only one.
struct TraitValues {
  void read(const Input& in, int model_draws, int n_cells) {
    n_draws = in.whole("n_draws");
    n_years = in.whole("n_years");
    in.require((n_draws == 1 || n_draws == model_draws) && n_years > 0);
    values = in["values"].column(static_cast<std::int64_t>(n_draws) * n_years * n_cells);
  }

  Column values;
  int n_draws, n_years;
};

struct BiologyModel : Traits<TraitValues> {
  BiologyModel(const Input& in, const Calendar& calendar, int n_draws) : Traits<TraitValues>() {
    const int n_cells = calendar.n_seasons * (calendar.oldest + 1);
    each([&](const char* name, TraitValues& x) { x.read(in[name], n_draws, n_cells); }, *this);
    f_share.read(in["f_share"], n_draws, calendar.n_seasons);
  }

  TraitValues f_share{};  // by season: its part of the year's F
};

using Draws = std::array<int, kLanes>;

inline Draws draws_of(const DrawReader& read) {
  Draws draws;
  for (int i = 0; i < kLanes; ++i) {
    draws[i] = read.draw(i);
  }
  return draws;
}

// One year's biology, for one block.
class Biology {
 public:
  __attribute__((noinline))
  Biology(const BiologyModel& from, const Calendar& calendar, const Draws& draws)
      : n_ages_(calendar.oldest + 1),
        cells_(static_cast<std::size_t>(calendar.n_seasons) * n_ages_),
        f_shares_(calendar.n_seasons),
        draws_(draws),
        from_(from) {
    load(lanes(0), lanes(0), 1);
  }

  // Takes the past years that these uniform numbers fall on.
  void pick_years(const Lanes& of_biology, const Lanes& of_selectivity) {
    load(of_biology, of_selectivity, 2);
  }

  const Traits<Lanes>& at(int season, int age) const { return cells_[season * n_ages_ + age]; }
  const Lanes& f_share(int season) const { return f_shares_[season]; }

  double m_scale = 1, weight_scale = 1;  // a scenario's

 private:
  // Only traits that have at least `fewest_years` are read.
  __attribute__((noinline)) void load(const Lanes& of_biology, const Lanes& of_selectivity,
                                      int fewest_years) {
    const auto read = [&](std::int64_t cell, Lanes& x, const TraitValues& from) {
      if (from.n_years < fewest_years) {
        return;
      }
      const Column values = from.values + cell * from.n_years * from.n_draws;
      const bool is_fleets = &from == &from_.selectivity || &from == &from_.f_share;
      const Lanes& pick = is_fleets ? of_selectivity : of_biology;
      for (int i = 0; i < kLanes; ++i) {
        const auto year = static_cast<std::int64_t>(pick[i] * from.n_years);
        x[i] = values[year * from.n_draws + (from.n_draws > 1 ? draws_[i] : 0)];
      }
    };
    std::int64_t cell = 0;
    for (Traits<Lanes>& traits : cells_) {
      Traits<Lanes>::each(
          [&](const char* /*name*/, Lanes& x, const TraitValues& from) { read(cell, x, from); },
          traits, from_);
      ++cell;
    }
    cell = 0;
    for (Lanes& share : f_shares_) {
      read(cell++, share, from_.f_share);
    }
  }

  int n_ages_;
  std::vector<Traits<Lanes>> cells_;
  std::vector<Lanes> f_shares_;
  Draws draws_;
  const BiologyModel& from_;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
