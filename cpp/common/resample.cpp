#include "common/resample.hpp"

#include <algorithm>

namespace anisotropy {

Resampler::Resampler() {
  for (Index phase = 0; phase < phases + 2; ++phase) {
    const double place = taps / 2 - 1 + static_cast<double>(phase) / phases;
    for (Index tap = 0; tap < taps; ++tap) {
      double weight = 1;
      for (Index other = 0; other < taps; ++other) {
        if (other != tap) weight *= (place - other) / static_cast<double>(tap - other);
      }
      weights_[phase][tap] = weight;
    }
  }
}

void Resampler::read(std::span<const double> series, double first, double step,
                     std::span<double> out) const {
  const Index count = std::ssize(series);
  for (Index t = 0; t < std::ssize(out); ++t) {
    // Counted from `taps` samples before the series, so that truncation rounds down.
    const double place = first + static_cast<double>(t) * step + taps;
    if (!(place > 0 && place < static_cast<double>(count + 2 * taps))) {
      out[t] = 0;
      continue;
    }
    const auto fine = static_cast<Index>(place * phases);
    const double share = place * phases - static_cast<double>(fine);
    const Index begin = fine / phases - taps - (taps / 2 - 1);
    double edge[taps];
    const bool inside = begin >= 0 && begin + taps <= count;
    for (Index i = 0; !inside && i < taps; ++i)
      edge[i] = begin + i >= 0 && begin + i < count ? series[begin + i] : 0;
    const double *x = inside ? series.data() + begin : edge, *low = weights_[fine % phases],
                 *high = weights_[fine % phases + 1];
    double terms[taps];
    for (Index i = 0; i < taps; ++i) terms[i] = x[i] * (low[i] + share * (high[i] - low[i]));
    out[t] = ((terms[0] + terms[4]) + (terms[2] + terms[6])) +
             ((terms[1] + terms[5]) + (terms[3] + terms[7]));
  }
}

const Resampler& resampler() {
  static const Resampler shared;
  return shared;
}

}  // namespace anisotropy
