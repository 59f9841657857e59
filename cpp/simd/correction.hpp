#pragma once

#include "simd/fourier.hpp"
#include "simd/loops.hpp"

namespace anisotropy::simd {

constexpr Index taps = 7;

// A trial splitting to remove from a window. Its three parameters, in the order used below, are
// the fast direction, the lag, and the polarisation measured from the fast direction.
struct Correction {
  const double* north;  // at the window's start
  const double* east;
  Index count;
  Index first_tap;  // the lag of the first weight
  double value[taps], slope[taps];
  double cos_fast, sin_fast, cos_polarization, sin_polarization;
};

// The corrected minor component, then its derivative by each parameter. Padded, means not removed.
struct Residuals {
  double* series[4];
};

struct SandwichInput {
  Complexes first, second;  // transforms of series 0 + i series 1, and series 2 + i series 3
  Index size;
  double influence[2][3];  // how the fast direction and the lag answer to each score
  double leverage[3][3];   // inverse of the derivatives' Gram matrix, over the window's length
};

// Sums over positive frequencies, for the fast direction and for the lag.
struct SandwichSums {
  double variance[2], weight[2], weight_squared[2];
  double power, power_by_bin;  // of the major component's squared power
};

struct CorrectionLoops {
  void (*correct)(const Correction& trial, const Residuals& out);
  SandwichSums (*sandwich)(const SandwichInput& input);
};

ANISOTROPY_DECLARE_LOOPS(CorrectionLoops, correction_loops)

}  // namespace anisotropy::simd
