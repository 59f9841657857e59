#include "rays/models.hpp"

#include <algorithm>
#include <cmath>

namespace anisotropy::rays {
namespace {

// Leary, Li & Aki (1987), Appendix B, in the squared slownesses across and along the axis:
// G is a linear part plus a root. Each Runge-Kutta stage waits for the last, so every slope is
// arranged to need the root only in its final product.
class Eikonal {
 public:
  Eikonal(const Moduli& m, double across, double along, Wave wave)
      : across_(across), along_(along), sh_(wave == Wave::sh) {
    if (sh_) {
      value = m[4] * across + m[3] * along;
      by_across = m[4];
      by_along = m[3];
      return;
    }
    const double first = m[0] - m[3], second = m[1] - m[3], coupling = m[2] + m[3];
    const double sign = wave == Wave::p ? 0.5 : -0.5, twice = 2 * coupling * coupling;
    apart_ = first * across - second * along;
    mixed_ = coupling * (4 * across * along);
    const double square = std::max(apart_ * apart_ + coupling * mixed_, 1e-300);
    const double size = std::sqrt(square);
    weight_ = size * (sign / square);  // the root and the division run side by side
    value = ((m[0] + m[3]) * across + (m[1] + m[3]) * along) / 2 + sign * size;
    by_across = (m[0] + m[3]) / 2 + (twice * along + apart_ * first) * weight_;
    by_along = (m[1] + m[3]) / 2 + (twice * across - apart_ * second) * weight_;
  }

  // The change in G for a small change `d` in the moduli.
  double change(const Moduli& d) const {
    if (sh_) return d[4] * across_ + d[3] * along_;
    const double apart = (d[0] - d[3]) * across_ - (d[1] - d[3]) * along_;
    return ((d[0] + d[3]) * across_ + (d[1] + d[3]) * along_) / 2 +
           (apart_ * apart + mixed_ * (d[2] + d[3])) * weight_;
  }

  Moduli by_moduli() const {
    if (sh_) return {0, 0, 0, along_, across_};
    const double lean = apart_ * weight_, mixed = mixed_ * weight_;
    return {across_ * (0.5 + lean), along_ * (0.5 - lean), mixed,
            (across_ + along_) / 2 + lean * (along_ - across_) + mixed, 0};
  }

  double value, by_across, by_along;

 private:
  double across_, along_, apart_ = 0, mixed_ = 0, weight_ = 0;
  bool sh_;
};

struct Stencil {
  Index first, count;
  double value[4], slope[4];
};

// The end cells carry on for half a cell, so that rays to the boundary vary smoothly.
Stencil stencil(double position, double spacing, Index nodes) {
  if (nodes == 1) return {0, 1, {1}, {0}};
  const double free = position / spacing, last = static_cast<double>(nodes - 1);
  const double held = free > -0.5 ? std::min(free, last + 0.5) : -0.5;
  const Index cell = std::clamp<Index>(static_cast<Index>(held), 0, nodes - 2);
  const double t = held - static_cast<double>(cell), s = 1 - t, k = held == free ? 1 / spacing : 0;
  return {
      cell,
      4,
      {s * s * s / 6, 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2), t * t * t / 6},
      {-k * s * s / 2, k * t * (1.5 * t - 2), k * s * (2 - 1.5 * s), k * t * t / 2}};
}

}  // namespace

Local Layered::at(const Vector& position, const Vector& slowness, Wave wave, Index& piece) const {
  const double z = std::clamp(position.z(), breaks[0], breaks[pieces]);
  while (piece > 0 && z < breaks[piece]) --piece;
  while (piece < pieces - 1 && z >= breaks[piece + 1]) ++piece;
  const double *c = cubics + 4 * piece, t = z - breaks[piece];
  const double density = c[0] + t * c[1] + t * t * (c[2] + t * c[3]);
  const double slope = z == position.z() ? c[1] + t * (2 * c[2] + 3 * t * c[3]) : 0;
  const Moduli rise = moduli[1] + density * moduli[2];
  const Eikonal g(moduli[0] + density * rise, slowness.head<2>().squaredNorm(),
                  slowness.z() * slowness.z(), wave);
  return {g.value,
          {g.by_across * slowness.x(), g.by_across * slowness.y(), g.by_along * slowness.z()},
          {0, 0, g.change(-0.5 * slope * (rise + density * moduli[2]))},
          g.by_moduli()};
}

double Layered::longest_step(const Vector& position, const Vector& velocity) const {
  const double z = position.z();
  if (velocity.z() > 0 ? z > breaks[pieces] : z < breaks[0]) return infinity;
  return (scale + std::max({breaks[0] - z, z - breaks[pieces], 0.0})) / std::abs(velocity.z());
}

Local Gridded::at(const Vector& position, const Vector& p, Wave wave, Index&) const {
  using Fields = Eigen::Matrix<double, fields, 1>;
  const Stencil x = stencil(position.x(), spacing.x(), nodes[0]);
  const Stencil y = stencil(position.y(), spacing.y(), nodes[1]);
  const Stencil z = stencil(position.z(), spacing.z(), nodes[2]);
  const Index across = nodes[1] == 1 ? 1 : nodes[1] + 2, down = nodes[2] + 2;
  Fields value = Fields::Zero();
  Eigen::Matrix<double, fields, 3> gradient = Eigen::Matrix<double, fields, 3>::Zero();
  for (Index i = 0; i < x.count; ++i) {
    for (Index j = 0; j < y.count; ++j) {
      const Eigen::Map<const Eigen::Matrix<double, fields, 4>> column(
          coefficients + fields * (((x.first + i) * across + y.first + j) * down + z.first));
      const Fields level = column.lazyProduct(Eigen::Map<const Eigen::Vector4d>(z.value));
      const double weight = x.value[i] * y.value[j];
      value += weight * level;
      gradient.col(0) += x.slope[i] * y.value[j] * level;
      if (y.count > 1) gradient.col(1) += x.value[i] * y.slope[j] * level;
      gradient.col(2) += weight * column.lazyProduct(Eigen::Map<const Eigen::Vector4d>(z.slope));
    }
  }
  const double* n = value.data() + 5;
  const Vector projected = {n[0] * p.x() + n[5] * p.y() + n[4] * p.z(),
                            n[5] * p.x() + n[1] * p.y() + n[3] * p.z(),
                            n[4] * p.x() + n[3] * p.y() + n[2] * p.z()};
  const double along = projected.dot(p);
  const Eikonal g(value.head<5>(), p.squaredNorm() - along, along, wave);
  const double tilt = g.by_along - g.by_across;
  Fields by_fields;
  by_fields << g.by_moduli(), tilt * p.cwiseAbs2(), 2 * tilt * p.y() * p.z(),
      2 * tilt * p.x() * p.z(), 2 * tilt * p.x() * p.y(), 0;
  return {g.value, g.by_across * p + tilt * projected,
          -0.5 * gradient.transpose().lazyProduct(by_fields), g.by_moduli()};
}

bool Gridded::holds(const Vector& position) const {
  for (int i = 0; i < 3; ++i) {
    const double cells = position[i] / spacing[i];
    if (nodes[i] > 1 && !(cells > -1e-3 && cells < static_cast<double>(nodes[i] - 1) + 1e-3))
      return false;
  }
  return true;
}

}  // namespace anisotropy::rays
