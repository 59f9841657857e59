#include "simd/filter.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

void bandpass(const Bandpass& given, double* series, Index count, Index width) {
  const Bandpass filter = given;
  for (Index column = 0; column < width; column += lanes) {
    Pack near[4] = {0.0, 0.0, 0.0, 0.0}, far[4] = {0.0, 0.0, 0.0, 0.0};
    for (double* at = series + column; at < series + count * width; at += width) {
      Pack x = load(at);
      for (int i = 0; i < 4; ++i) {
        const Section& section = filter.sections[i];
        const Pack in = x * section.gain;
        x = in + near[i];
        near[i] = in * section.middle + far[i] - x * section.first;
        far[i] = in - x * section.second;
      }
      store(at, x);
    }
  }
}

// Lagrange's half-band filter of order eight.
void halve(const double* series, Index count, double* out) {
#pragma omp simd
  for (Index i = 0; i < count; ++i) {
    const double* x = series + 2 * i;
    out[i] = 0.5 * x[0] + 1225.0 / 4096 * (x[-1] + x[1]) - 245.0 / 4096 * (x[-3] + x[3]) +
             49.0 / 4096 * (x[-5] + x[5]) - 5.0 / 4096 * (x[-7] + x[7]);
  }
}

void interpolate(const double* series, const double* table, double first, double step, Index count,
                 double* out) {
  for (Index i = 0; i < count; ++i) {
    const auto place =
        static_cast<Index>((first + step * static_cast<double>(i)) * sinc_phases + 0.5);
    const double* weights = table + place % sinc_phases * sinc_taps;
    const double* x = series + place / sinc_phases - (sinc_taps / 2 - 1);
    Pack total = 0.0;
    for (Index j = 0; j < sinc_taps; j += lanes) total += load(x + j) * load(weights + j);
    out[i] = sum(total);
  }
}

}  // namespace

const FilterLoops filter_loops = {bandpass, halve, interpolate};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
