// The fisheries, under the names that R gives them. No other file knows more than one.
#pragma once

#include "single_stock/fishery.h"
#include "south_africa/fishery.h"

namespace pelagic::PELAGIC_WIDTH {

// Only one fishery forecasts.
using single_stock::catch_options;

// Calls f with the fishery that `in` names.
template <class F>
auto with_fishery(const Input& in, F f) {
  const std::string name = in["fishery"].text;
  if (name == "single_stock") {
    return f(single_stock::Fishery());
  }
  in["fishery"].require(name == "south_africa");
  return f(south_africa::Fishery());
}

}  // namespace pelagic::PELAGIC_WIDTH
