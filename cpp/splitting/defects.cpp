#include "splitting/defects.hpp"

#include <algorithm>
#include <cmath>

#include "simd/series.hpp"

namespace anisotropy::splitting {
namespace {

// A recorder's filter spreads any real wave over several samples. A step this many times larger
// than all but its neighbours, within this many samples at least, is a glitch.
constexpr double glitch_ratio = 4;
constexpr Index glitch_reach = 24;
// A run of this many equal samples is no part of a wave if the trace drops into it by this share of
// its range, and by this many counts.
constexpr Index shortest_run = 4;
constexpr double abrupt_share = 0.02, abrupt_counts = 16;

double step_at(const double* x, Index t) { return std::abs(x[t] - x[t - 1]); }

bool has_glitch(const double* x, Index size, Index begin, Index end) {
  Index largest = std::max<Index>(begin, 1);
  for (Index t = largest; t < end; ++t) largest = step_at(x, t) > step_at(x, largest) ? t : largest;
  const Index last = std::min(std::max(end, largest + glitch_reach), size);
  double others = 0;
  for (Index t = std::max<Index>(std::min(begin, largest - glitch_reach), 1); t < last; ++t) {
    if (std::abs(t - largest) > 1) others = std::max(others, step_at(x, t));
  }
  return step_at(x, largest) > glitch_ratio * others;
}

bool has_few_values(const double* x, Index count) {
  double seen[4];
  double* last = seen;
  for (Index t = 0; t < count; ++t) {
    if (std::find(seen, last, x[t]) != last) continue;
    if (last == std::end(seen)) return false;
    *last++ = x[t];
  }
  return true;
}

Status fault_of_runs(const double* x, Index count, const simd::Extent& extent, double least_step) {
  const double range = extent.high - extent.low;
  const double abrupt = std::max(abrupt_share * range, abrupt_counts * least_step);
  for (Index first = 0, last; first < count; first = last) {
    for (last = first + 1; last < count && x[last] == x[first];) ++last;
    if (last - first < shortest_run) continue;
    if (first == 0) {
      // Silence may come before a wave that has no noise, but such a wave dies away again.
      const auto late = simd::series_loops().extent(x + count - count / 4, count / 4);
      return last > count / 8 && late.high - late.low > 0.3 * range ? Status::gap : Status::ok;
    }
    const double before = x[std::max<Index>(first - 2, 0)];
    if (std::max(step_at(x, first), std::abs(before - x[first])) > abrupt) {
      return x[first] == extent.low || x[first] == extent.high ? Status::clipped : Status::gap;
    }
  }
  return Status::ok;
}

}  // namespace

Inspection inspect(const Motion& raw, Index begin, Index end) {
  Inspection found = {Status::ok, true};
  for (const double* x : {raw[0], raw[1]}) {
    const simd::Extent extent = simd::series_loops().extent(x + begin, end - begin);
    if (extent.low == extent.high) return {Status::dead_channel, true};
    double least_step = infinity;
    for (Index t = begin + 1; t < end; ++t) {
      if (x[t] != x[t - 1]) least_step = std::min(least_step, step_at(x, t));
    }
    found.rounding = found.rounding && has_few_values(x + begin, end - begin);
    if (found.status != Status::ok) continue;
    found.status = has_glitch(x, raw.size(), begin, end)
                       ? Status::glitch
                       : fault_of_runs(x + begin, end - begin, extent, least_step);
  }
  return found;
}

}  // namespace anisotropy::splitting
