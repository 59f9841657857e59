#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

struct Elastic {
  double moduli[6][6];  // Voigt stiffness over density
  // With an axis, waves come as P, SV and SH about it. Without, the fastest comes first.
  bool has_axis;
  double axis[3];
};

struct WaveLoops {
  // count x 3 directions of any length in; count x 3, count x 3 x 3 and count x 3 x 3 out.
  // `group` may be null.
  void (*waves)(const Elastic& medium, const double* directions, Index count, double* phase,
                double* polarization, double* group);
  // count x 6 tensors in Voigt's order in; values, largest first, and downward axes out.
  void (*principal_axes)(const double* tensors, Index count, double* values, double* axes);
};

ANISOTROPY_DECLARE_LOOPS(WaveLoops, wave_loops)

}  // namespace anisotropy::simd
