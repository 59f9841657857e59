// The choice of a band, from the octaves whose power rises at the pick.
#pragma once

#include <vector>

#include "splitting/motion.hpp"

namespace anisotropy::splitting {

// A band, and the period at the centre of its loudest octave.
struct BandChoice {
  Band band;
  double period;
};

class Octaves {
 public:
  // The periods, in samples, at the centre of the quickest octave and of the slowest allowed.
  static constexpr double quickest = 2.8284271247461903, slowest = 65536;
  // The periods before and after the pick that an octave uses, and the fewest that it needs.
  static constexpr double lead = 22, tail = 6, fewest = 3;

  // `longest` is the longest period to try, and at least `quickest`. The loudest octave is sought
  // `within` a band.
  BandChoice choose(const Motion& raw, double pick, double longest, const Band& within);

 private:
  struct Octave {
    double period, after, before, rise;
  };

  void measure(const Motion& raw, double pick, Index count);
  Index clearest(Index first, Index last) const;

  std::vector<Motion> halved_;
  std::vector<Octave> octaves_;
  Buffer lanes_, running_;
};

}  // namespace anisotropy::splitting
