#include "splitting/refinement.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace anisotropy::splitting {
namespace {

constexpr int most_steps = 12;
constexpr double reach = 2;  // lags either side of the node, where its stencil is accurate
constexpr double largest_turn = 5 * degree;

void add(simd::Harmonic& sum, double weight, const simd::Harmonic& term) {
  sum.mean += weight * term.mean;
  sum.cosine += weight * term.cosine;
  sum.sine += weight * term.sine;
}

// A harmonic at one angle, with its first two derivatives by that angle.
struct Turned {
  double value, slope, bend;

  Turned(const simd::Harmonic& h, double cosine, double sine)
      : value(h.mean + h.cosine * cosine + h.sine * sine),
        slope(2 * (h.sine * cosine - h.cosine * sine)),
        bend(-4 * (value - h.mean)) {}
};

// The major axis of the corrected motion, from the fast direction.
double major_axis(const simd::LagMoments& m, double angle) {
  const double c = std::cos(2 * angle), s = std::sin(2 * angle);
  const auto at = [&](const simd::Harmonic& h) { return Turned(h, c, s).value; };
  return 0.5 * std::atan2(2 * at(m.cross), at(m.fast) - at(m.slow));
}

// Newton's step, damped as Levenberg's is where the surface does not curve upward.
Eigen::Vector3d step_from(const Fit& fit, const Eigen::Matrix3d& freedom, double variance) {
  const Eigen::Vector3d scales(variance, fit.slope_variance, variance);
  Eigen::Matrix3d inverse;
  for (const double damping : {0.0, 1e-3, 1e-2, 1e-1, 1.0}) {
    Eigen::Matrix3d damped = fit.curvature;
    damped.diagonal() += damping * scales;
    if (invert_within(damped, freedom, inverse)) return -inverse * fit.gradient;
  }
  return Eigen::Vector3d::Zero();
}

}  // namespace

double rectilinearity(const simd::Harmonic& variance) {
  const double radius =
      std::sqrt(variance.cosine * variance.cosine + variance.sine * variance.sine);
  return std::min(2 * radius / (variance.mean + radius), 1.0);
}

bool invert_within(const Eigen::Matrix3d& matrix, const Eigen::Matrix3d& freedom,
                   Eigen::Matrix3d& inverse) {
  Eigen::Matrix3d reduced = freedom.transpose() * matrix * freedom;
  for (int i = 0; i < 3; ++i) {
    if (freedom.col(i).isZero()) reduced(i, i) = 1;
  }
  if (!(reduced.diagonal().minCoeff() > 0)) return false;
  const Eigen::Vector3d scale = reduced.diagonal().cwiseSqrt().cwiseInverse();
  reduced = scale.asDiagonal() * reduced * scale.asDiagonal();
  if (!(std::abs(reduced(0, 1)) < 1 && reduced.determinant() > 1e-12)) return false;
  const Eigen::Matrix3d back = freedom * scale.asDiagonal();
  inverse = back * reduced.inverse() * back.transpose();
  return true;
}

Refinement::Refinement(const Record& record, Index first_edge, Index last_edge,
                       const Moments& moments, const Node& node)
    : record_(record),
      moments_(moments),
      node_(node),
      first_edge_(first_edge),
      last_edge_(last_edge),
      taps_(std::min(simd::taps, record.lags())),
      first_tap_(std::clamp<Index>(node.lag - simd::taps / 2, 0, record.lags() - taps_)) {
  record.slow_moments(first_edge, last_edge, first_tap_, slow_);
}

// Lagrange's weights for the value and two derivatives, on whole lags about the node.
Refinement::Weights Refinement::weights(double lag) const {
  Weights out{};
  const double x = lag - static_cast<double>(first_tap_);
  for (Index i = 0; i < taps_; ++i) {
    double value = 1, slope = 0, bend = 0, scale = 1;
    for (Index j = 0; j < taps_; ++j) {
      if (j == i) continue;
      const double factor = x - static_cast<double>(j);
      bend = bend * factor + 2 * slope;
      slope = slope * factor + value;
      value *= factor;
      scale *= static_cast<double>(i - j);
    }
    out.value[i] = value / scale;
    out.slope[i] = slope / scale;
    out.bend[i] = bend / scale;
  }
  return out;
}

