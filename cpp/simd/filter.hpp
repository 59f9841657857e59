#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

// y[t] = gain (x[t] + middle x[t-1] + x[t-2]) - first y[t-1] - second y[t-2]
struct Section {
  double gain, middle, first, second;
};

// A four-pole high-pass and a four-pole low-pass, one after the other.
struct Bandpass {
  Section sections[4];
};

// Samples that `halve` reads on either side of each one that it keeps.
constexpr Index halving_reach = 7;

// `interpolate` takes its weights from a table, with a row for each fraction of a sample.
constexpr Index sinc_taps = 16, sinc_phases = 256;

struct FilterLoops {
  // Filters `width` series in place, from rest. They are interleaved, and `width` is a multiple of
  // `widest`.
  void (*bandpass)(const Bandpass& filter, double* series, Index count, Index width);
  // out[i] is the series at 2 i, without the frequencies that would alias.
  void (*halve)(const double* series, Index count, double* out);
  // out[i] is the series at first + i * step. It reads half of `sinc_taps` on either side.
  void (*interpolate)(const double* series, const double* table, double first, double step,
                      Index count, double* out);
};

ANISOTROPY_DECLARE_LOOPS(FilterLoops, filter_loops)

}  // namespace anisotropy::simd
