// Alford's rotation of four-component traces. Angles are degrees and times are samples.
#pragma once

#include <array>
#include <cstdint>

#include "common/parallel.hpp"
#include "common/rows.hpp"

namespace anisotropy::alford {

enum class Status : std::uint8_t {
  ok,
  not_finite,
  dead_channel,
  isotropic,
  reversed,
  layered,
  asymmetric,
  on_axis
};

struct Traces {
  std::array<Rows, 4> components;  // s11, s12, s21, s22
  Index begin, count, lags;        // the window, and the largest lag either way
  const double* known;             // each trace's fast direction, or NaN
};

// One value for each trace, untouched where it is not finite or dead. An isotropic trace has its
// angle too, for a group's sums, but its traces are left unturned. The traces may be null.
struct Rotations {
  double *angle, *angle_error, *lag, *lag_error, *correlation, *strength, *least_cross, *most_cross,
      *asymmetry, *turn, *lateness, *balance;
  double *fast, *slow;
  std::uint8_t *status, *at_edge;
};

void rotate(const Traces& traces, const Rotations& out, const Execution& execution);

}  // namespace anisotropy::alford
