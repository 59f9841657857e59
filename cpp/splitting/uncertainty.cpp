#include "splitting/uncertainty.hpp"

#include <algorithm>
#include <cmath>

#include "common/student.hpp"
#include "simd/series.hpp"

namespace anisotropy::splitting {
namespace {

// Noise in the minor component also appears in the derivatives, but its product with itself
// cancels from the scores. Left in, it would be counted as variance.
void remove_own_noise(const Fit& fit, const simd::Residuals& residuals, Index count) {
  const double* minor = residuals.series[0];
  double *by_angle = residuals.series[1], *by_lag = residuals.series[2];
  const double c = std::cos(fit.point[2]), s = std::sin(fit.point[2]);
  const Index lag = std::min<Index>(std::llround(fit.point[1]), count);
  const auto combine = simd::series_loops().combine;
  combine(by_angle + lag, s * c, minor, count - lag, by_angle + lag);
  combine(by_angle, -s * c, minor + lag, count - lag, by_angle);
  combine(by_lag + 1, -0.5 * c * c, minor + 2, count - 2, by_lag + 1);
  combine(by_lag + 1, 0.5 * c * c, minor, count - 2, by_lag + 1);
}

void transform_pair(const simd::Residuals& residuals, int first, Index count, Fourier& fourier,
                    simd::Complexes into) {
  std::fill(std::copy_n(residuals.series[first], count, into.real), into.real + fourier.size(),
            0.0);
  std::fill(std::copy_n(residuals.series[first + 1], count, into.imag), into.imag + fourier.size(),
            0.0);
  simd::fourier_loops().transform(fourier.plan(), into);
}

// Walsh et al. (2013). Sums of powers of the unpadded spectrum follow from the circular
// autocorrelation, which needs no transform of the window's own awkward length.
double degrees_of_freedom(const simd::Residuals& residuals, Index count, Fourier& fourier) {
  const double* minor = residuals.series[0];
  double *linear = residuals.series[1], *circular = residuals.series[2];
  simd::fourier_loops().autocorrelation(fourier.plan(), minor, count, fourier.first(),
                                        fourier.second(), linear);
  if (!(linear[0] > 1e-140)) return static_cast<double>(count);
  circular[0] = linear[0];
  for (Index t = 1; t < count; ++t) circular[t] = linear[t] + linear[count - t];
  double nyquist = 0;
  if (count % 2 == 0) {
    for (Index t = 0; t < count; t += 2) nyquist += minor[t] - minor[t + 1];
  }
  const double n = static_cast<double>(count);
  const double second = n * linear[0] / 2;
  const double all = n * simd::series_loops().dot(circular, circular, count);
  const double fourth = 4.0 / 3 * (all / 2 - std::pow(nyquist, 4) / 4);
  return 2 * (2 * second * second / fourth - 1);
}

}  // namespace

// 1 + 2 / m F(2, m; 0.95) has this closed form.
double f_test_factor(double degrees_of_freedom) {
  return degrees_of_freedom > 2 ? std::pow(0.05, -2 / (degrees_of_freedom - 2)) : infinity;
}

Sandwich sandwich(const simd::Residuals& residuals, Index count, const Eigen::Matrix3d& influence,
                  const Eigen::Matrix3d& leverage, Fourier& fourier) {
  fourier.prepare(count);
  const double n = static_cast<double>(count), size = static_cast<double>(fourier.size());
  simd::SandwichInput input{fourier.first(), fourier.second(), fourier.size(), {}, {}};
  for (int j = 0; j < 3; ++j) {
    for (int i = 0; i < 2; ++i) input.influence[i][j] = influence(i, j);
    for (int i = 0; i < 3; ++i) input.leverage[i][j] = leverage(i, j) / n;
  }
  transform_pair(residuals, 0, count, fourier, input.first);
  transform_pair(residuals, 2, count, fourier, input.second);
  const auto sums = simd::correction_loops().sandwich(input);
  const auto error = [&](int which) {
    const double terms = sums.weight[which] * sums.weight[which] / sums.weight_squared[which];
    return std::sqrt(2 * sums.variance[which] / (size * n)) *
           student_factor(2 * terms * n / size - 0.5);
  };
  return {{error(0), error(1)}, size * sums.power / sums.power_by_bin};
}

Uncertainty uncertainty(const Fit& fit, const simd::Residuals& residuals, Index count,
                        Fourier& fourier) {
  const auto& series = simd::series_loops();
  const double n = static_cast<double>(count);
  for (double* each : residuals.series) {
    series.normalize(each, count, series.extent(each, count).sum / n, 1);
  }
  remove_own_noise(fit, residuals, count);

  Eigen::Matrix3d gram, influence = Eigen::Matrix3d::Zero(), leverage = Eigen::Matrix3d::Zero();
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j <= i; ++j) {
      gram(i, j) = gram(j, i) = series.dot(residuals.series[i + 1], residuals.series[j + 1], count);
    }
  }
  const bool rounded = fit.point[1] > 0 &&
                       invert_within((n - 1) * fit.curvature, fit.freedom, influence) &&
                       invert_within(gram, fit.freedom, leverage);

  const Sandwich spectrum = sandwich(residuals, count, influence, leverage, fourier);
  const auto major = series.extent(residuals.series[3], count);
  const double* minor = residuals.series[0];
  const double energy = series.dot(minor, minor, count), peak = std::max(major.high, -major.low);
  const double slope = 2 * (1 - series.dot(minor, minor + 1, count - 1) / energy);
  return {rounded ? spectrum.errors[0] : not_a_number,
          rounded ? spectrum.errors[1] : not_a_number,
          degrees_of_freedom(residuals, count, fourier),
          spectrum.period,
          peak / std::max(std::sqrt(energy / (n - 1)), 1e-8 * peak),
          slope > std::pow(8 * pi / spectrum.period, 2) + 8 / n};
}

}  // namespace anisotropy::splitting
