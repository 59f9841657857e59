#pragma once

#include <span>

#include "simd/loops.hpp"

namespace anisotropy {

// The value between samples, by the polynomial through the nearest eight. Beyond its ends a series
// is zero. The error is under 0.1% of a wave up to a sixth of the sampling rate.
class Resampler {
 public:
  static constexpr Index taps = 8;

  Resampler();

  // out[t] is the series at first + t * step.
  void read(std::span<const double> series, double first, double step, std::span<double> out) const;

  double at(std::span<const double> series, double place) const;

 private:
  static constexpr Index phases = 128, before = taps / 2 - 1;
  alignas(64) double weights_[phases + 1][taps];
};

const Resampler& resampler();

}  // namespace anisotropy
