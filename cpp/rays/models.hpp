// Transversely isotropic models, and the right-hand side of the ray equations in them.
// With G the squared phase velocity times the squared slowness, a ray keeps G = 1, and
// dx/dt = (dG/dp) / 2, dp/dt = -(dG/dx) / 2.
#pragma once

#include <Eigen/Core>
#include <array>
#include <variant>

#include "common/buffer.hpp"

namespace anisotropy::rays {

using Vector = Eigen::Vector3d;
// A11, A33, A13, A44, A66: stiffness over density, about the local axis.
using Moduli = Eigen::Matrix<double, 5, 1>;

enum class Wave { p, sv, sh };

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

// Cubic B-splines of the five moduli and of the axis's six products, on nodes from the origin.
// An axis of the grid with one node is one along which nothing varies.
struct Gridded {
  static constexpr Index fields = 12;  // one is padding

  const double* coefficients;  // each varying axis has a ghost node at both ends
  std::array<Index, 3> nodes;
  Vector spacing;
  double scale;

  Local at(const Vector& position, const Vector& slowness, Wave wave, Index&) const;
  double longest_step(const Vector&, const Vector& velocity) const {
    return scale / velocity.norm();
  }
  bool holds(const Vector& position) const;
};

using Model = std::variant<Layered, Gridded>;

}  // namespace anisotropy::rays
