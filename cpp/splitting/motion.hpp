// Horizontal motion about a pick, and the filters that prepare it. Times are in samples.
#pragma once

#include "common/buffer.hpp"
#include "common/rows.hpp"
#include "simd/filter.hpp"

namespace anisotropy::splitting {

// Corners in cycles a sample.
struct Band {
  double low, high;
};

constexpr Band every_frequency = {0, 0.5};

// Butterworth's, of four poles at each corner.
simd::Bandpass design(const Band& band);

class Motion {
 public:
  // Makes room for `count` samples, whose values are then to be written.
  void resize(Index count);
  // Continues each component beyond its ends, for the filters that read there. Call it after
  // writing.
  void extend();

  Index size() const { return size_; }
  double* operator[](int component) { return series_[component].data() + margin; }
  const double* operator[](int component) const { return series_[component].data() + margin; }

  // Becomes samples `first` to `last` of a record, less their offsets and in a unit near their
  // range. Samples that are not finite are bridged by straight lines, and listed in `gaps`. Gives
  // the unit.
  double read(const Rows& north, const Rows& east, Index row, Index first, Index last,
              std::vector<Index>& gaps);
  // Becomes samples `first` to `last` of another, filtered causally so that nothing leaks ahead of
  // an onset. The filter starts at `first`. `every_frequency` removes only the mean.
  void bandpass(const Motion& from, Index first, Index last, const Band& band);
  // Becomes another at half its sampling rate.
  void halve(const Motion& from);
  // Becomes another at the times start + i * step, with zeros outside it.
  void resample(const Motion& from, double start, double step, Index count);

 private:
  static constexpr Index margin = 2 * simd::widest;

  Buffer series_[2];
  Index size_ = 0;
};

}  // namespace anisotropy::splitting
