// Chooses the instruction set.
#pragma once

#include <string>
#include <vector>

#include "interface.h"

namespace pelagic {

struct Width {
  std::string name;
  const Kernel* kernel;
};

// Those that this processor can run, widest first.
std::vector<Width> available_widths();

}  // namespace pelagic
