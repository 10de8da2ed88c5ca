// The manager's forecast. Built-in rules, a user's rule, advice and catch options all come here.
#pragma once

#include <optional>

#include "course.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// A TAC or an F; the other is NaN.
struct Quota {
  bool is_tac() const { return __builtin_isnan(tac[0]) == 0; }

  Lanes tac, f;
};

// All that a forecast starts from.
struct Outlook {
  // Rows of what each() has shown.
  void read(const Input& in, const Calendar& calendar, const Rows& rows, std::int64_t n_rows) {
    const auto column = [&](const Input& x) { return rows.read(x.column(n_rows)); };
    const auto first = [&](const char* name) {
      return static_cast<int>(column(in["when"][name])[0]);
    };
    fish.time = first("time");
    start = first("start");
    recruits = column(in["when"]["recruits"]);
    scale = column(in["when"]["scale"]);
    for (const Input& age : in["n"].items) {
      fish.n.push_back(column(age));
    }
    if (const Input* const tacs = in.find("tac")) {
      for (std::size_t i = 0; i < tacs->items.size(); ++i) {
        interim.push_back({column(tacs->items[i]), column(in["f"].items.at(i))});
      }
    }
    in["n"].require(in["n"].size == calendar.oldest + 1 && fish.time >= 0 && fish.time <= start);
  }

  // Calls f(table, column, lanes) for every value.
  template <class F>
  void each(F f) const {
    f("when", "time", lanes(fish.time));
    f("when", "start", lanes(start));
    f("when", "recruits", recruits);
    f("when", "scale", scale);
    for (std::size_t a = 0; a < fish.n.size(); ++a) {
      f("n", std::to_string(a), fish.n[a]);
    }
    for (std::size_t i = 0; i < interim.size(); ++i) {
      f("tac", std::to_string(i), interim[i].tac);
      f("f", std::to_string(i), interim[i].f);
    }
  }

  Fish fish;                   // as estimated, with NaN for recruits that have not been seen
  Lanes recruits;              // assumed for those, and for all later ones
  Lanes scale;                 // multiplies all the fish once they have been carried forward
  std::vector<Quota> interim;  // what is left of each limit from then on, oldest first
  int start = 0;               // the time at which the TAC year opens
};

class Forecast {
 public:
  Forecast(const Calendar& calendar, const BiologyModel& usual, const Draws& draws)
      : calendar_(calendar), biology_(usual, calendar, draws) {}

  // Carries the estimate through the limits that are already set, to the time `to`. If it is given
  // `spawned` and passes the last spawning before then, it puts the spawning biomass there.
  __attribute__((noinline)) void carry(const Outlook& from, int to, Lanes* spawned = nullptr) {
    fish_ = from.fish;
    recruits_ = from.recruits;
    Lanes& youngest = fish_.n[calendar_.recruit_age];
    youngest = if_less(-1.0, youngest, youngest, recruits_);
    const int year_before = to + (calendar_.spawns_late ? 0 : 1);
    const int spawning = calendar_.next(calendar_.spawning, year_before) - calendar_.n_seasons;
    for (std::size_t i = 0; fish_.time < to; ++i) {
      const Quota& quota = from.interim.at(i);
      const int end = calendar_.next(calendar_.tac, fish_.time + 1);
      const Lanes f = quota.is_tac() ? course().f_for_tonnage(fish_, end, quota.tac)
                                     : Lanes(quota.f.min(calendar_.max_f));
      if (spawned != nullptr && fish_.time <= spawning && spawning < end) {
        *spawned = course().spawners(fish_, spawning, f).value * from.scale;
      }
      course().advance(fish_, std::min(end, to), f);
    }
    recruits_ *= from.scale;
    for (Lanes& n : fish_.n) {
      n *= from.scale;
    }
    if (spawned != nullptr && spawning == to) {
      *spawned = course().spawners(fish_, to, lanes(0)).value;
    }
  }

  const Fish& fish() const { return fish_; }
  double max_f() const { return calendar_.max_f; }

  // The rest are about the TAC year that it has been carried to.
  Lanes biomass() const {
    Lanes sum = lanes(0);
    for (int a = calendar_.recruit_age; a <= calendar_.oldest; ++a) {
      sum += fish_.n[a] * biology_.at(calendar_.tac, a).weight;
    }
    return sum;
  }

