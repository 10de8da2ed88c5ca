// The annual loop, under a built-in rule or stepped from outside. A `Fishery` is its Tables and:
// - Model and Procedure, each made from an Input;
// - Projection, one block's stocks and fleet. The procedure's decisions fall between its stages:
//   open, (January, to_survey, mid-year, to_year_end) each year, close;
// - LuckSource, which fills a Luck with all that is random in a year;
// - Recall, what a rule knows beyond the year's observations. The Projection keeps one up to date,
//   and advice reads one from its cases;
// - ControlRule, the built-in procedures' two decisions, and UserRule, those of a user's.
#pragma once

#include <cmath>
#include <memory>
#include <optional>

#include "interface.h"
#include "tables.h"
#include "trace.h"

namespace pelagic::PELAGIC_WIDTH {

template <class Fishery>
class BlockSimulation final : public Simulation {
  using Projection = typename Fishery::Projection;
  using LuckSource = typename Fishery::LuckSource;
  using Luck = typename Fishery::Luck;

 public:
  BlockSimulation(const Input& model, Replicates replicates, bool reuse)
      : model_(model), replicates_(replicates), kept_(reuse ? n_blocks(replicates.n) : 0) {}

  void prepare(const Input& procedure, const Input& wanted, Outputs& results) override {
    procedure_ = std::make_unique<typename Fishery::Procedure>(procedure, model_.n_years);
    results_ = std::make_unique<typename Fishery::Results>(model_, replicates_.n, wanted, results);
    if (model_.misses_surveys) {
      fallback_.emplace(procedure["fallback"]);
    }
  }

  void run(int index) override {
    const Block block = block_at(index);
    Projection projection(model_, *procedure_, *results_, block);
    typename Fishery::ControlRule rule(*procedure_, Trace(), projection.recall);
    std::optional<typename Fishery::StandIns> fallback;
    if (fallback_) {
      fallback.emplace(*fallback_);
    }
    const auto seen = [&](Stage now) -> const typename Fishery::Seen& {
      return fallback ? fallback->fill(projection.seen, now) : projection.seen;
    };
    const auto run_year = [&](int y, const Luck& luck, const Luck& next) {
      const auto& announced = model_.known[y - 1].announced;
      rule.january(seen(Stage::kJanuary), announced, projection.decision);
      prefetch(next, 0);
      projection.to_survey(luck);
      prefetch(next, 1);
      rule.mid_year(seen(Stage::kMidYear), announced, projection.decision);
      projection.to_year_end(luck);
    };
    if (kept_.empty()) {
      LuckSource source(model_, projection.state, block);
      Luck luck;
      source.open(luck);
      projection.open(luck);
      for (int y = 1; y <= model_.n_years; ++y) {
        source.next(model_.start_year + y, luck);
        run_year(y, luck, luck);
      }
    } else {
      const std::vector<Luck>& history = keep(kept_[index], block, projection);
      projection.open(history[0]);
      for (int y = 1; y <= model_.n_years; ++y) {
        run_year(y, history[y], history[std::min(y + 1, model_.n_years)]);
      }
    }
    close(projection, block.rows);
  }

  void exchange(Step step, const Input& answer, const Input& wanted, Outputs& shown) override {
    answer_.read(answer, replicates_.n);
    shown_.allocate(wanted, replicates_.n, shown);
    step_ = step;
    if (step == Step::kOpen) {
      year_ = 0;
      paused_.resize(n_blocks(replicates_.n));
    } else if (step == Step::kToSurvey) {
      ++year_;
    }
  }

  void step(int index) override {
    std::unique_ptr<Paused>& paused = paused_[index];
    if (!paused) {
      paused.reset(new Paused);  // NOLINT(modernize-make-unique): that would zero it all first
    }
    if (step_ == Step::kOpen) {
      open(index, block_at(index), *paused);
    } else {
      take_step(index, *paused);
    }
    shown_.fill(paused->rows, paused->projection->seen, paused->projection->decision);
  }

