// Love-type modes of uniform layers between two walls.
#pragma once

#include <span>

#include "common/parallel.hpp"

namespace anisotropy::rays {

// The first and the last of a guide's sheets are its walls, whose thickness is not used. A first
// wall with no stiffness is a free surface.
struct Sheet {
  double thickness, across, along, density;  // the stiffnesses are C44 and C66
};

// Modes x frequencies. They stay untouched below a mode's cut-off.
void love_modes(std::span<const Sheet> sheets, std::span<const double> frequencies, Index modes,
                double* phase, double* group, const Execution& execution);

}  // namespace anisotropy::rays
