#include "common/resample.hpp"

#include <cmath>

#include "simd/series.hpp"

namespace anisotropy {

Resampler::Resampler() {
  for (Index phase = 0; phase < phases + 1; ++phase) {
    const double place = before + static_cast<double>(phase) / phases;
    for (Index tap = 0; tap < taps; ++tap) {
      double weight = 1;
      for (Index other = 0; other < taps; ++other) {
        if (other != tap) weight *= (place - other) / static_cast<double>(tap - other);
      }
      weights_[phase][tap] = weight;
    }
  }
}

double Resampler::at(std::span<const double> series, double place) const {
  const Index count = std::ssize(series);
  if (!(place > -taps && place < static_cast<double>(count + taps))) return 0;
  const double whole = std::floor(place);
  const Index begin = static_cast<Index>(whole) - before;
  double near[taps + 1], value;  // the fraction may be rounded up to one
  for (Index i = 0; i <= taps; ++i)
    near[i] = begin + i >= 0 && begin + i < count ? series[begin + i] : 0;
  simd::series_loops().interpolate(near, weights_[0], place - whole, 0, 1, &value);
  return value;
}

void Resampler::read(std::span<const double> series, double first, double step,
                     std::span<double> out) const {
  const auto place = [&](Index t) { return first + static_cast<double>(t) * step; };
  // With a sample to spare, since the loop rounds its places in another way.
  const auto is_inside = [&](Index t) {
    return place(t) > before + 1 && place(t) < static_cast<double>(std::ssize(series) - taps);
  };
  Index low = 0, high = std::ssize(out);
  for (; low < high && !is_inside(low); ++low) out[low] = at(series, place(low));
  for (; high > low && !is_inside(high - 1); --high) out[high - 1] = at(series, place(high - 1));
  simd::series_loops().interpolate(series.data(), weights_[0], place(low) - before, step,
                                   high - low, out.data() + low);
}

const Resampler& resampler() {
  static const Resampler shared;
  return shared;
}

}  // namespace anisotropy
