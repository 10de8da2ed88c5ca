// What would become of some fish at one F over the coming seasons. The fleet plans with this, and
// the manager forecasts.
#pragma once

#include <limits>

#include "../stock/baranov.h"
#include "calendar.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// Numbers at age, when a share `elapsed` of the season that starts at `time` has gone by. The
// year's recruits are among them even if they have yet to enter.
struct Fish {
  std::vector<Lanes> n;
  int time = 0;
  double elapsed = 0;
};

// A value, and how fast it changes with F.
struct Sloped {
  Lanes value = lanes(0), slope = lanes(0);
};

// The F, from 0 to `most`, at which `rising(f)` reaches `wanted`. Newton's steps start at `f`, and
// are kept between the Fs that proved too low and too high. Each lane stops by itself.
template <class Rising>
PELAGIC_STAGE Lanes solve_f(const Lanes& wanted, Lanes f, double most, Rising rising) {
  constexpr int kMostSteps = 100;
  constexpr double kClose = 1e-11;  // the error left is about the square of the last step
  Lanes low = lanes(-1);
  Lanes high = lanes(std::numeric_limits<double>::infinity());
  Lanes moving = lanes(1);
  for (int i = 0; i < kMostSteps && moving.maxCoeff() > 0; ++i) {
    const Sloped found = rising(f);
    const Lanes gap = wanted - found.value;
    low = if_less(0.0, gap, f, low);
    high = if_less(0.0, gap, high, f);
    const Lanes newton = (f + gap / found.slope.max(kNothing)).min(most).max(0.0);
    const Lanes middle = 0.5 * (low.max(0.0) + high.min(most));
    const Lanes inside = if_less(low, newton, if_less(newton, high, newton, middle), middle);
    const Lanes error = (newton - f).square();
    const Lanes allowed = kClose * newton;
    f = if_less(0.0, moving, if_less(allowed, error, inside, newton), f);
    moving = if_less(allowed, error, moving, 0.0);
  }
  return f;
}

struct Course {
  const Calendar& calendar;
  const Biology& biology;
  const Lanes& recruits;  // of each later year

  // The catch in thousand tonnes, up to the time `to`.
  PELAGIC_STAGE Sloped tonnage(const Fish& fish, int to, const Lanes& f) const {
    return follow(fish, to, f, [](int /*age*/, const Sloped& /*n*/) {});
  }

  // The spawning biomass in the season that starts at the time `at`.
  PELAGIC_STAGE Sloped spawners(const Fish& fish, int at, const Lanes& f) const {
    Sloped sum;
    follow(fish, at, f, [&](int age, const Sloped& n) {
      const Traits<Lanes>& a = biology.at(calendar.spawning, age);
      const Lanes fished = a.f_before_spawning * a.selectivity;
      Lanes each = a.weight * a.maturity * biology.weight_scale;
      if (calendar.spawns_late) {
        each *= exponential(-(f * fished + a.m_before_spawning * a.m * biology.m_scale));
      }
      sum.value += n.value * each;
      sum.slope += (n.slope - n.value * fished) * each;
    });
    return sum;
  }

  PELAGIC_STAGE void advance(Fish& fish, int to, const Lanes& f) const {
    std::array<Lanes, kMostAges> left;
    std::fill_n(left.begin(), fish.n.size(), lanes(0));
    follow(fish, to, f, [&](int age, const Sloped& n) { left[age] += n.value; });
    std::copy_n(left.begin(), fish.n.size(), fish.n.begin());
    fish.time = to;
    fish.elapsed = 0;
  }

  // 1 / catch is almost a straight line in 1 / F. The slope that is given here steps along it.
  Lanes f_for_tonnage(const Fish& fish, int to, const Lanes& wanted) const {
    const Lanes first = if_less(0.0, wanted, std::min(0.3, calendar.max_f), 0.0);
    return solve_f(wanted, first, calendar.max_f, [&](const Lanes& f) -> Sloped {
      const Sloped c = tonnage(fish, to, f);
      const Lanes along = ratio(wanted * c.slope, c.value) - ratio(wanted - c.value, f);
      return {c.value, if_less(kNothing, c.value, along, c.slope)};
    });
  }

  // Spawners fall almost in a straight line on the log scale.
  Lanes f_for_spawners(const Fish& fish, int at, const Lanes& wanted, double most) const {
    const Lanes fall = if_less(kNothing, wanted, -logarithm(wanted.max(kNothing)), 1e3);
    return solve_f(fall, lanes(0), most, [&](const Lanes& f) -> Sloped {
      const Sloped ssb = spawners(fish, at, f);
      return {-logarithm(ssb.value.max(kNothing)), ratio(-ssb.slope, ssb.value)};
    });
  }

 private:
  // Takes each cohort in turn to the time `to`, calls at_end(age, numbers), and returns the catch.
  template <class AtEnd>
  Sloped follow(const Fish& fish, int to, const Lanes& f, AtEnd at_end) const {
    Sloped caught;
    const auto cohort = [&](int age, const Lanes& numbers, int from, double elapsed) {
      Sloped n{numbers};
      int season = from % calendar.n_seasons;
      for (int time = from; time < to; ++time) {
        live(biology.at(season, age), f, time == from ? elapsed : 0, n, caught);
        if (++season == calendar.n_seasons) {
          season = 0;
          age = std::min(age + 1, calendar.oldest);
        }
      }
      at_end(age, n);
    };
    for (int age = calendar.recruit_age; age <= calendar.oldest; ++age) {
      cohort(age, fish.n[age], fish.time, fish.elapsed);
    }
    for (int time = calendar.next(0, fish.time + 1); time <= to; time += calendar.n_seasons) {
      cohort(calendar.recruit_age, recruits, time, 0);
    }
    return {caught.value * biology.weight_scale, caught.slope * biology.weight_scale};
  }

  // The rest of one season.
  void live(const Traits<Lanes>& a, const Lanes& f, double elapsed, Sloped& n,
            Sloped& caught) const {
    const auto wait = [&](double span) {
      const Lanes survival = exponential(-span * biology.m_scale * a.m);
      n = {n.value * survival, n.slope * survival};
    };
    double effort = 1 - elapsed;
    double span = effort;
    if (calendar.is_pulse()) {
      wait(std::max(calendar.pulse_time - elapsed, 0.0));
      effort = calendar.pulse_time >= elapsed ? 1 : 0;
      span = 0;
    }
    const Deaths d(a, f * effort, span * biology.m_scale);
    const Lanes taken = d.fishing * d.exposure;
    const Lanes selected = n.value * a.selectivity * effort;
    caught.value += n.value * taken * a.catch_weight;
    caught.slope += (n.slope * taken + selected * d.marginal()) * a.catch_weight;
    n = {n.value * d.survival, (n.slope - selected) * d.survival};
    if (calendar.is_pulse()) {
      wait(1 - std::max(calendar.pulse_time, elapsed));
    }
  }
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
