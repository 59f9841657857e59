#include "simd/regression.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

template <Index fixed>
RegressionSums regress_terms(const Regression& fit, const double* values, double* coefficients) {
  const Index terms = fixed ? fixed : fit.terms, padded = fit.padded;
  Pack each[fixed ? fixed : most_terms];
  for (Index j = 0; j < terms; ++j) each[j] = 0.0;
  for (Index i = 0; i < padded; i += lanes) {
    const Pack value = load(values + i);
    for (Index j = 0; j < terms; ++j) each[j] += value * load(fit.estimator + j * padded + i);
  }
  for (Index j = 0; j < terms; ++j) each[j] = coefficients[j] = sum(each[j]);
  Pack squares = 0.0, absolute = 0.0, low = 1e308, high = -1e308, lowest = 0.0, highest = 0.0;
  Pack index = lane_numbers();
  for (Index i = 0; i < padded; i += lanes, index += static_cast<double>(lanes)) {
    const Pack value = load(values + i), weight = load(fit.weights + i);
    Pack residual = value;
    for (Index j = 0; j < terms; ++j)
      residual = residual - each[j] * load(fit.design + j * padded + i);
    squares += weight * residual * residual;
    absolute += if_less(0.0, weight, abs(residual), 0.0);
    const Pack down = if_less(0.0, weight, value, 1e308), up = if_less(0.0, weight, value, -1e308);
    lowest = if_less(down, low, index, lowest);
    highest = if_less(high, up, index, highest);
    low = min(low, down);
    high = max(high, up);
  }
  const double bottom = least(low), top = greatest(high),
               last = static_cast<double>(fit.readings - 1);
  return {sum(squares),
          sum(absolute),
          bottom,
          top,
          static_cast<Index>(least(if_less(bottom, low, last, lowest))),
          static_cast<Index>(least(if_less(high, top, last, highest)))};
}

// The tensor's six terms stay in registers.
RegressionSums regress(const Regression& fit, const double* values, double* coefficients) {
  return (fit.terms == 6 ? regress_terms<6> : regress_terms<0>)(fit, values, coefficients);
}

}  // namespace

const RegressionLoops regression_loops = {regress};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
