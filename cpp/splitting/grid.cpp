#include "splitting/grid.hpp"

#include <algorithm>
#include <cmath>

namespace anisotropy::splitting {
namespace {

// A gap in angle that parts two minima. Narrower ones come from a thin valley between two lags.
constexpr double parting_angle = 20 * degree;

// Visits every lag, coarse steps first: a good value found early lets most rows be skipped.
template <class Visit>
void coarse_to_fine(Index lags, Worker& worker, Visit visit) {
  for (const Index step : {16, 4, 1}) {
    for (Index lag = 0; lag < lags; lag += step) {
      if (step == 16 || lag % (4 * step) != 0) visit(lag);
    }
    worker.check();
  }
}

}  // namespace

Grid::Table::Table(Index count, double step)
    : padded_(round_up(count, simd::widest)), values_(4 * padded_) {
  for (Index i = 0; i < padded_; ++i) {
    const double twice = 2 * step * static_cast<double>(std::min(i, count - 1)) - pi;
    const double c = std::cos(twice), s = std::sin(twice);
    values_[i] = c;
    values_[padded_ + i] = s;
    values_[2 * padded_ + i] = c * c - s * s;
    values_[3 * padded_ + i] = 2 * c * s;
  }
}

Grid::Grid(Index count, double step)
    : count_(count),
      step_(step),
      nodes_(count, step),
      probes_(simd::probes, pi / 2 / simd::probes),
      row_(round_up(count, simd::widest)) {}

double Grid::angle_of(double value) const {
  const auto index = std::find(row_.begin(), row_.begin() + count_ - 1, value) - row_.begin();
  return step_ * static_cast<double>(index) - pi / 2;
}

// With the level taken off the diagonal, the determinant is the product of the two eigenvalues'
// heights above it, and the trace bounds the greater. No variance is under the smaller eigenvalue,
// so the bound serves the transverse energy too.
double Grid::lower_bound(const simd::LagMoments& moments, double level) const {
  if (level == infinity) return 0;
  simd::LagMoments m = moments;
  m.fast.mean -= level;
  m.slow.mean -= level;
  const double trace = m.fast.mean + m.slow.mean;
  const double x = m.fast.cosine + m.slow.cosine, y = m.fast.sine + m.slow.sine;
  const double swing = std::sqrt(x * x + y * y);
  if (trace <= swing) return 0;
  const double determinant =
      simd::surface_loops().least_determinant(m, probes_.view(), angles(), 1);
  return determinant > 0 ? level + determinant / (trace + swing) : 0;
}

double Grid::misfit(const simd::LagMoments& moments, double polarization) {
  const auto& loops = simd::surface_loops();
  if (std::isnan(polarization)) return loops.eigenvalue(moments, angles(), row_.data());
  return loops.transverse(moments, angles(), std::cos(2 * polarization), std::sin(2 * polarization),
                          row_.data());
}

const double* Grid::misfit_row(const simd::LagMoments& moments, double polarization) {
  misfit(moments, polarization);
  return row_.data();
}

const double* Grid::correlation_row(const simd::LagMoments& moments) {
  simd::surface_loops().correlation(moments, angles(), row_.data());
  return row_.data();
}

Node Grid::least_misfit(const Moments& moments, double polarization, Worker& worker) {
  Node best = {0, 0, infinity};
  // Motion that is linear already must not get a delay from rounding error.
  const double rounding = 1e-14 * moments[0].fast.mean;
  bounds_.resize(moments.size());
  coarse_to_fine(std::ssize(moments), worker, [&](Index lag) {
    bounds_[lag] = lower_bound(moments[lag], best.value);
    if (bounds_[lag] > best.value) return;
    const double value = bounds_[lag] = misfit(moments[lag], polarization);
    if (value < best.value - rounding) best = {angle_of(value), lag, value};
  });
  return best;
}

Node Grid::greatest_correlation(const Moments& moments, Worker& worker) {
  const auto& loops = simd::surface_loops();
  Node best = {-pi / 2, 0, 0};
  coarse_to_fine(std::ssize(moments), worker, [&](Index lag) {
    if (loops.least_determinant(moments[lag], probes_.view(), angles(), best.value * best.value) >
        0)
      return;
    const double value = loops.correlation(moments[lag], angles(), row_.data());
    if (value > best.value) best = {angle_of(value), lag, value};
  });
  return best;
}

Region Grid::region(const Moments& moments, double polarization, double level, Worker& worker) {
  lowest_.assign(count_, infinity);
  Index first = -1, last = -1;
  bool parted = false;
  for (Index lag = 0; lag < std::ssize(moments); ++lag) {
    if (bounds_[lag] > level || misfit(moments[lag], polarization) > level) continue;
    for (Index i = 0; i < count_; ++i) lowest_[i] = std::min(lowest_[i], row_[i]);
    if (first < 0) first = lag;
    parted = parted || (last >= 0 && lag - last > 2);
    last = lag;
  }
  worker.check();
  // Angles lie on a circle: the region is all of it but the widest gap.
  double widest = 0, second = 0;
  const auto gap = [&](double width) {
    second = std::max(second, std::min(widest, width));
    widest = std::max(widest, width);
  };
  Index start = -1, previous = -1;
  for (Index i = 0; i < count_; ++i) {
    if (lowest_[i] > level) continue;
    if (start < 0) start = i;
    if (previous >= 0) gap(step_ * static_cast<double>(i - previous - 1));
    previous = i;
  }
  gap(pi - step_ * static_cast<double>(previous - start + 1));
  return {pi - widest, static_cast<double>(last - first + 1), parted || second > parting_angle};
}

}  // namespace anisotropy::splitting