  Lanes catch_at(const Lanes& f) const { return course().tonnage(fish_, end(), f).value; }

  // In that year, or with `next` in the one after it, if the same F goes on.
  Lanes ssb_at(const Lanes& f, bool next) const {
    return course().spawners(fish_, spawning(next), f).value;
  }

  Lanes f_for_catch(const Lanes& wanted) const {
    return course().f_for_tonnage(fish_, end(), wanted);
  }

  Lanes f_for_ssb(const Lanes& wanted, bool next, double most) const {
    return course().f_for_spawners(fish_, spawning(next), wanted, most);
  }

 private:
  Course course() const { return {calendar_, biology_, recruits_}; }
  int end() const { return fish_.time + calendar_.n_seasons; }
  int spawning(bool next) const {
    return calendar_.next(calendar_.spawning, next ? end() : fish_.time);
  }

  const Calendar& calendar_;
  Biology biology_;
  Fish fish_;
  Lanes recruits_;
};

// The part of a model that a forecast needs. The manager takes the mean of any past years.
struct ForecastModel {
  explicit ForecastModel(const Input& in)
      : n_draws(in.whole("n_draws")),
        calendar(in["calendar"]),
        usual(in["usual"], calendar, n_draws) {}

  int n_draws;
  Calendar calendar;
  BiologyModel usual;
};

// What a built-in rule knows beyond the year's observations.
struct Recall {
  Recall() = default;

  // From a block of rows that R has given.
  Recall(const Input& cases, const Rows& rows) {
    const int n_rows = cases.whole("n_rows");
    const Input& in = cases["recall"];
    for (const Input& year : in["indices"].items) {
      indices.push_back(rows.read(year.column(n_rows)));
    }
    if (const Input* const given = in.find("outlook")) {
      const ForecastModel& model = model_.emplace(in["model"]);
      outlook.read(*given, model.calendar, rows, n_rows);
      const Lanes draw = rows.read(in["draw"].column(n_rows));
      in["draw"].require(draw.minCoeff() >= 1 && draw.maxCoeff() <= model.n_draws);
      Draws draws;
      std::transform(draw.data(), draw.data() + kLanes, draws.begin(),
                     [](double x) { return static_cast<int>(x) - 1; });
      forecast.emplace(model.calendar, model.usual, draws);
    }
  }

  Recall(const Recall&) = delete;
  Recall& operator=(const Recall&) = delete;
  ~Recall() = default;

  // What a user's rule may ask for.
  template <class F>
  void each(F f) const {
    outlook.each(f);
  }

  std::vector<Lanes> indices;  // the biomass estimates of earlier years, oldest first
  Outlook outlook;
  std::optional<Forecast> forecast;

 private:
  std::optional<ForecastModel> model_;
};

#define PELAGIC_OPTION(X) X(f) X(tonnage) X(ssb) X(next_ssb)
PELAGIC_RECORD(Option, PELAGIC_OPTION);

// For each row, the F that gives the `wanted` value of the field that is the `basis`, and what
// follows from that F.
inline void catch_options(const Input& cases, Outputs& out) {
  const int n_rows = cases.whole("n_rows");
  const std::string basis = cases["basis"].text;
  Option<Output> table{};
  out.add_all("options", table, n_rows, true);
  for (int block = 0; block < n_blocks(n_rows); ++block) {
    const Rows rows = block_rows(block, n_rows);
    Recall recall(cases, rows);
    Forecast& forecast = recall.forecast.value();
    forecast.carry(recall.outlook, recall.outlook.start);
    const Lanes wanted = rows.read(cases["wanted"].column(n_rows));
    Lanes f = wanted.min(forecast.max_f());
    if (basis == "tonnage") {
      f = forecast.f_for_catch(wanted);
    } else if (basis != "f") {
      f = forecast.f_for_ssb(wanted, basis == "next_ssb", forecast.max_f());
    }
    const Option<Lanes> option{f, forecast.catch_at(f), forecast.ssb_at(f, false),
                               forecast.ssb_at(f, true)};
    Option<Lanes>::each(Writer{rows}, option, table);
  }
}

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
