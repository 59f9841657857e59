// The splitting kernels, over batches of records. Angles are degrees and times are samples.
#pragma once

#include <cstdint>
#include <vector>

#include "common/parallel.hpp"
#include "common/rows.hpp"

namespace anisotropy::splitting {

struct Search {
  Rows north, east;
  Index lags, angles;
  double angle_step;
};

// One window for each record, and a polarisation that is NaN where it is not known.
struct Windows {
  const std::int64_t* begin;
  const std::int64_t* end;
  const double* polarization;
};

// Each field is an array with one value for each record. Kernels skip records that get a status.
// clang-format off
#define ANISOTROPY_MEASUREMENT_FIELDS(X)                                                        \
  X(fast) X(lag) X(fast_error) X(lag_error) X(node_fast) X(node_lag) X(correlation_fast)        \
  X(correlation_lag) X(correlation) X(polarization) X(rectilinearity) X(unsplit_rectilinearity) \
  X(snr) X(period) X(degrees_of_freedom) X(f_test_fast_error) X(f_test_lag_error) X(parted)     \
  X(intensity) X(intensity_error)
// clang-format on

struct Measurements {
#define X(name) double* name;
  ANISOTROPY_MEASUREMENT_FIELDS(X)
#undef X
  std::uint8_t* status;
};

// Surfaces are records x lags x angles. `transverse` may be null.
struct Surfaces {
  double *eigenvalue, *correlation, *transverse, *variance;
  std::uint8_t* status;
};

// Records x starts x ends.
struct Trials {
  double *fast, *lag, *rectilinearity;
  std::uint8_t* status;
};

void measure(const Search& search, const Windows& windows, const Measurements& out,
             const Execution& execution);

void surfaces(const Search& search, const Windows& windows, const Surfaces& out,
              const Execution& execution);

// Windows shorter than `shortest` samples are skipped.
void trials(const Search& search, const std::vector<Index>& starts, const std::vector<Index>& ends,
            Index shortest, const Trials& out, const Execution& execution);

}  // namespace anisotropy::splitting
