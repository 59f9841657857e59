// One record's measurement in one window, and the rules that judge it.
#pragma once

#include <optional>

#include "common/fourier.hpp"
#include "splitting/refinement.hpp"

namespace anisotropy::splitting {

// Boness & Zoback's thresholds. The difference is in degrees.
struct Acceptance {
  double min_rectilinearity, min_correlation, max_difference;
};

// The Python class of the same name says what each field is.
// clang-format off
#define ANISOTROPY_MEASUREMENT_NUMBERS(X)                                                       \
  X(fast) X(delay) X(fast_error) X(delay_error) X(correlation_fast) X(correlation_delay)        \
  X(correlation) X(polarization) X(rectilinearity) X(snr) X(period) X(quality)                  \
  X(f_test_fast_error) X(f_test_delay_error) X(degrees_of_freedom) X(window_start)              \
  X(window_end) X(max_delay)
#define ANISOTROPY_MEASUREMENT_FLAGS(X) X(null) X(accepted) X(at_edge) X(ambiguous) X(cycle_skip)
// clang-format on

// In degrees and seconds. A record that has a status keeps these defaults.
struct Measurement {
#define X(name) double name = not_a_number;
  ANISOTROPY_MEASUREMENT_NUMBERS(X)
  X(intensity)
  X(intensity_error)
#undef X
#define X(name) bool name = false;
  ANISOTROPY_MEASUREMENT_FLAGS(X)
#undef X
  Status status = Status::ok;
};

// The same direction in [-90, 90), in degrees.
double wrap_axial(double azimuth);

// A splitting that another method has found, in radians and samples.
struct Splitting {
  double angle, lag;
};

// One thread's working memory.
struct Bench {
  Bench(Index angles, double angle_step, Worker& thread)
      : grid(angles, angle_step * degree), worker(thread) {}

  // Reads a row, and finds its moments in one window.
  Status open(const Rows& north, const Rows& east, Index row, Index lags, Index begin, Index end);

  // Measures the open window. A finite `polarization`, in radians, asks for the least transverse
  // energy. A `given` splitting is checked and described, in place of the eigenvalue's minimum.
  void measure(double rate, const Acceptance& rule, double polarization,
               const std::optional<Splitting>& given, Measurement& out);

  Record record;
  Grid grid;
  Worker& worker;
  Moments moments;
  Buffer residuals;
  Fourier fourier;
};

}  // namespace anisotropy::splitting
