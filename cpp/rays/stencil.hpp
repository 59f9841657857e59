// The weights of a grid's coefficients along one axis.
#pragma once

#include <algorithm>

#include "common/buffer.hpp"

namespace anisotropy::rays {

struct Stencil {
  Index first, count;
  double value[4], slope[4], bend[4];
};

// A smooth axis holds a cubic B-spline, with a ghost node at both ends. A stepped one holds the two
// Bezier control points either side of each node. The end cells carry on for half a cell, so that
// rays to the boundary vary smoothly.
inline Stencil stencil(double position, double spacing, Index nodes, bool stepped) {
  if (nodes == 1) return {0, 1, {1}, {0}, {0}};
  const double per_cell = 1 / spacing, free = position * per_cell;
  const double held = free > -0.5 ? std::min(free, static_cast<double>(nodes) - 0.5) : -0.5;
  const Index cell = std::clamp<Index>(static_cast<Index>(held), 0, nodes - 2);
  const double t = held - static_cast<double>(cell), s = 1 - t;
  const double k = held == free ? per_cell : 0, kk = k * k;
  if (stepped) {
    return {2 * cell,
            4,
            {s * s * s / 2, s * s * (0.5 + 2.5 * t), t * t * (0.5 + 2.5 * s), t * t * t / 2},
            {-1.5 * k * s * s, k * s * (1.5 - 7.5 * t), k * t * (7.5 * s - 1.5), 1.5 * k * t * t},
            {3 * kk * s, kk * (15 * t - 9), kk * (15 * s - 9), 3 * kk * t}};
  }
  constexpr double sixth = 1.0 / 6;
  return {cell,
          4,
          {s * s * s * sixth, 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2),
           t * t * t * sixth},
          {-k * s * s / 2, k * t * (1.5 * t - 2), k * s * (2 - 1.5 * s), k * t * t / 2},
          {kk * s, kk * (3 * t - 2), kk * (3 * s - 2), kk * t}};
}

}  // namespace anisotropy::rays
