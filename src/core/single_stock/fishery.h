// One stock under a TAC or an F each year.
#pragma once

#include "projection.h"
#include "rule.h"
#include "user_rule.h"

namespace pelagic::PELAGIC_WIDTH::single_stock {

struct Fishery : Records {
  using Model = single_stock::Model;
  using Procedure = single_stock::Procedure;
  using Projection = single_stock::Projection;
  using Luck = single_stock::Luck;
  using LuckSource = single_stock::LuckSource;
  using Recall = single_stock::Recall;
  using ControlRule = single_stock::ControlRule;
  using UserRule = single_stock::UserRule;
};

}  // namespace pelagic::PELAGIC_WIDTH::single_stock