  void recall(Outputs& out) const override {
    std::vector<Output> columns;
    for (const std::unique_ptr<Paused>& paused : paused_) {
      std::size_t i = 0;
      paused->projection->recall.each(
          [&](const char* table, const std::string& name, const Lanes& x) {
            if (i == columns.size()) {
              columns.push_back(out.add(table, name, replicates_.n, true));
            }
            paused->rows.write(columns[i++], x);
          });
    }
  }

 private:
  // A block that waits while R takes a decision. Its memory serves one run after another.
  struct Paused {
    std::optional<Projection> projection;
    std::optional<LuckSource> source;  // unless the luck is kept
    Luck luck;
    Rows rows;
  };

  void take_step(int index, Paused& paused) {
    const Rows& rows = paused.rows;
    Projection& projection = *paused.projection;
    const Luck& luck = kept_.empty() ? paused.luck : kept_[index][year_];
    const typename Fishery::UserRule rule{answer_, model_.known[year_ - 1].announced, rows};
    if (step_ == Step::kToSurvey) {
      if (kept_.empty()) {
        paused.source->next(model_.start_year + year_, paused.luck);
      }
      rule.january(projection.seen, projection.decision);
      projection.to_survey(luck);
      return;
    }
    rule.mid_year(projection.decision);
    projection.to_year_end(luck);
    if (year_ == model_.n_years) {
      close(projection, rows);
    }
  }

  void open(int index, const Block& block, Paused& paused) {
    paused.rows = block.rows;
    Projection& projection = paused.projection.emplace(model_, *procedure_, *results_, block);
    if (kept_.empty()) {
      paused.source.emplace(model_, projection.state, block).open(paused.luck);
    }
    projection.open(kept_.empty() ? paused.luck : keep(kept_[index], block, projection)[0]);
  }

  // Kept luck is too large for the nearer caches, so next year's is asked for early, a half at a
  // time. All at once would stall the processor.
  static void prefetch(const Luck& luck, std::size_t half) {
    constexpr std::size_t kCacheLine = 64;
    constexpr std::size_t kHalf = sizeof luck / 2;
#pragma GCC unroll 32
    for (std::size_t at = 0; at < kHalf; at += kCacheLine) {
      __builtin_prefetch(reinterpret_cast<const char*>(&luck) + half * kHalf + at);
    }
  }

  Block block_at(int index) const {
    const int first = replicates_.first + index * kLanes;
    return {block_rows(index, replicates_.n),
            {first % model_.n_draws, model_.n_draws},
            Generator(replicates_.seed, first)};
  }

  const std::vector<Luck>& keep(std::vector<Luck>& history, const Block& block,
                                const Projection& projection) const {
    if (history.empty()) {
      history.resize(model_.n_years + 1);
      LuckSource source(model_, projection.state, block);
      source.open(history[0]);
      for (int y = 1; y <= model_.n_years; ++y) {
        source.next(model_.start_year + y, history[y]);
      }
    }
    return history;
  }

  void close(const Projection& projection, Rows rows) const {
    projection.recorder.close();
    for (const auto& period : results_->periods) {
      for (const Tally<Output>& tally : period.tallies) {
        check_finite(tally, rows);
      }
    }
  }

  void check_finite(const Tally<Output>& tally, Rows rows) const {
    for (std::int64_t i = rows.first; i < rows.first + rows.n; ++i) {
      if (!std::isfinite(tally.final_biomass[i] + tally.directed_catch[i] + tally.bycatch[i])) {
        const std::int64_t replicate = replicates_.first + i;
        throw std::runtime_error("Replicate " + std::to_string(replicate + 1) +
                                 " overflowed: check the values of draw " +
                                 std::to_string(replicate % model_.n_draws + 1) + ".");
      }
    }
  }

  typename Fishery::Model model_;
  std::unique_ptr<typename Fishery::Procedure> procedure_;
  std::unique_ptr<typename Fishery::Results> results_;
  std::optional<typename Fishery::StandInPlan> fallback_;
  typename Fishery::Answers answer_{};
  typename Fishery::Shown shown_;
  Replicates replicates_;
  Step step_ = Step::kOpen;
  int year_ = 0;  // of that step, from 1
  std::vector<std::vector<Luck>> kept_;
  std::vector<std::unique_ptr<Paused>> paused_;
};

}  // namespace pelagic::PELAGIC_WIDTH
