#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

constexpr Index most_terms = 15;

// A factored linear fit. Every array is padded to `padded` readings.
struct Regression {
  Index terms, readings, padded;
  const double* design;     // terms x padded
  const double* estimator;  // terms x padded: the coefficients are its products with the readings
  const double* weights;
  const double* bars;  // 1e308 keeps a reading of weight zero, or padding, out of the extremes
};

struct RegressionSums {
  double weighted_squares, absolute, low, high;
  Index lowest, highest;  // where the extreme readings are
};

struct RegressionLoops {
  RegressionSums (*regress)(const Regression& fit, const double* values, double* coefficients);
};

ANISOTROPY_DECLARE_LOOPS(RegressionLoops, regression_loops)

}  // namespace anisotropy::simd
