#include "splitting/refinement.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace anisotropy::splitting {
namespace {

constexpr int most_steps = 12;
constexpr double reach = 2;  // lags either side of the node, where its stencil is accurate
constexpr double largest_turn = 5 * degree;

// Lagrange's weights for the value and two derivatives, on whole lags about the node.
void set_weights(simd::Correction& trial, Index lags, Index node, double lag) {
  const Index count = std::min(simd::taps, lags);
  trial.first_tap = std::clamp<Index>(node - simd::taps / 2, 0, lags - count);
  const double x = lag - static_cast<double>(trial.first_tap);
  for (Index i = 0; i < count; ++i) {
    double value = 1, slope = 0, bend = 0, scale = 1;
    for (Index j = 0; j < count; ++j) {
      if (j == i) continue;
      const double factor = x - static_cast<double>(j);
      bend = bend * factor + 2 * slope;
      slope = slope * factor + value;
      value *= factor;
      scale *= static_cast<double>(i - j);
    }
    trial.value[i] = value / scale;
    trial.slope[i] = slope / scale;
    trial.bend[i] = bend / scale;
  }
}

// The major axis of the corrected motion, from the fast direction.
double major_axis(const simd::LagMoments& m, double angle) {
  const double c = std::cos(2 * angle), s = std::sin(2 * angle);
  const auto at = [&](const simd::Harmonic& h) { return h.mean + h.cosine * c + h.sine * s; };
  return 0.5 * std::atan2(2 * at(m.cross), at(m.fast) - at(m.slow));
}

// Newton's step, or Gauss and Newton's where the surface does not curve upward.
Eigen::Vector3d step_from(const Fit& fit, const Eigen::Matrix3d& freedom) {
  Eigen::Matrix3d inverse;
  if (invert_within(fit.curvature, freedom, inverse) ||
      invert_within(fit.products.bottomRightCorner<3, 3>(), freedom, inverse)) {
    return -inverse * fit.gradient;
  }
  return Eigen::Vector3d::Zero();
}

}  // namespace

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

void Refinement::evaluate(const Window& window, Index node, Fit& fit) {
  simd::Correction trial{};
  trial.north = window.north;
  trial.east = window.east;
  trial.count = window.count;
  trial.cos_fast = std::cos(fit.point[0]);
  trial.sin_fast = std::sin(fit.point[0]);
  trial.cos_polarization = std::cos(fit.point[2]);
  trial.sin_polarization = std::sin(fit.point[2]);
  set_weights(trial, window.lags, node, fit.point[1]);
  simd::CorrectionSums sums;
  simd::correction_loops().correct(trial, residuals_, sums);

  const Eigen::Map<Eigen::Vector4d> plain(sums.plain);
  fit.means = plain / static_cast<double>(window.count);
  fit.products = Eigen::Map<Eigen::Matrix4d>(sums.products[0]) - plain * fit.means.transpose();
  fit.gradient = fit.products.col(0).tail<3>();
  const Eigen::Vector4d bend = Eigen::Map<Eigen::Vector4d>(sums.second_products) -
                               Eigen::Map<Eigen::Vector4d>(sums.second) * fit.means[0];
  fit.curvature << -fit.misfit(), bend[0], bend[1],  //
      bend[0], bend[2], bend[3],                     //
      bend[1], bend[3], -fit.misfit();
  fit.curvature += fit.products.bottomRightCorner<3, 3>();
}

Fit Refinement::refine(const Window& window, const Moments& moments, const Node& node,
                       double polarization) {
  const Index stride = round_up(window.count, simd::widest) + simd::widest;
  memory_.resize(4 * stride);
  for (Index i = 0; i < 4; ++i) residuals_.series[i] = memory_.data() + i * stride;

  const bool known = !std::isnan(polarization);
  const double lag = static_cast<double>(node.lag);
  Fit fit;
  fit.freedom.setIdentity();
  if (known) fit.freedom.row(2) << -1, 0, 0;
  fit.point << node.angle, lag,
      known ? polarization - node.angle : major_axis(moments[node.lag], node.angle);
  // With no delay every direction is as good. Name the one that could hide splitting.
  if (node.lag == 0) fit.point << fit.point[0] + fit.point[2], 0, 0;
  evaluate(window, node.lag, fit);
  if (node.lag == 0) return fit;

  const double low = std::max(lag - reach, 0.0);
  const double high = std::min(lag + reach, static_cast<double>(window.lags - 1));
  double damping = 1;
  bool current = true;
  for (int attempt = 0; attempt < most_steps; ++attempt) {
    Eigen::Vector3d step = step_from(fit, fit.freedom);
    if ((fit.point[1] >= high && step[1] > 0) || (fit.point[1] <= low && step[1] < 0)) {
      Eigen::Matrix3d at_bound = fit.freedom;
      at_bound.col(1).setZero();
      step = step_from(fit, at_bound);
    }
    step *= damping / std::max({1.0, std::abs(step[0]) / largest_turn, std::abs(step[1])});
    // Far inside the errors, the step needs no check: the next would be about its square.
    const double size = std::max({std::abs(step[0]), 0.05 * std::abs(step[1]), std::abs(step[2])});
    if (size < 1e-7 || (size < 1e-3 && -fit.gradient.dot(step) < 1e-4 * fit.misfit())) {
      if (!current) evaluate(window, node.lag, fit);
      fit.point += step;
      fit.point[1] = std::clamp(fit.point[1], low, high);
      return fit;
    }
    Fit next = fit;
    next.point += step;
    next.point[1] = std::clamp(next.point[1], low, high);
    evaluate(window, node.lag, next);
    current = next.misfit() <= fit.misfit();
    if (current) fit = next;
    damping = current ? 1 : damping / 4;
  }
  if (!current) evaluate(window, node.lag, fit);
  return fit;
}

}  // namespace anisotropy::splitting
