// The slow series' delay against time. Times are samples.
#pragma once

#include "common/parallel.hpp"
#include "common/rows.hpp"

namespace anisotropy::reflection {

// Hann windows of `size` samples that step by half of that, with lags from -back to `lags` + 1.
struct Windows {
  Index size, back, lags;

  Index count(Index length) const { return (length - size) / (size / 2) + 1; }
};

// For each trace and window. `centre` is of the fast wave's energy, from the window's start, and
// `energy` is in units of the trace's peak. Those with no peak of correlation are left untouched.
struct WindowDelays {
  double *centre, *lag, *error, *height, *energy;
};

void window_delays(const Rows& fast, const Rows& slow, Windows windows, const WindowDelays& out,
                   const Execution& execution);

// Reads each series later by a delay that is linear between `knots` pairs of a time and a delay,
// and constant beyond them. The times rise, and any NaN among them come last.
void unstretch(const Rows& slow, const double* times, const double* delays, Index knots,
               double* out, const Execution& execution);

}  // namespace anisotropy::reflection
