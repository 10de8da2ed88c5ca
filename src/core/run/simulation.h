// The annual loop, under a built-in rule or stepped from outside. A `Fishery` is its Tables and:
// - Model and Procedure, each made from an Input;
// - Projection, one block's stocks and fleet. The procedure's decisions fall between its stages:
//   open, (January, to_survey, mid-year, to_year_end) each year, close;
// - LuckSource, which fills a Luck with all that is random in a year;
// - ControlRule, the built-in procedures' two decisions.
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
      : model_(model),
        replicates_(replicates),
        kept_(reuse ? n_blocks(replicates.n) : 0),
        paused_(n_blocks(replicates.n)) {}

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
    typename Fishery::ControlRule rule(*procedure_, Trace());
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

  void open_exchange(Outputs& exchange) override { exchange_.allocate(exchange, replicates_.n); }

  void step(int index, Step step) override {
    if (step == Step::kOpen) {
      paused_[index] = std::make_unique<Paused>(*this, block_at(index));
    }
    Paused& block = *paused_[index];
    const Rows rows = block_rows(index, replicates_.n);
    if (step == Step::kClose) {
      close(block.projection, rows);
      paused_[index].reset();
      return;
    }
    if (step == Step::kOpen) {
      block.source.open(block.luck);
      block.projection.open(block.luck);
    } else {
      exchange_.transfer(Reader{rows}, block.projection.decision);
      if (step == Step::kToSurvey) {
        block.source.next(++block.year, block.luck);
        block.projection.to_survey(block.luck);
      } else {
        block.projection.to_year_end(block.luck);
      }
    }
    Fishery::Seen::each(Writer{rows}, block.projection.seen, exchange_.seen);
  }

 private:
  // A block that waits while R takes a decision.
  struct Paused {
    Paused(const BlockSimulation& owner, const Block& block)
        : projection(owner.model_, *owner.procedure_, *owner.results_, block),
          source(owner.model_, projection.state, block),
          year(owner.model_.start_year) {}
    Projection projection;
    LuckSource source;
    Luck luck;
    int year;
  };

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
    for (const Tally<Output>& tally : results_->periods[0].tallies) {
      for (std::int64_t i = rows.first; i < rows.first + rows.n; ++i) {
        if (!std::isfinite(tally.final_biomass[i] + tally.directed_catch[i] + tally.bycatch[i])) {
          const std::int64_t replicate = replicates_.first + i;
          throw std::runtime_error("Replicate " + std::to_string(replicate + 1) +
                                   " overflowed: check the values of draw " +
                                   std::to_string(replicate % model_.n_draws + 1) + ".");
        }
      }
    }
  }

  typename Fishery::Model model_;
  std::unique_ptr<typename Fishery::Procedure> procedure_;
  std::unique_ptr<typename Fishery::Results> results_;
  std::optional<typename Fishery::StandInPlan> fallback_;
  typename Fishery::DecisionTable exchange_{};
  Replicates replicates_;
  std::vector<std::vector<Luck>> kept_;
  std::vector<std::unique_ptr<Paused>> paused_;
};

// A built-in rule's decisions for rows of observations, with its workings as an array of rows by
// step by limit.
template <class Fishery>
void advise(const Input& cases, Outputs& out) {
  using Announced = typename Fishery::template Announced<Lanes>;
  const int n_rows = cases.whole("n_rows");
  const typename Fishery::Procedure procedure(cases["procedure"], n_rows);
  typename Fishery::DecisionTable table{};
  table.allocate(out, n_rows);
  constexpr std::int64_t kCells = sizeof(Announced) / sizeof(Lanes) * static_cast<int>(SetBy::kEnd);
  double* const workings = out.add("workings", "cells", kCells * n_rows, false);
  for (int block = 0; block < n_blocks(n_rows); ++block) {
    const Rows rows = block_rows(block, n_rows);
    const auto read = [&](const char* part) {
      return [&, part](const char* name, Lanes& x) {
        x = rows.read(cases[part][name].column(n_rows));
      };
    };
    typename Fishery::Seen seen;
    Announced announced;
    typename Fishery::Decision decision;
    Fishery::Seen::each(read("seen"), seen);
    Announced::each(read("announced"), announced);
    typename Fishery::ControlRule rule(procedure, Trace(workings, rows, n_rows));
    rule.january(seen, announced, decision);
    rule.mid_year(seen, announced, decision);
    table.transfer(Writer{rows}, decision);
  }
}

}  // namespace pelagic::PELAGIC_WIDTH
