// Plane waves at a welded, level interface.
#pragma once

#include <cstdint>

#include "common/parallel.hpp"
#include "reflection/modes.hpp"

namespace anisotropy::reflection {

enum class Status : std::uint8_t { ok, not_finite, upgoing, singular };

// A liquid has no shear stiffness.
struct Rock {
  Stiffness stiffness;
  double density;
};

// The angles are in radians. The incident wave is known by its speed and its motion, which is
// geographic.
struct Incidence {
  double angle, azimuth, speed;
  double motion[3];
};

// Items x 3 waves, untouched where there is a status. `shares` may be null. For each item it gets
// the SV and SH parts of the incident motion, then of the two reflected shear waves'.
struct Scattered {
  Complex *reflected, *transmitted, *shares;
  double *reflected_energy, *transmitted_energy;
  std::uint8_t* status;
};

void scatter(const Rock& upper, const Rock& lower, const Incidence* waves, Index count,
             const Scattered& out, const Execution& execution);

}  // namespace anisotropy::reflection
