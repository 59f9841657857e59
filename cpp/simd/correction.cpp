#include "simd/correction.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

void correct(const Correction& given, const Residuals& residuals) {
  const Correction trial = given;
  const Residuals out = residuals;
  const double cf = trial.cos_fast, sf = trial.sin_fast;
  const double cp = trial.cos_polarization, sp = trial.sin_polarization;
  for (Index t = 0; t < trial.count; t += lanes) {
    Pack north = 0.0, east = 0.0, north_slope = 0.0, east_slope = 0.0;
    for (Index j = 0; j < taps; ++j) {
      const Pack n = load(trial.north + t + trial.first_tap + j);
      const Pack e = load(trial.east + t + trial.first_tap + j);
      north += n * trial.value[j];
      east += e * trial.value[j];
      north_slope += n * trial.slope[j];
      east_slope += e * trial.slope[j];
    }
    // Weighting the rotation silences the lanes past the window's end.
    const Pack inside = first_lanes(trial.count - t), c = inside * cf, s = inside * sf;
    const Pack n = load(trial.north + t), e = load(trial.east + t);
    const Pack fast = c * n + s * e, early_slow = c * e - s * n;
    const Pack slow = c * east - s * north, late_fast = c * north + s * east;
    const Pack slow_slope = c * east_slope - s * north_slope;
    store(out.series[0] + t, slow * cp - fast * sp);
    store(out.series[1] + t, early_slow * -sp - late_fast * cp);
    store(out.series[2] + t, slow_slope * cp);
    store(out.series[3] + t, fast * -cp - slow * sp);
  }
}

SandwichSums sandwich(const SandwichInput& input) {
  Pack variance[2] = {0.0, 0.0}, weight[2] = {0.0, 0.0}, squared[2] = {0.0, 0.0};
  Pack power = 0.0, power_by_bin = 0.0;
  for (Index k = 1; k <= input.size / 2; k += lanes) {
    Pack real[4], imag[4];
    part_pair(input.first.real, input.first.imag, k, input.size, real, imag);
    part_pair(input.second.real, input.second.imag, k, input.size, real + 2, imag + 2);
    Pack leverage = 0.0;
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j <= i; ++j) {
        const Pack product = real[i + 1] * real[j + 1] + imag[i + 1] * imag[j + 1];
        leverage += product * (input.leverage[i][j] * (i == j ? 1 : 2));
      }
    }
    // The fit has absorbed this share of the noise at each frequency.
    const Pack noise = (real[0] * real[0] + imag[0] * imag[0]) / max(1.0 - leverage, 0.1);
    const Pack major = real[3] * real[3] + imag[3] * imag[3];
    for (int p = 0; p < 2; ++p) {
      const double* row = input.influence[p];
      const Pack x = real[1] * row[0] + real[2] * row[1] + real[3] * row[2];
      const Pack y = imag[1] * row[0] + imag[2] * row[1] + imag[3] * row[2];
      const Pack gain = x * x + y * y;
      variance[p] += gain * noise;
      // For the degrees of freedom, the noise is taken to share the pulse's spectrum.
      weight[p] += gain * major;
      squared[p] += gain * major * (gain * major);
    }
    power += major * major;
    power_by_bin += major * major * (lane_numbers() + static_cast<double>(k));
  }
  return {{sum(variance[0]), sum(variance[1])},
          {sum(weight[0]), sum(weight[1])},
          {sum(squared[0]), sum(squared[1])},
          sum(power),
          sum(power_by_bin)};
}

}  // namespace

const CorrectionLoops correction_loops = {correct, sandwich};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
