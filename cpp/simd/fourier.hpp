#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

struct Complexes {
  double* real;
  double* imag;
};

struct FourierPlan {
  Index size;         // 2^k or 3 * 2^k, and a multiple of widest^2
  Complexes roots;    // exp(-2 pi i k / size)
  Complexes crossed;  // roots[row * column] in a matrix of `widest` columns
  Complexes halves;   // exp(-pi i k / size)
  Complexes scratch;
};

struct FourierLoops {
  // Forward transform in place. data[size] repeats data[0] afterwards.
  void (*transform)(const FourierPlan& plan, Complexes data);
  // Autocorrelation of a real series with count <= size, at lags 0 to count - 1.
  void (*autocorrelation)(const FourierPlan& plan, const double* series, Index count,
                          Complexes first, Complexes second, double* result);
};

ANISOTROPY_DECLARE_LOOPS(FourierLoops, fourier_loops)

}  // namespace anisotropy::simd
