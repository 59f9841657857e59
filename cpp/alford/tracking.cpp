#include "alford/tracking.hpp"

#include <algorithm>
#include <cmath>

#include "simd/series.hpp"

namespace anisotropy::alford {
namespace {

constexpr Index most_windows = 20, shortest_window = 16;
// The delay grows by γ times the time, and this is more than any rock's for long.
constexpr double steepest = 0.12;

}  // namespace

// By dynamic programming. `scores` keeps each window's row, for the way back.
float Tracker::best_path(float sign, bool rising, BufferOf<float>& scores) {
  scores.resize(windows_ * stride_);
  reached_.assign(2 * stride_, 0.0f);
  for (Index window = 0; window < windows_; ++window) {
    float *row = scores.data() + window * stride_, *from = reached_.data(), *to = from + stride_;
    if (window > 0) std::copy_n(row - stride_, lags_, from);
    // The greatest of the last slope_ + 1 lags, by doubling the reach.
    for (Index covered = 0; window > 0 && covered < slope_; std::swap(from, to)) {
      const Index step = std::min(covered + 1, slope_ - covered), rest = lags_ - step;
      std::copy_n(from + (rising ? 0 : rest), step, to + (rising ? 0 : rest));
      float* moved = to + (rising ? step : 0);
      for (Index k = 0; k < rest; ++k)
        moved[k] = from[k] > from[k + step] ? from[k] : from[k + step];
      covered += step;
    }
    const float *own = products_.data() + window * stride_,
                *cost = costs_.data() + window * stride_;
    for (Index k = 0; k < lags_; ++k) row[k] = from[k] + sign * own[k] - cost[k];
  }
  const float* last = scores.data() + (windows_ - 1) * stride_;
  return *std::max_element(last, last + lags_);
}

Track Tracker::follow(const float* early, const float* late, Index count, Index reach, double ratio,
                      Worker& worker) {
  const Index size = std::max(shortest_window, (count + most_windows - 1) / most_windows);
  windows_ = (count + size - 1) / size;
  lags_ = 2 * reach + 1;
  stride_ = round_up(lags_, 4 * simd::widest);
  slope_ = std::min(static_cast<Index>(std::ceil(steepest * static_cast<double>(size))), lags_ - 1);
  products_.assign(windows_ * stride_, 0.0f);
  for (Index window = 0; window < windows_; ++window) {
    const Index first = window * size;
    simd::series_loops().correlate_floats(early + first, late + first,
                                          std::min(size, count - first), lags_,
                                          products_.data() + window * stride_);
    worker.check();
  }
  // A path pays for the energy that it meets, or it would gain by meeting one peak twice.
  energies_.resize(count + lags_);
  energies_[0] = 0;
  for (Index t = 0; t + 1 < count + lags_; ++t) energies_[t + 1] = energies_[t] + late[t] * late[t];
  const double total = energies_.back(), price = ratio / 2;
  costs_.resize(windows_ * stride_);
  for (Index window = 0; window < windows_; ++window) {
    const double *from = energies_.data() + window * size,
                 *to = energies_.data() + std::min((window + 1) * size, count);
    for (Index k = 0; k < lags_; ++k)
      costs_[window * stride_ + k] = static_cast<float>(price * (to[k] - from[k]));
  }
  Track track{};
  track.rising = price * total + best_path(1, true, rising_);
  track.falling = price * total + best_path(1, false, falling_);
  track.reversed =
      price * total + std::max(best_path(-1, true, spare_), best_path(-1, false, spare_));

  const bool rises = track.rising >= track.falling;
  const float* scores = (rises ? rising_ : falling_).data();
  double weights = 1e-30, sum = 0, squares = 0, at_edge = 0;
  for (Index window = windows_, low = 0, high = lags_; window-- > 0;) {
    const float* row = scores + window * stride_;
    const Index k = std::max_element(row + low, row + high) - row;
    const double weight = std::max(products_[window * stride_ + k], 0.0f),
                 lag = static_cast<double>(k - reach);
    weights += weight, sum += weight * lag, squares += weight * lag * lag;
    if (k == 0 || k == lags_ - 1) at_edge += weight;
    low = rises ? std::max<Index>(k - slope_, 0) : k;
    high = (rises ? k : std::min(k + slope_, lags_ - 1)) + 1;
  }
  track.lag = sum / weights;
  track.spread = std::sqrt(std::max(squares / weights - track.lag * track.lag, 0.0));
  track.at_edge = at_edge > 0.1 * weights;
  return track;
}

}  // namespace anisotropy::alford
