#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

struct Extent {
  double low, high, sum;  // the sum is not finite if any sample is not
};

struct SeriesLoops {
  Extent (*extent)(const double* series, Index count);
  // series = (series - offset) * scale
  void (*normalize)(double* series, Index count, double offset, double scale);
  // out = a + scale * b. `out` may be `a`.
  void (*combine)(const double* a, double scale, const double* b, Index count, double* out);
  double (*dot)(const double* a, const double* b, Index count);
  // products[k] += sum of early[t] * late[t + k]. `lags` is rounded up to whole registers.
  void (*correlate)(const double* early, const double* late, Index count, Index lags,
                    double* products);
  void (*correlate_floats)(const float* early, const float* late, Index count, Index lags,
                           float* products);
  // out[t] is eight samples from the place first + t * step on, weighted by the place's fraction.
  // `weights` has a row of eight for each of 128 fractions, and one more. No place is negative.
  void (*interpolate)(const double* series, const double* weights, double first, double step,
                      Index count, double* out);
};

ANISOTROPY_DECLARE_LOOPS(SeriesLoops, series_loops)

}  // namespace anisotropy::simd
