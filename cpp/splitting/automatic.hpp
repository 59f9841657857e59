// Splitting with nothing chosen, over batches of records. Units are degrees, seconds and hertz.
#pragma once

#include "splitting/batch.hpp"
#include "splitting/motion.hpp"

namespace anisotropy::splitting {

// A weaker arrival is graded D.
constexpr double least_arrival_snr = 2.5;

struct Picks {
  Rows north, east;
  double rate;
  const double* pick;          // for each record, after its first sample
  const double* polarization;  // for each record; NaN where it is not known
  // In cycles a sample, and chosen where it is not given. `every_frequency` asks for no filter.
  std::optional<Band> band;
  double max_delay;
};

// clang-format off
#define ANISOTROPY_AUTO_NUMBERS(X) \
  X(probability) X(null_probability) X(arrival_snr) X(band_low) X(band_high) X(onset) X(pulse_end)
// clang-format on

struct AutoMeasurement : Measurement {
#define X(name) double name = not_a_number;
  ANISOTROPY_AUTO_NUMBERS(X)
#undef X
  char grade = 'D';
};

// Records x delays x directions, and the records' trial delays. Either both are null or neither.
struct Posteriors {
  double *share, *delay;
};

void measure_auto(const Picks& picks, const Acceptance& rule, const Posteriors& posteriors,
                  const Keep<AutoMeasurement>& keep, const Execution& execution);

// Filters the first record as `measure_auto` does. The band is in cycles a sample.
void filter_record(const Rows& north, const Rows& east, const Band& band, double* out_north,
                   double* out_east);

}  // namespace anisotropy::splitting
