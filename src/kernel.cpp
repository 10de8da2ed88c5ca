// The engine for one instruction set. Makevars compiles this file once for each, with
// PELAGIC_WIDTH naming it.
#include "core/run/interface.h"

#ifndef PELAGIC_NO_KERNEL
#include "core/fisheries.h"
#include "core/run/advice.h"
#include "core/run/simulation.h"
#include "core/stock/retrace.h"
#endif

namespace pelagic::PELAGIC_WIDTH {

// Constant data, so that nothing here runs before the processor has been asked.
extern const Kernel kKernel;

#ifdef PELAGIC_NO_KERNEL
const Kernel kKernel = {};
#else
namespace {
Simulation* simulate(const Input& model, Replicates replicates, bool reuse) {
  return with_fishery(model, [&](auto fishery) -> Simulation* {
    return new BlockSimulation<decltype(fishery)>(model, replicates, reuse);
  });
}

void advise_any(const Input& cases, Outputs& out) {
  with_fishery(cases, [&](auto fishery) {
    if (cases.find("january") == nullptr) {
      advise_built_in<decltype(fishery)>(cases, out);
    } else {
      advise_users<decltype(fishery)>(cases, out);
    }
  });
}
}  // namespace

const Kernel kKernel = {simulate, advise_any, catch_options, retrace};
#endif

}  // namespace pelagic::PELAGIC_WIDTH
