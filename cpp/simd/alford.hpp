#pragma once

#include "simd/fourier.hpp"

namespace anisotropy::simd {

// With a = s11 - s22, b = s12 + s21 and m = s11 + s22.
struct FourSums {
  double aa, bb, ab, mm, skew;  // skew is of k^2, where k = s12 - s21
  double km, kb, kb_rate;       // the last is with the change in b over two samples
};

// Over positive frequencies, of the powers d and x of the principal difference and the cross trace.
struct FourSpectra {
  double angle_noise;               // d x, corrected for leverage
  double weight, weight_squared;    // d^2 and d^4
  double noise, ripple, frequency;  // d^2 x; d x and d^4, each by the squared bin
};

// How far the difference leads m in phase, and the variance of that in isotropic rock.
struct Lead {
  double value, variance;
};

// The window on the principal axes. Floats serve to look for the lag and to size the errors.
struct Turned {
  double *first, *second;
  float *early, *late;      // the same two
  ComplexesOf<float> pair;  // their difference plus i times the cross trace
};

struct Energies {
  double first, second;
};

// Components come in the order s11, s12, s21, s22.
struct AlfordLoops {
  FourSums (*sums)(const double* const* s, Index begin, Index count);
  // `cosine` and `sine` are of twice the angle. Outputs start at the sample `begin`.
  void (*principal)(const double* const* s, Index begin, Index count, double cosine, double sine,
                    double* first, double* second);
  // The same, with copies in floats that are multiplied by `scale`.
  Energies (*window)(const double* const* s, Index begin, Index count, double cosine, double sine,
                     double scale, const Turned& out);
  // `pair` is the transform of the difference plus i times the cross trace, and `total` that of m.
  FourSpectra (*spectra)(ComplexesOf<float> pair, Index size, double leverage);
  Lead (*lead)(ComplexesOf<float> pair, ComplexesOf<float> total, Index size);
};

ANISOTROPY_DECLARE_LOOPS(AlfordLoops, alford_loops)

}  // namespace anisotropy::simd
