// How fast energy goes along a straight line in one transversely isotropic rock.
#pragma once

#include <vector>

#include "rays/eikonal.hpp"

namespace anisotropy::rays {

// The slowness of the plane wave whose energy follows a unit `direction`, of which `on_axis` lies
// along the symmetry axis. Its product with a path in that direction is the time. Where the
// wavefront folds, it is of one of the two later branches.
Vector slowness_toward(const Moduli& moduli, Wave wave, const Vector& direction,
                       const Vector& on_axis);

// Whether the wavefront folds, in directions whose angle from the axis is within `reach` of this.
bool folds_near(const Moduli& moduli, Wave wave, double angle, double reach);

// All branches of a wavefront.
class Wavefront {
 public:
  Wavefront(const Moduli& moduli, const Vector& axis, Wave wave);

  // The slowness of the earliest branch along a unit direction.
  Vector earliest(const Vector& direction) const;

 private:
  Moduli moduli_;
  Vector axis_;
  Wave wave_;
  std::vector<double> ray_angles_;  // at even steps of the phase angle; empty if nothing folds
};

}  // namespace anisotropy::rays
