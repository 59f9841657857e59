#include "rays/models.hpp"

#include <algorithm>
#include <cmath>

namespace anisotropy::rays {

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
  const auto [x, y, z] = stencils(position);
  Fields value = Fields::Zero();
  Eigen::Matrix<double, fields, 3> gradient = Eigen::Matrix<double, fields, 3>::Zero();
  for (Index i = 0; i < x.count; ++i) {
    for (Index j = 0; j < y.count; ++j) {
      const Eigen::Map<const Eigen::Matrix<double, fields, 4>> column(
          coefficients + fields * offset(x.first + i, y.first + j, z.first));
      const Fields level = column.lazyProduct(Eigen::Map<const Eigen::Vector4d>(z.value));
      const double weight = x.value[i] * y.value[j];
      value += weight * level;
      gradient.col(0) += x.slope[i] * y.value[j] * level;
      if (y.count > 1) gradient.col(1) += x.value[i] * y.slope[j] * level;
      gradient.col(2) += weight * column.lazyProduct(Eigen::Map<const Eigen::Vector4d>(z.slope));
    }
  }
  const Vector projected = on_axis(value, p);
  const double along = projected.dot(p);
  const Eikonal g(value.head<5>(), p.squaredNorm() - along, along, wave);
  const double tilt = g.by_along - g.by_across;
  return {g.value, g.by_across * p + tilt * projected,
          -0.5 * gradient.transpose().lazyProduct(by_fields(g, p)), g.by_moduli()};
}

Gridded::Fields Gridded::values(const Stencils& around) const {
  const auto& [x, y, z] = around;
  Fields value = Fields::Zero();
  for (Index i = 0; i < x.count; ++i) {
    for (Index j = 0; j < y.count; ++j) {
      const Eigen::Map<const Eigen::Matrix<double, fields, 4>> column(
          coefficients + fields * offset(x.first + i, y.first + j, z.first));
      value += column.lazyProduct(x.value[i] * y.value[j] * Eigen::Vector4d(z.value));
    }
  }
  return value;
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
