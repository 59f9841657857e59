// How well trial layers under a station explain the spectra of all its records.
#pragma once

#include <span>

#include "common/parallel.hpp"

namespace anisotropy::splitting {

// One frequency of a record: its two components, and the covariance of their noise.
struct Harmonic {
  double first_real, first_imaginary, second_real, second_imaginary;
  double noise_first, noise_cross, noise_second;
};

struct StationRecord {
  std::span<const Harmonic> harmonics;
  double lowest, step;  // frequencies, in Hz
  // By rows, the matrix that takes an azimuth's unit vector to its line among the components.
  const double* projection;
  double polarization;  // an azimuth in radians, or NaN where it is not known
  double spread;        // of the true polarisation about that; infinite to leave it free
  Index sensor;         // which of a model's turns applies
};

// A model is the lower layer's fast azimuth and delay, the upper one's, and `width - 4` turns of
// sensors, in radians and seconds. For each model and record, gives χ² of the corrected wave's
// transverse part, and the angle from the expected polarisation to the one that fits best.
void station_misfits(std::span<const StationRecord> records, std::span<const double> models,
                     Index width, double* misfits, double* angles, const Execution& execution);

}  // namespace anisotropy::splitting