// A polarisation of NaN is replaced by the best one.
void Refinement::evaluate(Fit& fit) const {
  const Weights w = weights(fit.point[1]);
  // The slow and the cross moment, and their first two derivatives by the lag.
  simd::Harmonic slow[3] = {}, cross[3] = {}, slopes = {};
  for (Index i = 0; i < taps_; ++i) {
    simd::Harmonic with_value = {}, with_slope = {};
    for (Index j = 0; j < taps_; ++j) {
      add(with_value, w.value[j], slow_[i][j]);
      add(with_slope, w.slope[j], slow_[i][j]);
    }
    add(slow[0], w.value[i], with_value);
    add(slow[1], 2 * w.slope[i], with_value);
    add(slow[2], 2 * w.bend[i], with_value);
    add(slopes, w.slope[i], with_slope);
    const simd::Harmonic& tap = moments_[first_tap_ + i].cross;
    add(cross[0], w.value[i], tap);
    add(cross[1], w.slope[i], tap);
    add(cross[2], w.bend[i], tap);
  }
  add(slow[2], 2, slopes);
  if (std::isnan(fit.point[2])) {
    fit.point[2] = major_axis({moments_[0].fast, slow[0], cross[0]}, fit.point[0]);
  }

  const double c = std::cos(2 * fit.point[0]), s = std::sin(2 * fit.point[0]);
  const Turned f(moments_[0].fast, c, s);
  const Turned s0(slow[0], c, s), s1(slow[1], c, s), s2(slow[2], c, s);
  const Turned x0(cross[0], c, s), x1(cross[1], c, s), x2(cross[2], c, s);
  const double cp = std::cos(2 * fit.point[2]), sp = std::sin(2 * fit.point[2]);
  // The variance across the polarisation, and its derivative by the polarisation.
  const auto minor = [&](double fast, double late, double both) {
    return (fast + late + cp * (late - fast)) / 2 - sp * both;
  };
  const auto turned = [&](double fast, double late, double both) {
    return sp * (fast - late) - 2 * cp * both;
  };
  fit.misfit = minor(f.value, s0.value, x0.value);
  fit.gradient << minor(f.slope, s0.slope, x0.slope), minor(0, s1.value, x1.value),
      turned(f.value, s0.value, x0.value);
  const double mean = (f.value + s0.value) / 2, angle_lag = minor(0, s1.slope, x1.slope);
  const double angle_turn = turned(f.slope, s0.slope, x0.slope);
  const double lag_turn = turned(0, s1.value, x1.value);
  fit.curvature << minor(f.bend, s0.bend, x0.bend), angle_lag, angle_turn,  //
      angle_lag, minor(0, s2.value, x2.value), lag_turn,                    //
      angle_turn, lag_turn, 4 * (mean - fit.misfit);
  fit.gradient /= 2;
  fit.curvature /= 2;
  fit.rectilinearity = rectilinearity({mean, f.value - mean, x0.value});
  fit.slope_variance = slopes.mean;
}

Fit Refinement::at(double angle, double lag) const {
  Fit fit;
  fit.freedom.setIdentity();
  fit.point << angle, lag, not_a_number;
  evaluate(fit);
  return fit;
}

Fit Refinement::minimum(double polarization) const {
  const bool known = !std::isnan(polarization);
  const double lag = static_cast<double>(node_.lag), variance = moments_[0].fast.mean;
  Fit fit;
  fit.freedom.setIdentity();
  if (known) fit.freedom.row(2) << -1, 0, 0;
  fit.point << node_.angle, lag,
      known ? polarization - node_.angle : major_axis(moments_[node_.lag], node_.angle);
  // With no delay every direction is as good. Name the one that could hide splitting.
  if (node_.lag == 0) fit.point << fit.point[0] + fit.point[2], 0, 0;
  evaluate(fit);
  if (node_.lag == 0) return fit;

  const double low = std::max(lag - reach, 0.0);
  const double high = std::min(lag + reach, static_cast<double>(record_.lags() - 1));
  double damping = 1;
  for (int attempt = 0; attempt < most_steps; ++attempt) {
    Eigen::Vector3d step = step_from(fit, fit.freedom, variance);
    if ((fit.point[1] >= high && step[1] > 0) || (fit.point[1] <= low && step[1] < 0)) {
      Eigen::Matrix3d at_bound = fit.freedom;
      at_bound.col(1).setZero();
      step = step_from(fit, at_bound, variance);
    }
    step *= damping / std::max({1.0, std::abs(step[0]) / largest_turn, std::abs(step[1])});
    Fit next = fit;
    next.point += step;
    next.point[1] = std::clamp(next.point[1], low, high);
    // Far inside the errors, the step needs no check: the next would be about its square.
    const double size = std::max({std::abs(step[0]), 0.05 * std::abs(step[1]), std::abs(step[2])});
    if (size < 1e-6 || (size < 1e-3 && -fit.gradient.dot(step) < 1e-4 * fit.misfit)) return next;
    evaluate(next);
    const bool better = next.misfit <= fit.misfit;
    if (better) fit = next;
    damping = better ? 1 : damping / 4;
  }
  return fit;
}

void Refinement::correct(const Fit& fit, const simd::Residuals& out) const {
  simd::Correction trial{};
  trial.north = record_.north(first_edge_);
  trial.east = record_.east(first_edge_);
  trial.count = record_.samples(first_edge_, last_edge_);
  trial.first_tap = first_tap_;
  const Weights w = weights(fit.point[1]);
  std::copy_n(w.value, simd::taps, trial.value);
  std::copy_n(w.slope, simd::taps, trial.slope);
  trial.cos_fast = std::cos(fit.point[0]);
  trial.sin_fast = std::sin(fit.point[0]);
  trial.cos_polarization = std::cos(fit.point[2]);
  trial.sin_polarization = std::sin(fit.point[2]);
  simd::correction_loops().correct(trial, out);
}

}  // namespace anisotropy::splitting
