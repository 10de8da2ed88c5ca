// The annual loop, under a built-in rule or stepped from outside.
#pragma once

#include <memory>
#include <vector>

#include "projection.h"
#include "rule/rule.h"

namespace pelagic::PELAGIC_WIDTH {

class BlockSimulation final : public Simulation {
 public:
  BlockSimulation(const Model& model, Replicates replicates, bool reuse)
      : model_(model),
        replicates_(replicates),
        kept_(reuse ? n_blocks(replicates.n) : 0),
        paused_(n_blocks(replicates.n)) {}

  void run(int block, const Procedure& procedure, const Results& results) override {
    Projection projection = start(block, procedure, results);
    ControlRule rule(procedure, Trace());
    const auto run_year = [&](const Luck& luck, const Luck& next) {
      const Limits<double>& announced = projection.known().announced;
      rule.january(projection.seen(), announced, projection.decision());
      prefetch(next.bycatch);
      projection.to_survey(luck);
      prefetch(next.stock[kAnchovy]);
      prefetch(next.stock[kWest]);
      prefetch(next.small_sardine);
      rule.mid_year(projection.seen(), announced, projection.decision());
      projection.to_november(luck);
    };
    if (kept_.empty()) {
      LuckSource source = luck_source(block, projection);
      Luck luck;
      source.open(projection.stocks(), luck);
      projection.open(luck);
      for (int y = 1; y <= model_.n_years; ++y) {
        source.next(model_.start_year + y, luck);
        run_year(luck, luck);
      }
    } else {
      const std::vector<Luck>& history = keep(kept_[block], block, projection);
      projection.open(history[0]);
      for (int y = 1; y <= model_.n_years; ++y) {
        run_year(history[y], history[std::min(y + 1, model_.n_years)]);
      }
    }
    projection.close();
  }

  void step(int block, Step step, const Procedure& procedure, const DecisionTable& exchange,
            const Results& results) override {
    if (step == Step::kOpen) {
      paused_[block] = std::make_unique<Paused>(*this, block, procedure, results);
    }
    Projection& projection = paused_[block]->projection;
    Luck& luck = paused_[block]->luck;
    const Rows rows = block_rows(block, replicates_.n);
    if (step == Step::kClose) {
      projection.close();
      paused_[block].reset();
      return;
    }
    if (step == Step::kOpen) {
      paused_[block]->source.open(projection.stocks(), luck);
      projection.open(luck);
    } else {
      transfer_decision(Reader{rows}, projection.decision(), exchange);
      if (step == Step::kToSurvey) {
        paused_[block]->source.next(model_.start_year + projection.years_done() + 1, luck);
        projection.to_survey(luck);
      } else {
        projection.to_november(luck);
      }
    }
    Seen::each(Writer{rows}, projection.seen(), exchange.seen);
  }

 private:
  // A block that waits while R takes a decision.
  struct Paused {
    Paused(const BlockSimulation& owner, int block, const Procedure& procedure,
           const Results& results)
        : projection(owner.start(block, procedure, results)),
          source(owner.luck_source(block, projection)) {}
    Projection projection;
    LuckSource source;
    Luck luck;
  };

  // Kept luck is too large for the nearer caches, so next year's is asked for early. All at
  // once would stall the processor.
  template <class Part>
  static void prefetch(const Part& part) {
    constexpr std::size_t kCacheLine = 64;
#pragma GCC unroll 16
    for (std::size_t at = 0; at < sizeof part; at += kCacheLine) {
      __builtin_prefetch(reinterpret_cast<const char*>(&part) + at);
    }
  }

  int first_replicate(int block) const { return replicates_.first + block * kLanes; }

  DrawReader draws(int block) const {
    return {first_replicate(block) % model_.n_draws, model_.n_draws};
  }

  Projection start(int block, const Procedure& procedure, const Results& results) const {
    return {model_, procedure, results, block_rows(block, replicates_.n), draws(block)};
  }

  LuckSource luck_source(int block, const Projection& projection) const {
    return {model_, projection.parameters(), Generator(replicates_.seed, first_replicate(block)),
            draws(block)};
  }

  const std::vector<Luck>& keep(std::vector<Luck>& history, int block,
                                const Projection& projection) const {
    if (history.empty()) {
      history.resize(model_.n_years + 1);
      LuckSource source = luck_source(block, projection);
      source.open(projection.stocks(), history[0]);
      for (int y = 1; y <= model_.n_years; ++y) {
        source.next(model_.start_year + y, history[y]);
      }
    }
    return history;
  }

  const Model& model_;
  Replicates replicates_;
  std::vector<std::vector<Luck>> kept_;
  std::vector<std::unique_ptr<Paused>> paused_;
};

inline void advise(const Procedure& procedure, const Limits<Column>& announced_columns,
                   const DecisionTable& table, Output workings, int n_rows) {
  for (int block = 0; block < n_blocks(n_rows); ++block) {
    const Rows rows = block_rows(block, n_rows);
    Seen seen;
    Limits<Lanes> announced;
    Decision decision;
    Seen::each(Reader{rows}, seen, table.seen);
    Limits<Lanes>::each(Reader{rows}, announced, announced_columns);
    clear(decision);
    ControlRule rule(procedure, Trace(workings, rows, n_rows));
    rule.january(seen, announced, decision);
    rule.mid_year(seen, announced, decision);
    transfer_decision(Writer{rows}, decision, table);
  }
}

}  // namespace pelagic::PELAGIC_WIDTH
