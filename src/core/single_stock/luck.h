// Everything random in a year. None of it depends on the procedure.
#pragma once

#include "../stock/recruitment.h"
#include "model.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

// Each stream gives four numbers a year. Streams 0 to 5 are another fishery's, and 8 is for missed
// surveys.
enum Stream : std::uint32_t {
  kYearly = 6,      // normals: recruitment, biomass estimate, recruit survey
  kPeak = 7,        // uniform
  kUptake = 9,      // normal: what is fished, over the limit
  kPastYears = 10,  // uniforms: the past years of biology and of selectivity
  kOpening = 1000,  // normals: opening numbers, four ages to this stream and to each after it
  kNumbers = 2000   // normals: errors in the estimated numbers, likewise
};
enum Yearly : int { kRecruitment, kBiomassError, kRecruitError };

// A year's recruit survey, and the recruitment and biomass estimate that open the next year.
struct Luck {
  Lanes recruit_error, recruitment, at_peak, biomass_error;
};

class LuckSource {
 public:
  LuckSource(const Model& model, const Stock& stock, const Block& block)
      : generator_(block.generator), model_(model), stock_(stock) {
    recruitment_.start(stock);
  }

  PELAGIC_STAGE void open(Luck& luck) {
    draw(model_.start_year, luck);
    if (!model_.recruits_given) {
      recruitment_.advance(stock_, luck.recruitment);
    }
    luck.recruitment = recruitment_.factor(stock_);
  }

  // Years must be asked for in order.
  PELAGIC_STAGE void next(int year, Luck& luck) {
    draw(year, luck);
    if (stock_.model->peak_probability > 0) {
      luck.at_peak = generator_.uniforms(year, kPeak)[0];
    }
    luck.recruitment = recruitment_.next(stock_, luck.recruitment, luck.at_peak);
  }

 private:
  void draw(int year, Luck& luck) {
    const Four normals = generator_.normals(year, kYearly);
    luck = {recruit_error_, normals[kRecruitment], lanes(0), normals[kBiomassError]};
    recruit_error_ = normals[kRecruitError];
  }

  Generator generator_;
  RecruitmentLuck recruitment_;
  Lanes recruit_error_ = lanes(0);
  const Model& model_;
  const Stock& stock_;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
