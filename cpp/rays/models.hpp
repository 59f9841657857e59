// Transversely isotropic models, and the right-hand side of the ray equations in them.
// With G the squared phase velocity times the squared slowness, a ray keeps G = 1, and
// dx/dt = (dG/dp) / 2, dp/dt = -(dG/dx) / 2.
#pragma once

#include <Eigen/Core>
#include <array>
#include <variant>

#include "common/buffer.hpp"
#include "rays/eikonal.hpp"
#include "rays/stencil.hpp"

namespace anisotropy::rays {

struct Local {
  double eikonal;
  Vector velocity, force;
  Moduli by_moduli;  // dG/dA
};

// Varies with z alone, which is also its axis. The moduli are a quadratic in the crack density,
// which is piecewise cubic in z and constant beyond the ends.
struct Layered {
  const double* breaks;
  const double* cubics;  // pieces x 4, rising powers of z less the piece's first break
  Index pieces;
  std::array<Moduli, 3> moduli;
  double scale;  // no bump is narrower

  Local at(const Vector& position, const Vector& slowness, Wave wave, Index& piece) const;
  double longest_step(const Vector& position, const Vector& velocity) const;
  bool holds(const Vector&) const { return true; }
};

// Piecewise cubics of the five moduli and of the axis's six products, on nodes from the origin.
// An axis of the grid with one node is one along which nothing varies.
struct Gridded {
  static constexpr Index fields = 12;  // one is padding
  using Fields = Eigen::Matrix<double, fields, 1>;
  using Stencils = std::array<Stencil, 3>;

  const double* coefficients;
  std::array<Index, 3> nodes, extents;  // of the grid, and of its coefficients
  std::array<bool, 3> stepped;
  Vector spacing;
  double scale;

  Stencils stencils(const Vector& position) const {
    return {stencil(position.x(), spacing.x(), nodes[0], stepped[0]),
            stencil(position.y(), spacing.y(), nodes[1], stepped[1]),
            stencil(position.z(), spacing.z(), nodes[2], stepped[2])};
  }
  Index offset(Index i, Index j, Index k) const { return (i * extents[1] + j) * extents[2] + k; }
  Fields values(const Stencils& around) const;

  // The part of a vector that lies along the symmetry axis.
  static Vector on_axis(const Fields& value, const Vector& v) {
    const double* n = value.data() + 5;
    return {n[0] * v.x() + n[5] * v.y() + n[4] * v.z(), n[5] * v.x() + n[1] * v.y() + n[3] * v.z(),
            n[4] * v.x() + n[3] * v.y() + n[2] * v.z()};
  }
  // The derivatives of G at the slowness p.
  static Fields by_fields(const Eikonal& g, const Vector& p) {
    const double tilt = g.by_along - g.by_across;
    Fields result;
    result << g.by_moduli(), tilt * p.cwiseAbs2(), 2 * tilt * p.y() * p.z(),
        2 * tilt * p.x() * p.z(), 2 * tilt * p.x() * p.y(), 0;
    return result;
  }

  Local at(const Vector& position, const Vector& slowness, Wave wave, Index&) const;
  double longest_step(const Vector&, const Vector& velocity) const {
    return scale / velocity.norm();
  }
  bool holds(const Vector& position) const;
};

using Model = std::variant<Layered, Gridded>;

}  // namespace anisotropy::rays
