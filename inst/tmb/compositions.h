// Samples of ages or of lengths, which are multinomial (see R/assessment-compositions.R).
#pragma once

#include <numeric>

#include "selectivity.h"

// The fish of each age that a gear meets, before its selectivity acts.
template <class Type>
struct Encounter {
  int step;
  double time;
  std::vector<Type> numbers;
};

// A cell runs `from` one bin of the model `to` the one before another.
struct Sample {
  explicit Sample(Input in)
      : gear(in.whole("gear")),
        year(in.whole("year")),
        season(in.whole("season")),
        part(in.whole("part")),
        time(in.number("time")),
        size(in.number("size")),
        is_length(in.flag("is_length")),
        from(in.wholes("from")),
        to(in.wholes("to")),
        observed(in.numbers("observed")),
        reading(in.table("reading")) {}

  int gear, year, season, part;  // a negative season is the whole year
  double time, size;
  bool is_length;
  std::vector<int> from, to;
  std::vector<double> observed;
  matrix<double> reading;  // true age by the age that is read
};

// The numbers that are expected in each of the model's bins, on any scale.
template <class Type>
std::vector<Type> expected_in(const Sample& sample, const std::vector<Encounter<Type>>& encounters,
                              const Gears<Type>& gears, Growth<Type>& growth) {
  const int n_age = count(encounters[0].numbers);
  std::vector<Type> bins(sample.is_length ? count(growth.middles) : n_age, Type(0));
  for (const Encounter<Type>& met : encounters) {
    const Selectivity<Type>& selectivity = gears.of(sample.gear, met.step);
    std::vector<Type> found(bins.size(), Type(0));
    for (int age = 0; age < n_age; ++age) {
      const Fish fish{sample.year, age, met.time};
      const Type n = met.numbers[age] *
                     (sample.is_length ? selectivity.at_age[age] : selectivity.share(growth, fish));
      for (int bin = 0; bin < count(bins); ++bin) {
        found[bin] += n * (sample.is_length ? growth.key(fish)[bin] : sample.reading(age, bin));
      }
    }
    for (int bin = 0; bin < count(bins); ++bin) {
      bins[bin] += found[bin] * (sample.is_length ? selectivity.at_length[bin] : Type(1));
    }
  }
  return bins;
}

// Returns the expected share of each cell of each sample, end to end. A perfect fit has a misfit of
// about 0. Every cell is allowed a tiny share, so that one stray fish cannot rule the fit.
template <class Type, class Population>
vector<Type> fit_compositions(Input in, Population& population, const Gears<Type>& gears,
                              Growth<Type>& growth, Misfit<Type>& misfit) {
  const double stray = 1e-5;
  std::vector<Type> fitted;
  for (const Input& one : in.parts("samples")) {
    const Sample sample(one);
    const std::vector<Type> bins =
        expected_in(sample, population.encounters(sample), gears, growth);
    const auto sum_of = [&](int from, int to) {
      return std::accumulate(bins.begin() + from, bins.begin() + to, Type(0));
    };
    const Type scale = 1 / sum_of(0, count(bins));
    for (int i = 0; i < count(sample.observed); ++i) {
      fitted.push_back(sum_of(sample.from[i], sample.to[i]) * scale + stray);
      const double seen = sample.observed[i];
      if (seen > 0) {
        misfit.add(sample.part, sample.size * seen * (log(seen) - log(fitted.back())));
      }
    }
  }
  return fitted;
}
