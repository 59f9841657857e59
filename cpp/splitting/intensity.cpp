#include "splitting/intensity.hpp"

#include <algorithm>
#include <cmath>

#include "simd/series.hpp"
#include "splitting/uncertainty.hpp"

namespace anisotropy::splitting {

Intensity intensity(const Record& record, double polarization, const simd::Residuals& memory,
                    Fourier& fourier) {
  const auto& loops = simd::series_loops();
  const Index count = record.samples(0, 1);
  const double n = static_cast<double>(count);
  const double c = std::cos(polarization), s = std::sin(polarization);
  const double *north = record.north(0), *east = record.east(0);
  double *transverse = memory.series[0], *slope = memory.series[1], *radial = memory.series[2];
  for (Index t = 0; t < count; ++t) {
    radial[t] = c * north[t] + s * east[t];
    transverse[t] = c * east[t] - s * north[t];
  }
  for (Index t = 0; t < count; ++t) {
    const Index before = std::max<Index>(t - 1, 0), after = std::min(t + 1, count - 1);
    slope[t] = (radial[after] - radial[before]) / static_cast<double>(after - before);
    if (t >= 2 && t + 2 < count) slope[t] = (16 * slope[t] - radial[t + 2] + radial[t - 2]) / 12;
  }
  for (double* series : {transverse, slope}) {
    loops.normalize(series, count, loops.extent(series, count).sum / n, 1);
  }
  const double energy = loops.dot(slope, slope, count);
  const double gain = loops.dot(transverse, slope, count) / energy;
  loops.combine(transverse, -gain, slope, count, transverse);

  // The sandwich of a straight-line fit, whose one derivative is the slope.
  std::copy_n(radial, count, memory.series[3]);
  loops.normalize(memory.series[3], count, loops.extent(radial, count).sum / n, 1);
  Eigen::Matrix3d inverse = Eigen::Matrix3d::Zero();
  inverse(0, 0) = 1 / energy;
  return {-2 * gain, 2 * sandwich(memory, count, inverse, inverse, fourier).errors[0]};
}

}  // namespace anisotropy::splitting
