#include "simd/semblance.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

void stack(const double* const* starts, const double* taps, Index receivers, Index blocks,
           double* coherent, double* total) {
  for (Index block = 0; block < blocks; ++block) {
    Pack power = 0.0, energy = 0.0;
    for (Index t = block * widest; t < (block + 1) * widest; t += lanes) {
      Pack beam = 0.0;
      for (Index r = 0; r < receivers; ++r) {
        const double *x = starts[r] + t, *w = taps + 4 * r;
        const Pack value =
            load(x) * w[0] + load(x + 1) * w[1] + load(x + 2) * w[2] + load(x + 3) * w[3];
        beam += value;
        energy += value * value;
      }
      power += beam * beam;
    }
    coherent[block] = sum(power);
    total[block] = sum(energy);
  }
}

}  // namespace

const SemblanceLoops semblance_loops = {stack};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
