#include "splitting/station.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

namespace anisotropy::splitting {
namespace {

// A direction in a plane is a complex number of size one, so that a product is a rotation.
using Turn = std::complex<double>;
using Phasor = std::complex<double>;

Turn projected(const double* matrix, Turn azimuth) {
  const Turn line(matrix[0] * azimuth.real() + matrix[1] * azimuth.imag(),
                  matrix[2] * azimuth.real() + matrix[3] * azimuth.imag());
  const double size = std::sqrt(std::norm(line));
  return size > 0 ? line / size : Turn(1);
}

struct TwoComponents {
  Phasor first, second;

  TwoComponents turned(Turn by) const {
    return {by.real() * first - by.imag() * second, by.imag() * first + by.real() * second};
  }
  TwoComponents delayed(Phasor lag) const { return {first, second * lag}; }
  Phasor along(Phasor one, Phasor other) const {
    return std::conj(first) * one + std::conj(second) * other;
  }
};

// A layer's lag at a record's lowest frequency, and the factor that leads to the next one.
struct Lags {
  Phasor lowest, step;

  static Lags of(double delay, const StationRecord& record) {
    const double angle = -2 * std::numbers::pi * delay;
    return {std::polar(1.0, angle * record.lowest), std::polar(1.0, angle * record.step)};
  }
};

// The weighted power of the corrected wave along a trial polarisation, and across it.
struct Powers {
  double radial = 0, cross = 0, transverse = 0;

  double major_axis() const { return std::atan2(2 * cross, radial - transverse) / 2; }
  double across(double tangent) const {
    return (transverse - tangent * (2 * cross - tangent * radial)) / (1 + tangent * tangent);
  }
};

struct Column {
  Turn lower, upper;
  Lags lower_lags, upper_lags;

  // Without `directed`, the noise is taken to be alike in all directions.
  Powers powers(const StationRecord& record, Turn polarization, bool directed) const {
    const Turn start = polarization * std::conj(lower), between = lower * std::conj(upper);
    Phasor lower_lag = lower_lags.lowest, upper_lag = upper_lags.lowest;
    const auto through = [&](double fast, double slow) {
      return TwoComponents{fast, slow * lower_lag}.turned(between).delayed(upper_lag).turned(upper);
    };
    Powers sums;
    for (const Harmonic& each : record.harmonics) {
      const Phasor first(each.first_real, each.first_imaginary);
      const Phasor second(each.second_real, each.second_imaginary);
      const TwoComponents normal = through(-start.imag(), start.real());
      const Phasor radial = through(start.real(), start.imag()).along(first, second);
      const Phasor transverse = normal.along(first, second);
      const double noise =
          directed ? each.noise_first * std::norm(normal.first) +
                         each.noise_second * std::norm(normal.second) +
                         2 * each.noise_cross * (std::conj(normal.first) * normal.second).real()
                   : (each.noise_first + each.noise_second) / 2;
      const double weight = 2 / noise;  // each of a harmonic's two parts has half of its power
      sums.radial += weight * std::norm(radial);
      sums.cross += weight * (std::conj(radial) * transverse).real();
      sums.transverse += weight * std::norm(transverse);
      lower_lag *= lower_lags.step;
      upper_lag *= upper_lags.step;
    }
    return sums;
  }
};

}  // namespace

void station_misfits(std::span<const StationRecord> records, std::span<const double> models,
                     Index width, double* misfits, double* angles, const Execution& execution) {
  std::vector<Turn> expected;
  for (const StationRecord& record : records) {
    expected.push_back(std::polar(1.0, std::isnan(record.polarization) ? 0 : record.polarization));
  }
  parallel(std::ssize(models) / width, 1, execution, [&](Worker& worker) {
    std::vector<Turn> turns(width - 4);
    for (Index item; worker.next(item);) {
      const double* model = models.data() + item * width;
      for (Index i = 4; i < width; ++i) turns[i - 4] = std::polar(1.0, -model[i]);
      const Turn lower = std::polar(1.0, model[0]), upper = std::polar(1.0, model[2]);
      Column column;
      for (Index index = 0; index < std::ssize(records); ++index) {
        const StationRecord& record = records[index];
        if (index == 0 || record.lowest != records[index - 1].lowest ||
            record.step != records[index - 1].step) {
          column.lower_lags = Lags::of(model[1], record);
          column.upper_lags = Lags::of(model[3], record);
        }
        const Turn turn = turns[record.sensor];
        column.lower = projected(record.projection, lower * turn);
        column.upper = projected(record.projection, upper * turn);
        Turn polarization = projected(record.projection, expected[index] * turn);
        double angle = 0, prior = 0;
        if (std::isfinite(record.spread)) {
          prior = 1 / (record.spread * record.spread);
        } else {
          angle = column.powers(record, polarization, false).major_axis();
          polarization *= std::polar(1.0, angle);
        }
        const Powers sums = column.powers(record, polarization, true);
        // One step of Newton's method, from a polarisation that is close already.
        const double curvature = std::max(sums.radial - sums.transverse, 0.0) + prior + 1e-9;
        const double tangent = std::clamp(sums.cross / curvature, -0.5, 0.5);
        const Index place = item * std::ssize(records) + index;
        misfits[place] = std::max(sums.across(tangent), 0.0) + prior * tangent * tangent;
        angles[place] = angle + tangent;
      }
    }
  });
}

}  // namespace anisotropy::splitting
