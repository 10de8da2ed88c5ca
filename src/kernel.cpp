// The engine for one instruction set. Makevars compiles this file once for each, with
// PELAGIC_WIDTH naming it.
#include "core/interface.h"

#ifndef PELAGIC_NO_KERNEL
#include "core/retrace.h"
#include "core/simulation.h"
#endif

namespace pelagic::PELAGIC_WIDTH {

// Constant data, so that nothing here runs before the processor has been asked.
extern const Kernel kKernel;

#ifdef PELAGIC_NO_KERNEL
const Kernel kKernel = {};
#else
namespace {
Simulation* simulate(const Model& model, Replicates replicates, bool reuse) {
  return new BlockSimulation(model, replicates, reuse);
}
}  // namespace

const Kernel kKernel = {simulate, advise, retrace};
#endif

}  // namespace pelagic::PELAGIC_WIDTH
