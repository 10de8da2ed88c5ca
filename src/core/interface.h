// What the engine is given and what it fills in. Plain data only: this header is
// compiled for every instruction set, and by the R layer.
#pragma once

#include <array>
#include <cstdint>

#include "records.h"

namespace pelagic {

constexpr int kLanes = 16;  // replicates in a block
constexpr int kAges = 6;
constexpr int kMonths = 7;  // January-May, May, June, July, August, September, October-December

constexpr int n_blocks(int n_rows) { return (n_rows + kLanes - 1) / kLanes; }

// Stocks have fixed places, so anchovy's luck is the same in every model.
enum StockIndex : int { kAnchovy, kWest, kSouth, kStocks };
constexpr int kAllSardine = kStocks;  // the sum of two components, in tallies

// The orders of these match R/engine.R.
enum class Curve : int { kHockeyStick, kBevertonHolt, kRicker, kModifiedRicker };
enum class Start : int { kCurve, kInverseVariance, kSurvey };
enum class RuleKind : int { kSurveys, kConstant, kUser };
enum class SetBy : int {
  kFormula,
  kMinimum,
  kMaximum,
  kMaxDecrease,
  kTaperedDecrease,
  kTier,
  kMaxIncrease,
  kEarlierLimit,
  kExceptional,
  kPrecaution,
  kObservedRatio,
  kAnnounced,
  kConstant,
  kUnlimited,
  kUser
};

// What advice records of a limit, besides each constraint's value under its SetBy.
enum class Working : int {
  kTrigger = static_cast<int>(SetBy::kUser) + 1,  // the biomass that exceptional circumstances test
  kUsual,                                         // the limit without them
  kFactor,                                        // the index or ratio in the formula
  kEnd
};
enum class Explained : int {
  kSardineInitial,
  kSardine,
  kAnchovyInitial,
  kAnchovyRevised,
  kAnchovyFinal,
  kTabInitial,
  kTabRevised,
  kTabFinal,
  kEnd
};

using Column = const double*;  // one value per draw, or per row of observations
using Output = double*;

// Fractions of a year from 1 November.
struct SurveyTiming {
  double pulse, time;
};

struct StockModel {
  StockValues<Column> values;
  SurveyValues<Column> november, recruit;
  std::array<AgeValues<Column>, kAges> age;
  std::array<Column, kAges> numbers;
  int oldest;
  double juvenile_pulse, adult_pulse, max_recruits;
  SurveyTiming survey, first_survey;
  // The recruit survey that informs the opening recruitment.
  SurveyTiming known_survey;
  double known_recruits, known_catch;
};

// What is already known of one year; NaN where it has to be simulated.
struct KnownYear {
  Observations<double> seen;
  Limits<double> announced;
  double anchovy_catch_limit;
};

struct Model {
  int n_stocks, n_draws, start_year, n_years, lead_in;
  std::array<StockModel, kStocks> stock;
  SardineValues<Column> sardine;
  std::array<MonthValues<Column>, kMonths> month;
  Settings<double> settings;
  std::array<double, 4> late_shares;
  Start start;
  bool bycatch_on_all_ages, cap_early_bycatch, close_on_all_juveniles, move_by_biomass, logit_share;
  Column past_moves;  // draws by n_past_moves
  int n_past_moves;
  Column small_sardine_history;
  int n_small_sardine;
  const KnownYear* known;  // n_years + 1: the last November's survey belongs to the year after
};

struct Procedure {
  RuleKind kind;
  RuleValues<double> values;
  bool sets_sardine, additional_season, two_areas;
  // By year: adult bycatch inside and outside the TAB, and 1 if other fisheries operate.
  Column adult_tab_included, adult_tab_separate, other_fisheries;
};

// One value per row: a replicate, a replicate-year or a row of observations.
struct DecisionTable {
  Observations<Output> seen;
  Limits<Output> limit, set_by;
  Notes<Output> notes;
};

struct TrajectoryTable {
  November<Output> november;
  Season<Output> season;
  std::array<Output, kAges> numbers, caught;
};

struct Results {
  std::array<Tally<Output>, kStocks + 1> tally;
  Events<Output> events;
  bool keep_all;
  TrajectoryTable trajectories;  // by replicate, stock (sardine first) and November
  DecisionTable decisions;       // by replicate and year
};

struct Replicates {
  std::uint32_t seed;
  int first, n;  // `first` counts from 0
};

enum class Step : int { kOpen, kToSurvey, kToNovember, kClose };

// Runs blocks of replicates. Different blocks may run on different threads.
class Simulation {
 public:
  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation();

  // The whole projection under a built-in rule.
  virtual void run(int block, const Procedure& procedure, const Results& results) = 0;
  // One step under a user's procedure: takes limits from `exchange`, and leaves there
  // what the next decision may see.
  virtual void step(int block, Step step, const Procedure& procedure, const DecisionTable& exchange,
                    const Results& results) = 0;
};

// One stock's past, a matrix of draws by years each: adult catch in tonnage, juvenile catch
// and recruits in numbers, and the age-1 movement. `biomass` is filled in.
struct Past {
  Column adult_catch, catch_0, recruits, move;
  Output biomass;
};

// The engine as compiled for one instruction set; null where that was not built.
struct Kernel {
  // With `reuse`, each block's random history is kept for later runs.
  Simulation* (*simulate)(const Model& model, Replicates replicates, bool reuse);
  // `workings` is an array of rows by Working by Explained.
  void (*advise)(const Procedure& procedure, const Limits<Column>& announced,
                 const DecisionTable& table, Output workings, int n_rows);
  // Steps the model's opening numbers through given years, whose first is the opening one.
  void (*retrace)(const Model& model, const std::array<Past, kStocks>& past, int n_years);
};

}  // namespace pelagic
