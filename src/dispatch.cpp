#include "core/run/dispatch.h"

namespace pelagic {

namespace portable {
extern const Kernel kKernel;
}
namespace avx2 {
extern const Kernel kKernel;
}
namespace avx512 {
extern const Kernel kKernel;
}

Outputs::~Outputs() = default;
Simulation::~Simulation() = default;

std::vector<Width> available_widths() {
  std::vector<Width> widths;
#ifdef __x86_64__
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
  if (has_avx2 && has_avx512 && avx512::kKernel.simulate != nullptr) {
    widths.push_back({"avx512", &avx512::kKernel});
  }
  if (has_avx2 && avx2::kKernel.simulate != nullptr) {
    widths.push_back({"avx2", &avx2::kKernel});
  }
#endif
  widths.push_back({"portable", &portable::kKernel});
  return widths;
}

}  // namespace pelagic
