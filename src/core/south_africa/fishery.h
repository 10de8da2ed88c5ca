// South African sardine and anchovy: joint TACs, bycatch and revisions in season.
#pragma once

#include "projection.h"
#include "rule.h"
#include "user_rule.h"

namespace pelagic::PELAGIC_WIDTH::south_africa {

struct Fishery : Records {
  using Model = south_africa::Model;
  using Procedure = south_africa::Procedure;
  using Projection = south_africa::Projection;
  using Luck = south_africa::Luck;
  using LuckSource = south_africa::LuckSource;
  using Recall = NoRecall;
  using ControlRule = south_africa::ControlRule;
  using UserRule = south_africa::UserRule;
};

}  // namespace pelagic::PELAGIC_WIDTH::south_africa
