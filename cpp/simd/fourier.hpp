#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

template <class T>
struct ComplexesOf {
  T* real;
  T* imag;
};

template <class T>
struct FourierPlanOf {
  Index size;              // 2^k or 3 * 2^k, and a multiple of widest^2
  ComplexesOf<T> roots;    // exp(-2 pi i k / size)
  ComplexesOf<T> crossed;  // roots[row * column] in a matrix of `widest` columns
  ComplexesOf<T> halves;   // exp(-pi i k / size)
  ComplexesOf<T> scratch;
};

using Complexes = ComplexesOf<double>;
using FourierPlan = FourierPlanOf<double>;

struct FourierLoops {
  // Forward transform in place. data[size] repeats data[0] afterwards.
  void (*transform)(const FourierPlan& plan, Complexes data);
  void (*transform_floats)(const FourierPlanOf<float>& plan, ComplexesOf<float> data);
  // Autocorrelation of a real series with count <= size, at lags 0 to count - 1.
  void (*autocorrelation)(const FourierPlan& plan, const double* series, Index count,
                          Complexes first, Complexes second, double* result);
};

ANISOTROPY_DECLARE_LOOPS(FourierLoops, fourier_loops)

}  // namespace anisotropy::simd
