// Lee & Toksoz's equation 10 at every whole degree of dip and dip direction.
#pragma once

#include <cstdint>

#include "common/parallel.hpp"
#include "simd/tubewave.hpp"

namespace anisotropy::tubewave {

constexpr Index dips = 91, nodes = dips * simd::dip_directions;

// For each shot: the ray's inclination and azimuth in radians, and equation 8's factor D.
struct Shots {
  Index count;
  const double *inclination, *azimuth, *factor;
  bool is_signed;
};

// `ratios` and `weights` are items x shots. A ratio of NaN is left out; with none, an item is NaN.
// `maps` may be null, and then only the best nodes are found.
void misfit(const Shots& shots, Index items, const double* ratios, const double* weights,
            double* maps, std::int64_t* best, double* least, const Execution& execution);

}  // namespace anisotropy::tubewave
