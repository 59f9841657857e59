#pragma once

#include "simd/fourier.hpp"

namespace anisotropy::simd {

// With a = s11 - s22, b = s12 + s21 and m = s11 + s22.
struct FourSums {
  double aa, bb, ab, mm, skew;  // skew is of (s12 - s21)^2
};

// Over positive frequencies, of the spectra of the principal difference D, the cross trace X and m.
struct FourSpectra {
  double angle_noise, weight, weight_squared;
  double lag_noise, power, power_by_frequency;  // the last by its square, in bins
  double lead, lead_noise;                      // of D ahead of m in phase, and its variance
};

// Components come in the order s11, s12, s21, s22.
struct AlfordLoops {
  FourSums (*sums)(const double* const* s, Index begin, Index count);
  // `cosine` and `sine` are of twice the angle.
  void (*principal)(const double* const* s, Index count, double cosine, double sine, double* first,
                    double* second, double* cross);
  // `pair` is the transform of D + iX, and `total` that of m. `leverage` is 1 / (count * sum of
  // D^2).
  FourSpectra (*spectra)(Complexes pair, Complexes total, Index size, double leverage);
};

ANISOTROPY_DECLARE_LOOPS(AlfordLoops, alford_loops)

}  // namespace anisotropy::simd
