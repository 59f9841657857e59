#include "splitting/measurement.hpp"

#include <algorithm>
#include <cmath>

#include "splitting/intensity.hpp"
#include "splitting/uncertainty.hpp"

namespace anisotropy::splitting {
namespace {

// Interpolation and convergence are not trusted below these, in radians and samples.
constexpr double least_angle_error = 1e-5, least_lag_error = 1e-3;
constexpr double null_quality = -0.7;  // Wüstefeld et al. (2010)

// So that a difference of exactly a threshold is not left to the last bit.
double rounded(double degrees) { return std::round(degrees * 1e9) / 1e9; }

// Wüstefeld et al. (2010): 1 where the methods agree, -1 where they differ as at a null.
double quality(double difference, Index eigenvalue_lag, Index correlation_lag) {
  // With no delay at all the ratio is undefined, and the record is plainly unsplit.
  if (eigenvalue_lag == 0) return -1;
  const double omega = difference / 45;
  const double ratio = static_cast<double>(correlation_lag) / static_cast<double>(eigenvalue_lag);
  const double null = std::min(std::numbers::sqrt2 * std::hypot(ratio, omega - 1), 1.0);
  const double good = std::min(std::numbers::sqrt2 * std::hypot(ratio - 1, omega), 1.0);
  return null < good ? null - 1 : 1 - good;
}

// Whether either method has likely matched the wrong swing of the pulse. A skip parts the two
// methods' delays. So does a null, but there the motion is nearly as linear before the correction
// as after it, or the delay is too short to span a swing.
bool cycle_skip(const Fit& fit, const Node& match, const Region& region, double period,
                double unsplit_rectilinearity) {
  const double gap = std::abs(fit.point[1] - static_cast<double>(match.lag));
  const bool apart = gap > std::max(0.3 * period, 1.0);
  const bool split = 1 - unsplit_rectilinearity > 2 * (1 - fit.rectilinearity);
  const bool rival = region.parted && region.lag_width / 4 > 0.1 * period;
  return gap > std::max(0.5 * period, 1.0) || (split && (apart || rival));
}

}  // namespace

double wrap_axial(double azimuth) {
  const double wrapped = azimuth - 180 * std::floor((azimuth + 90) / 180);
  return wrapped >= 90 || wrapped < -90 ? -90 : wrapped;
}

Status Bench::open(const Rows& north, const Rows& east, Index row, Index lags, Index begin,
                   Index end) {
  const Index edges[] = {begin, end};
  const Status status = record.read(north, east, row, lags, edges, worker);
  return status != Status::ok || record.moments(0, 1, moments) ? status : Status::dead_channel;
}

void Bench::measure(double rate, const Acceptance& rule, double polarization,
                    const std::optional<Splitting>& given, Measurement& out) {
  const Node least = grid.least_misfit(moments, polarization, worker);
  const Node match = grid.greatest_correlation(moments, worker);
  const Index lags = record.lags(), count = record.samples(0, 1);
  const Node node =
      given ? Node{given->angle, std::clamp<Index>(std::llround(given->lag), 1, lags - 1), 0}
            : least;
  const Refinement refinement(record, 0, 1, moments, node);
  const Fit fit =
      given ? refinement.at(given->angle, std::min(given->lag, static_cast<double>(lags - 1)))
            : refinement.minimum(polarization);
  const Index stride = round_up(count, simd::widest) + simd::widest;
  residuals.resize(4 * stride);
  double* memory = residuals.data();
  const simd::Residuals series = {
      {memory, memory + stride, memory + 2 * stride, memory + 3 * stride}};
  refinement.correct(fit, series);
  Uncertainty errors = uncertainty(fit, series, count, fourier);

  const double floor = std::max(least.value * (1 + 1e-12), 1e-14 * moments[0].fast.mean);
  const Region region =
      grid.region(moments, polarization, floor * f_test_factor(errors.degrees_of_freedom), worker);
  if (errors.rough) {
    // A ripple's own curvature says nothing: any node within the ripples' height could be the best.
    const double height = floor * (1 + 3 / std::sqrt(errors.degrees_of_freedom));
    const Region ripples = grid.region(moments, polarization, height, worker);
    errors.angle = std::hypot(errors.angle, std::max(ripples.angle_width - grid.step(), 0.0) / 4);
    errors.lag = std::hypot(errors.lag, (ripples.lag_width - 1) / 3);
  }
  out.f_test_fast_error = region.angle_width / 4 / degree;
  out.f_test_delay_error = region.lag_width / 4 / rate;
  if (std::isfinite(errors.angle + errors.lag)) {
    // Two errors that span the whole grid already say that nothing is known.
    out.fast_error = std::clamp(errors.angle, least_angle_error, pi / 4) / degree;
    out.delay_error = std::clamp(errors.lag, least_lag_error, static_cast<double>(lags) / 2) / rate;
  } else {
    out.fast_error = out.f_test_fast_error;
    out.delay_error = out.f_test_delay_error;
  }
  out.fast = wrap_axial(fit.point[0] / degree);
  out.delay = fit.point[1] / rate;
  out.correlation_fast = rounded(match.angle / degree);
  out.correlation_delay = static_cast<double>(match.lag) / rate;
  out.correlation = match.value;
  out.polarization = wrap_axial((fit.point[0] + fit.point[2]) / degree);
  out.rectilinearity = fit.rectilinearity;
  out.snr = errors.snr;
  out.period = errors.period / rate;
  out.degrees_of_freedom = errors.degrees_of_freedom;

  const double difference = rounded(std::abs(wrap_axial((node.angle - match.angle) / degree)));
  out.quality = quality(difference, node.lag, match.lag);
  out.null = out.quality < null_quality;
  out.accepted = node.lag > 0 && fit.rectilinearity > rule.min_rectilinearity &&
                 match.value >= rule.min_correlation && difference <= rule.max_difference;
  out.at_edge = node.lag == lags - 1;
  out.ambiguous = region.parted;
  out.cycle_skip = cycle_skip(fit, match, region, errors.period, rectilinearity(moments[0].fast));
  if (std::isnan(polarization)) return;
  const Intensity strength = intensity(record, polarization, series, fourier);
  out.intensity = strength.value / rate;
  out.intensity_error = strength.error / rate;
}

}  // namespace anisotropy::splitting
