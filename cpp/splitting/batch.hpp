// The splitting kernels, over batches of records. Angles are degrees, windows are samples, and the
// times in results are seconds.
#pragma once

#include <cstdint>
#include <vector>

#include "splitting/measurement.hpp"

namespace anisotropy::splitting {

struct Search {
  Rows north, east;
  double rate;
  Index lags, angles;
  double angle_step;
};

// One window for each record, and a polarisation that is NaN where it is not known.
struct Windows {
  const std::int64_t* begin;
  const std::int64_t* end;
  const double* polarization;
};

// Takes each record's result. It is called from every thread.
template <class Result>
using Keep = std::function<void(Index row, const Result&)>;

// Surfaces are records x lags x angles. `transverse` may be null.
struct Surfaces {
  double *eigenvalue, *correlation, *transverse, *variance;
  std::uint8_t* status;
};

// Records x starts x ends. Windows that cannot be measured are left as they are.
struct Trials {
  double *fast, *delay, *rectilinearity;
  std::int16_t* cluster;
};

// clang-format off
#define ANISOTROPY_WINDOW_NUMBERS(X) \
  X(stability) X(fast_spread) X(delay_spread) X(rival_fast) X(rival_delay) X(rival_share)
// clang-format on

struct WindowMeasurement : Measurement {
#define X(name) double name = not_a_number;
  ANISOTROPY_WINDOW_NUMBERS(X)
#undef X
};

void measure(const Search& search, const Windows& windows, const Acceptance& rule,
             const Keep<Measurement>& keep, const Execution& execution);

void surfaces(const Search& search, const Windows& windows, const Surfaces& out,
              const Execution& execution);

// Measures every window from a start to an end, and keeps the one at the centre of the best
// cluster. Windows shorter than `shortest` samples are skipped.
void measure_windows(const Search& search, const std::vector<Index>& starts,
                     const std::vector<Index>& ends, Index shortest, const Acceptance& rule,
                     const Trials& trials, const Keep<WindowMeasurement>& keep,
                     const Execution& execution);

}  // namespace anisotropy::splitting
