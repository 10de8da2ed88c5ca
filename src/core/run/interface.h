// The engine as the R layer sees it, whatever the fishery and the instruction set.
#pragma once

#include "../base/input.h"

namespace pelagic {

struct Replicates {
  std::uint32_t seed;
  int first, n;  // `first` counts from 0
};

enum class Step : int { kOpen, kToSurvey, kToYearEnd, kClose };

// Runs blocks of replicates. Different blocks may run on different threads.
class Simulation {
 public:
  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation();

  // Sets the procedure of the next run, and makes room for the results that are `wanted`.
  virtual void prepare(const Input& procedure, const Input& wanted, Outputs& results) = 0;
  // The whole projection under a built-in rule.
  virtual void run(int block) = 0;

  // Makes the tables "seen", "limit", "set_by" and "notes", for a user's procedure.
  virtual void open_exchange(Outputs& exchange) = 0;
  // One step: takes limits from the exchange, and leaves there what the next decision may see.
  virtual void step(int block, Step step) = 0;
};

// The engine as compiled for one instruction set; null where that was not built.
struct Kernel {
  // With `reuse`, each block's random history is kept for later runs.
  Simulation* (*simulate)(const Input& model, Replicates replicates, bool reuse);
  void (*advise)(const Input& cases, Outputs& decisions);
  void (*retrace)(const Input& model, const Input& history, int n_years, Outputs& biomass);
};

}  // namespace pelagic
