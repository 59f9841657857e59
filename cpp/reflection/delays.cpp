#include "reflection/delays.hpp"

#include <algorithm>
#include <cmath>

#include "common/buffer.hpp"
#include "common/resample.hpp"
#include "simd/series.hpp"

namespace anisotropy::reflection {
namespace {

double largest_finite(const double* series, Index count) {
  const auto extent = simd::series_loops().extent(series, count);
  if (std::isfinite(extent.sum)) return std::max(extent.high, -extent.low);
  double largest = 0;
  for (Index t = 0; t < count; ++t) {
    if (std::isfinite(series[t])) largest = std::max(largest, std::abs(series[t]));
  }
  return largest;
}

// Fills one window's results from the products and the slow series' energies at each lag.
void find_peak(double* match, const double* norms, Index lags, double energy, Windows windows,
               Index place, const WindowDelays& out) {
  // The square with its sign has the same peak, and needs no root.
  for (Index k = 0; k < lags; ++k) match[k] *= std::abs(match[k]) / (norms[k] * energy + 1e-300);
  // A gap could hide the true peak, and leave the next swing to pass for it.
  if (!std::isfinite(simd::series_loops().extent(match, lags).sum)) return;
  const Index best = std::max_element(match, match + lags) - match;
  const auto at = [&](Index k) { return std::copysign(std::sqrt(std::abs(match[k])), match[k]); };
  const Index middle = std::clamp<Index>(best, 1, lags - 2);
  const double before = at(middle - 1), peak = at(middle), after = at(middle + 1);
  const double cosine = (before + after) / (2 * peak);
  if (!(peak >= before && peak >= after && std::abs(cosine) < 1)) return;
  const double step = std::acos(cosine);
  const double tangent = (after - before) / (2 * peak * std::sqrt(1 - cosine * cosine));
  // A spike of noise is no band-limited peak, and must not be raised like one.
  const double height = std::min(step < 1.6 ? peak * std::sqrt(1 + tangent * tangent) : peak, 1.0);
  // About one independent sample in each half period of the window.
  const double freedom = std::max(static_cast<double>(windows.size + 1) * step / (3 * pi), 1.0);
  out.lag[place] = static_cast<double>(best - windows.back) + std::atan(tangent) / step;
  out.error[place] =
      std::sqrt((1 / (height * height) - 1) / (freedom * step * step) + 0.005 * 0.005);
  out.height[place] = height;
}

}  // namespace

void window_delays(const Rows& fast, const Rows& slow, Windows windows, const WindowDelays& out,
                   const Execution& execution) {
  const auto& loops = simd::series_loops();
  const Index length = fast.length(), size = windows.size, count = windows.count(length);
  const Index lags = windows.back + windows.lags + 2, room = round_up(lags, 4 * simd::widest);
  Buffer weight(size), moment(size);
  for (Index t = 0; t < size; ++t) {
    weight[t] =
        std::pow(std::sin(pi * static_cast<double>(t + 1) / static_cast<double>(size + 1)), 2);
    moment[t] = static_cast<double>(t);
  }
  parallel(fast.count(), 8, execution, [&](Worker& worker) {
    Buffer early(length), late(length + room), squares(length + room), weighted(size), power(size);
    Buffer sums(2 * room);
    for (Index row; worker.next(row);) {
      double* moved = late.data() + windows.back;
      fast.read(row, 0, length, early.data());
      slow.read(row, 0, length, moved);
      const double scale = 1 / largest_finite(early.data(), length);
      if (!std::isfinite(scale)) continue;
      loops.normalize(early.data(), length, 0, scale);
      loops.normalize(moved, length, 0, scale);
      std::transform(late.begin(), late.end(), squares.begin(), [](double x) { return x * x; });
      for (Index window = 0; window < count; ++window, worker.check()) {
        const Index first = window * (size / 2), place = row * count + window;
        for (Index t = 0; t < size; ++t) weighted[t] = early[first + t] * weight[t];
        for (Index t = 0; t < size; ++t) power[t] = early[first + t] * weighted[t];
        const double energy = loops.extent(power.data(), size).sum;
        out.energy[place] = std::isfinite(energy) ? energy : not_a_number;
        out.centre[place] = loops.dot(power.data(), moment.data(), size) / energy;
        std::fill(sums.begin(), sums.end(), 0.0);
        loops.correlate(weighted.data(), late.data() + first, size, lags, sums.data());
        loops.correlate(weight.data(), squares.data() + first, size, lags, sums.data() + room);
        find_peak(sums.data(), sums.data() + room, lags, energy, windows, place, out);
      }
    }
  });
}

void unstretch(const Rows& slow, const double* times, const double* delays, Index knots,
               double* out, const Execution& execution) {
  const Index length = slow.length();
  const auto size = static_cast<std::size_t>(length);
  parallel(slow.count(), 8, execution, [&](Worker& worker) {
    Buffer spare(length);
    for (Index row; worker.next(row);) {
      const std::span series(slow.view(row, 0, length, spare.data()), size);
      const double *time = times + row * knots, *delay = delays + row * knots;
      const Index known =
          std::find_if(time, time + knots, [](double t) { return std::isnan(t); }) - time;
      Index done = 0;
      for (Index knot = 0; knot <= known; ++knot) {
        const Index before = std::max<Index>(knot - 1, 0), after = std::min(knot, known - 1);
        const double limit = knot < known ? std::ceil(time[knot]) : infinity;
        const auto end = static_cast<Index>(std::clamp<double>(limit, done, length));
        const double span = known ? time[after] - time[before] : 0;
        const double slope = span > 0 ? (delay[after] - delay[before]) / span : 0;
        const double late = known ? delay[before] + slope * (done - time[before]) : 0;
        resampler().read(series, done + late, 1 + slope,
                         {out + row * length + done, static_cast<std::size_t>(end - done)});
        done = end;
      }
    }
  });
}

}  // namespace anisotropy::reflection
