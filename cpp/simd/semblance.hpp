#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

struct SemblanceLoops {
  // Stacks receivers, each read from `starts[r]` through four taps. For each block of `widest`
  // samples, writes the energy of the stack and the summed energy of the receivers.
  void (*stack)(const double* const* starts, const double* taps, Index receivers, Index blocks,
                double* coherent, double* total);
};

ANISOTROPY_DECLARE_LOOPS(SemblanceLoops, semblance_loops)

}  // namespace anisotropy::simd
