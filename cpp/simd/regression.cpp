#include "simd/regression.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

template <Index fixed>
RegressionSums regress_terms(const Regression& fit, const double* values, double* coefficients) {
  const Index terms = fixed ? fixed : fit.terms, padded = fit.padded, count = fit.readings;
  // The caller's readings are not padded.
  const Index whole = count / lanes * lanes;
  double last_few[lanes] = {};
  for (Index i = whole; i < count; ++i) last_few[i - whole] = values[i];
  const auto at = [&](Index i) { return load(i < whole ? values + i : last_few); };
  Pack each[fixed ? fixed : most_terms];
  for (Index j = 0; j < terms; ++j) each[j] = 0.0;
  Pack low = 1e300, high = -1e300, lowest = 0.0, highest = 0.0, index = lane_numbers();
  for (Index i = 0; i < count; i += lanes, index += static_cast<double>(lanes)) {
    const Pack value = at(i), bar = load(fit.bars + i);
    for (Index j = 0; j < terms; ++j) each[j] += value * load(fit.estimator + j * padded + i);
    const Pack down = value + bar, up = value - bar;
    lowest = if_less(down, low, index, lowest);
    highest = if_less(high, up, index, highest);
    low = min(low, down);
    high = max(high, up);
  }
  for (Index j = 0; j < terms; ++j) each[j] = coefficients[j] = sum(each[j]);
  Pack squares = 0.0, absolute = 0.0;
  for (Index i = 0; i < count; i += lanes) {
    Pack residual = at(i);
    for (Index j = 0; j < terms; ++j)
      residual = residual - each[j] * load(fit.design + j * padded + i);
    squares += load(fit.weights + i) * residual * residual;
    absolute += max(abs(residual) - load(fit.bars + i), 0.0);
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
