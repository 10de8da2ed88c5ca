// The engine as the R layer sees it, whatever the fishery and the instruction set.
#pragma once

#include "../base/input.h"

namespace pelagic {

struct Replicates {
  std::uint32_t seed;
  int first, n;  // `first` counts from 0
};

enum class Step : int { kOpen, kToSurvey, kToYearEnd };

// Thrown when a limit of a user's procedure is below one that it may not lower. R words the error.
struct Shortfall : std::exception {
  Shortfall(const char* limit, double set, const char* other, double least, std::int64_t at)
      : name(limit), floor_name(other), value(set), floor(least), row(at) {}

  const char *name, *floor_name;
  double value, floor;
  std::int64_t row;  // from 0
};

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

  // A user's procedure runs a step at a time. Before each, this takes its last `answer`, and makes
  // room for the tables that are `wanted` for its next decision.
  virtual void exchange(Step step, const Input& answer, const Input& wanted, Outputs& shown) = 0;
  // Takes the step, and fills in those tables.
  virtual void step(int block) = 0;
  // Between two steps, gives the further tables that few rules ask for.
  virtual void recall(Outputs& tables) const = 0;
};

// The engine as compiled for one instruction set; null where that was not built.
struct Kernel {
  // With `reuse`, each block's random history is kept for later runs.
  Simulation* (*simulate)(const Input& model, Replicates replicates, bool reuse);
  void (*advise)(const Input& cases, Outputs& decisions);
  void (*forecast)(const Input& cases, Outputs& options);
  void (*retrace)(const Input& model, const Input& history, int n_years, Outputs& biomass);
};

}  // namespace pelagic
