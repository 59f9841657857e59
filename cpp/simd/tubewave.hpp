#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

constexpr Index dip_directions = 360;

// Along one dip, the ratio is (a * x + b) / (c * x + d), with x the cosine of the dip direction
// less the shot's azimuth.
struct RatioRow {
  double a, b, c, d;
};

// Rows have `dip_directions` entries.
struct TubeWaveLoops {
  // The arctangent of the ratio, or of its size.
  void (*angles)(const RatioRow& ratio, const double* cosines, bool is_signed, double* row);
  // The weighted sum of squared differences, modulo pi, over shots x rows. Returns its least value.
  // Indexed by whether the angles are signed: unsigned ones need no wrapping.
  double (*misfit[2])(const double* angles, const double* observed, const double* weights,
                      Index shots, double* row);
};

ANISOTROPY_DECLARE_LOOPS(TubeWaveLoops, tube_wave_loops)

}  // namespace anisotropy::simd
