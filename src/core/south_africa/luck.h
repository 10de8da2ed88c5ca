// Everything random in a year. None of it depends on the procedure, so every procedure
// meets the same luck and tuning computes it once.
#pragma once

#include "opening.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

struct StockLuck {
  Lanes recruitment;                    // multiplies the curve
  Lanes november_error, recruit_error;  // standard normal
};

struct Luck {
  std::array<Lanes, kMonths> bycatch;  // k_m exp(sigma_m epsilon_m)
  Lanes small_sardine;                 // share of the directed TAC
  std::array<StockLuck, kStocks> stock;
  Lanes at_peak;     // 0 or 1, if the west has peaks
  Lanes west_share;  // a standard normal, or a factor on the odds
  Lanes movement;    // a past proportion, or a factor on the odds
};

// Each stream gives four numbers a year. Changing their order changes every result.
enum Stream : std::uint32_t {
  kNovember,  // recruitment of sardine, anchovy; November survey of sardine, anchovy
  kMay,       // recruit survey of sardine, anchovy; bycatch in January-May, May
  kWinter,    // bycatch in June, July, August, September
  kMixed,     // bycatch in October-December; west share; uniforms: small sardine, peak
  kSouthern,  // south recruitment, November survey, recruit survey; movement
  kPick       // uniform: which past movement
};

class LuckSource {
 public:
  PELAGIC_STAGE LuckSource(const Model& model, const State& state, const Block& block)
      : generator_(block.generator), model_(model), stocks_(state.stocks), read_(block.read) {
    for (int j = 0; j < model.n_stocks; ++j) {
      recruitment_[j].start(stocks_[j]);
    }
    if (model.n_stocks == 1) {
      november_.set(lanes(0));
      recruit_.set(lanes(0));
      return;
    }
    november_.set(state.sardine.rho_november);
    recruit_.set(state.sardine.rho_recruit);
    for (int m = 0; m < kMonths; ++m) {
      MonthValues<Lanes>::each(read_, month_[m], model.month[m]);
      monthly_[m].set(month_[m].rho);
    }
  }

  // The opening November, once the adults have been weighed.
  PELAGIC_STAGE void open(Luck& luck) {
    Luck first_year;
    if (model_.start != Start::kCurve) {
      draw_stocks(model_.start_year + 1, first_year);
    }
    draw_stocks(model_.start_year, luck);
    luck.at_peak.setZero();
    for (int j = 0; j < model_.n_stocks; ++j) {
      if (model_.start == Start::kCurve) {
        recruitment_[j].advance(stocks_[j], luck.stock[j].recruitment);
      } else {
        recruitment_[j].residual = informed_residual(model_.start, model_.surveys[j], stocks_[j],
                                                     read_, first_year.stock[j].recruit_error);
      }
      luck.stock[j].recruitment = recruitment_[j].factor(stocks_[j]);
    }
  }

  // Years must be asked for in order.
  PELAGIC_STAGE void next(int year, Luck& luck) {
    draw_stocks(year, luck);
    if (model_.n_stocks > 1) {
      draw_catches(year, luck);
    }
    for (int j = 0; j < model_.n_stocks; ++j) {
      Lanes& recruitment = luck.stock[j].recruitment;
      recruitment = recruitment_[j].next(stocks_[j], recruitment, luck.at_peak);
    }
  }

 private:
  // Leaves plain random numbers in `recruitment`, `movement` and the first two months' `bycatch`.
  PELAGIC_STAGE void draw_stocks(int year, Luck& luck) const {
    const Four november = generator_.normals(year, kNovember);
    const Four may = generator_.normals(year, kMay);
    luck.stock[kWest] = {november[0], november[2], may[0]};
    luck.stock[kAnchovy] = {november[1], november_.mix(november[2], november[3]),
                            recruit_.mix(may[0], may[1])};
    luck.bycatch[0] = may[2];
    luck.bycatch[1] = may[3];
    if (model_.n_stocks == kStocks) {
      const Four south = generator_.normals(year, kSouthern);
      luck.stock[kSouth] = {south[0], south[1], south[2]};
      luck.movement = south[3];
    }
  }

  // Follows draw_stocks(), and leaves a plain random number in `at_peak`.
  PELAGIC_STAGE void draw_catches(int year, Luck& luck) const {
    const Four winter = generator_.normals(year, kWinter);
    Four mixed = generator_.uniforms(year, kMixed);
    Generator::make_normal(mixed[0], mixed[1]);
    const std::array<const Lanes*, kMonths> fresh = {&luck.bycatch[0], &luck.bycatch[1], &winter[0],
                                                     &winter[1],       &winter[2],       &winter[3],
                                                     &mixed[0]};
    Lanes error = luck.bycatch[0];
    for (int m = 0; m < kMonths; ++m) {  // OMP-17 A.16, A.19
      if (m > 0) {
        error = monthly_[m].mix(error, *fresh[m]);
      }
      luck.bycatch[m] = month_[m].k * exponential(month_[m].sigma * error);
    }
    luck.small_sardine = small_sardine(mixed[2]);
    luck.at_peak = mixed[3];
    if (model_.n_stocks == kStocks) {
      draw_two_components(year, mixed[1], luck);
    }
  }

  void draw_two_components(int year, const Lanes& share_error, Luck& luck) const {
    const Settings<double>& s = model_.settings;
    luck.west_share = model_.logit_share ? exponential(s.west_share_sd * share_error) : share_error;
    if (model_.move_by_biomass) {
      luck.movement = exponential(s.movement_sd * luck.movement);
      return;
    }
    const Lanes pick = generator_.uniforms(year, kPick)[0] * model_.n_past_moves;
    for (int i = 0; i < kLanes; ++i) {
      const auto column = static_cast<std::int64_t>(pick[i]);
      luck.movement[i] = model_.past_moves[column * model_.n_draws + read_.draw(i)];
    }
  }

  Lanes small_sardine(const Lanes& uniform) const {
    const double cap = model_.settings.small_sardine_cap;
    if (model_.n_small_sardine == 0) {
      return uniform * cap;
    }
    Lanes share;
    for (int i = 0; i < kLanes; ++i) {
      share[i] =
          model_.small_sardine_history[static_cast<int>(uniform[i] * model_.n_small_sardine)];
    }
    return share.min(cap);
  }

  Generator generator_;
  std::array<RecruitmentLuck, kStocks> recruitment_;
  std::array<MonthValues<Lanes>, kMonths> month_;
  std::array<Correlation, kMonths> monthly_;
  Correlation november_, recruit_;
  const Model& model_;
  const Stocks& stocks_;
  DrawReader read_;
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
