#include "splitting/motion.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simd/series.hpp"

namespace anisotropy::splitting {
namespace {

// Lanczos' windowed sinc.
const double* sinc_table() {
  static const auto table = [] {
    std::array<double, simd::sinc_phases * simd::sinc_taps> weights{};
    const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(pi * x) / (pi * x); };
    for (Index i = 0; i < std::ssize(weights); ++i) {
      const double x = static_cast<double>(i % simd::sinc_taps - (simd::sinc_taps / 2 - 1)) -
                       static_cast<double>(i / simd::sinc_taps) / simd::sinc_phases;
      weights[i] = sinc(x) * sinc(2 * x / simd::sinc_taps);
    }
    return weights;
  }();
  return table.data();
}

void bridge(double* series, Index count, std::vector<Index>& gaps) {
  for (Index t = 0, known = -1; t <= count; ++t) {
    if (t < count && !(std::abs(series[t]) < 1e300)) {
      gaps.push_back(t);
      continue;
    }
    const double to = t < count ? series[t] : known >= 0 ? series[known] : 0;
    const double from = known >= 0 ? series[known] : to;
    for (Index i = known + 1; i < t; ++i) {
      series[i] =
          std::lerp(from, to, static_cast<double>(i - known) / static_cast<double>(t - known));
    }
    known = t;
  }
}

}  // namespace

simd::Bandpass design(const Band& band) {
  simd::Bandpass filter;
  for (int i = 0; i < 4; ++i) {
    const bool high_pass = i < 2;
    const double k = std::tan(pi * (high_pass ? band.low : band.high));
    const double damping = 2 * std::cos(pi / 8 * (i % 2 ? 3 : 1));
    const double scale = 1 / (1 + damping * k + k * k);
    filter.sections[i] = {high_pass ? scale : k * k * scale, high_pass ? -2.0 : 2.0,
                          2 * (k * k - 1) * scale, (1 - damping * k + k * k) * scale};
  }
  return filter;
}

void Motion::resize(Index count) {
  size_ = count;
  for (Buffer& each : series_) {
    if (std::ssize(each) < count + 2 * margin) each.resize(count + 2 * margin);
  }
}

void Motion::extend() {
  for (int c = 0; c < 2; ++c) {
    double* x = (*this)[c];
    std::fill_n(x - margin, margin, x[0]);
    std::fill_n(x + size_, margin, x[size_ - 1]);
  }
}

double Motion::read(const Rows& north, const Rows& east, Index row, Index first, Index last,
                    std::vector<Index>& gaps) {
  const auto& loops = simd::series_loops();
  resize(last - first);
  gaps.clear();
  double middle[2], range = 0;
  for (int c = 0; c < 2; ++c) {
    (c ? east : north).read(row, first, size_, (*this)[c]);
    simd::Extent extent = loops.extent((*this)[c], size_);
    if (!std::isfinite(extent.sum) || !(extent.high - extent.low < 1e300)) {
      bridge((*this)[c], size_, gaps);
      extent = loops.extent((*this)[c], size_);
    }
    middle[c] = extent.low + (extent.high - extent.low) / 2;
    range = std::max(range, extent.high - extent.low);
  }
  const double unit = std::isnormal(range) ? std::ldexp(1.0, std::ilogb(range)) : 1;
  for (int c = 0; c < 2; ++c) loops.normalize((*this)[c], size_, middle[c], 1 / unit);
  extend();
  return unit;
}

void Motion::bandpass(const Motion& from, Index first, Index last, const Band& band) {
  resize(last - first);
  if (band.low == every_frequency.low) {
    const auto& loops = simd::series_loops();
    for (int c = 0; c < 2; ++c) {
      std::copy_n(from[c] + first, size_, (*this)[c]);
      const double mean = loops.extent((*this)[c], size_).sum / static_cast<double>(size_);
      loops.normalize((*this)[c], size_, mean, 1);
    }
    return extend();
  }
  const simd::Bandpass filter = design(band);
  // Two series cannot fill a register, and the recursion allows no other use for one.
  double near[4][2] = {}, far[4][2] = {};
  const double *in[] = {from[0] + first, from[1] + first}, offset[] = {in[0][0], in[1][0]};
  double* out[] = {(*this)[0], (*this)[1]};
  for (Index t = 0; t < size_; ++t) {
    // A trace of motion keeps the state from decaying into subnormal numbers, which are slow.
    const double trace = t % 3 ? 0 : 1e-60;
    double x[] = {in[0][t] - offset[0] + trace, in[1][t] - offset[1] + trace};
    for (int i = 0; i < 4; ++i) {
      const simd::Section& section = filter.sections[i];
      for (int c = 0; c < 2; ++c) {
        const double scaled = x[c] * section.gain;
        x[c] = scaled + near[i][c];
        near[i][c] = scaled * section.middle + far[i][c] - x[c] * section.first;
        far[i][c] = scaled - x[c] * section.second;
      }
    }
    out[0][t] = x[0];
    out[1][t] = x[1];
  }
  extend();
}

void Motion::halve(const Motion& from) {
  resize((from.size() + 1) / 2);
  for (int c = 0; c < 2; ++c) simd::filter_loops().halve(from[c], size_, (*this)[c]);
  extend();
}

void Motion::resample(const Motion& from, double start, double step, Index count) {
  resize(count);
  const auto index = [&](double time) {
    return static_cast<Index>(
        std::clamp(std::ceil((time - start) / step), 0.0, static_cast<double>(count)));
  };
  const Index first = index(0), last = index(static_cast<double>(from.size() - 1));
  for (int c = 0; c < 2; ++c) {
    std::fill_n((*this)[c], count, 0.0);
    simd::filter_loops().interpolate(from[c], sinc_table(),
                                     start + step * static_cast<double>(first), step, last - first,
                                     (*this)[c] + first);
  }
  extend();
}

}  // namespace anisotropy::splitting
