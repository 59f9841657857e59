#include "rays/rock.hpp"

#include "rays/wavefront.hpp"

namespace anisotropy::rays {
namespace {

// A path this near to a fold's directions may have an earlier neighbour that lies in them.
constexpr double fold_reach = 4 * degree;
constexpr double most_rules = 64;

double angle_from_axis(const Vector& direction, const Vector& on_axis) {
  return std::acos(std::sqrt(std::clamp(on_axis.dot(direction), 0.0, 1.0)));
}

int whole_rules(double needed) {
  return static_cast<int>(needed < most_rules ? std::max(std::ceil(needed), 1.0) : most_rules);
}

// One field with its first and second derivatives. `column` gives four coefficients along z.
template <class Column>
void differentiate(const Gridded::Stencils& around, Column&& column, double& value,
                   Vector& gradient, Matrix& curvature) {
  const auto& [x, y, z] = around;
  using Four = Eigen::Vector4d;
  Four plain = Four::Zero(), by_x = plain, by_xx = plain, by_y = plain, by_xy = plain,
       by_yy = plain;
  for (Index i = 0; i < x.count; ++i) {
    Four level = column(x.first + i, y.first);
    if (y.count > 1) {
      Four slope = y.slope[0] * level, bend = y.bend[0] * level;
      level *= y.value[0];
      for (Index j = 1; j < 4; ++j) {
        const Four each = column(x.first + i, y.first + j);
        level += y.value[j] * each;
        slope += y.slope[j] * each;
        bend += y.bend[j] * each;
      }
      by_y += x.value[i] * slope;
      by_xy += x.slope[i] * slope;
      by_yy += x.value[i] * bend;
    }
    plain += x.value[i] * level;
    by_x += x.slope[i] * level;
    by_xx += x.bend[i] * level;
  }
  const Four weight(z.value), slope(z.slope);
  value = plain.dot(weight);
  gradient = {by_x.dot(weight), by_y.dot(weight), plain.dot(slope)};
  const double xy = by_xy.dot(weight), xz = by_x.dot(slope), yz = by_y.dot(slope);
  curvature << by_xx.dot(weight), xy, xz, xy, by_yy.dot(weight), yz, xz, yz,
      plain.dot(Four(z.bend));
}

}  // namespace

GridRock::GridRock(const Gridded& grid, Wave wave, bool isotropic, const Vector& sampling)
    : grid_(grid), wave_(wave), sampling_(sampling) {
  for (int i = 0; i < 3; ++i) {
    const bool bounded = grid.nodes[i] > 1;
    box_.min()[i] = bounded ? 0 : -infinity;
    box_.max()[i] = bounded ? static_cast<double>(grid.nodes[i] - 1) * grid.spacing[i] : infinity;
  }
  if (!isotropic) return;
  squares_.resize(grid.extents[0] * grid.extents[1] * grid.extents[2]);
  const double* source = grid.coefficients + (wave == Wave::p ? 1 : 3);
  for (std::size_t i = 0; i < squares_.size(); ++i) squares_[i] = source[Gridded::fields * i];
}

double GridRock::slowness(const Vector& point, const Vector& direction) const {
  const Gridded::Stencils around = grid_.stencils(point);
  if (!isotropic()) {
    const Gridded::Fields fields = grid_.values(around);
    return slowness_toward(fields.head<5>(), wave_, direction, Gridded::on_axis(fields, direction))
        .dot(direction);
  }
  const auto& [x, y, z] = around;
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  for (Index i = 0; i < x.count; ++i) {
    for (Index j = 0; j < y.count; ++j)
      sum += x.value[i] * y.value[j] *
             Eigen::Vector4d(&squares_[grid_.offset(x.first + i, y.first + j, z.first)]);
  }
  return 1 / std::sqrt(sum.dot(Eigen::Vector4d(z.value)));
}

ANISOTROPY_FLATTEN Pace GridRock::pace(const Vector& point, const Vector& direction, Index) const {
  const Gridded::Stencils around = grid_.stencils(point);
  const Index depth = around[2].first;
  Pace pace;
  double value, scale = 1;
  Vector gradient;
  Matrix curvature;
  if (isotropic()) {
    const auto column = [&](Index i, Index j) {
      return Eigen::Vector4d(&squares_[grid_.offset(i, j, depth)]);
    };
    differentiate(around, column, value, gradient, curvature);
    scale = 1 / value;
    pace.slowness = std::sqrt(scale);
    pace.phase = pace.slowness * direction;
  } else {
    const Gridded::Fields fields = grid_.values(around);
    pace.phase =
        slowness_toward(fields.head<5>(), wave_, direction, Gridded::on_axis(fields, direction));
    pace.slowness = pace.phase.dot(direction);
    const double along = Gridded::on_axis(fields, pace.phase).dot(pace.phase);
    const Eikonal g(fields.head<5>(), pace.phase.squaredNorm() - along, along, wave_);
    const Gridded::Fields weights = Gridded::by_fields(g, pace.phase);
    const auto column = [&](Index i, Index j) -> Eigen::Vector4d {
      return Eigen::Map<const Eigen::Matrix<double, Gridded::fields, 4>>(
                 grid_.coefficients + Gridded::fields * grid_.offset(i, j, depth))
          .transpose()
          .lazyProduct(weights);
    };
    differentiate(around, column, value, gradient, curvature);
  }
  // The slowness goes as one over the root of G.
  gradient *= scale;
  pace.gradient = -0.5 * pace.slowness * gradient;
  pace.curvature =
      pace.slowness * (0.75 * gradient * gradient.transpose() - 0.5 * scale * curvature);
  return pace;
}

bool GridRock::folds(const Vector& point, const Vector& direction, Index) const {
  if (isotropic() || wave_ != Wave::sv) return false;
  const Gridded::Fields fields = grid_.values(grid_.stencils(point));
  return folds_near(fields.head<5>(), wave_,
                    angle_from_axis(direction, Gridded::on_axis(fields, direction)), fold_reach);
}

int GridRock::rules(const Vector& piece, Index) const {
  return whole_rules(piece.cwiseAbs().cwiseQuotient(sampling_).maxCoeff());
}

Pace BedRock::pace(const Vector& point, const Vector& direction, Index zone) const {
  const Bed& bed = beds_[zone];
  const double slower = 1 / (1 + bed.growth * (point.z() - bed.datum)), rate = bed.growth * slower;
  const Vector phase =
      slower * slowness_toward(bed.moduli, wave_, direction, bed.axis.dot(direction) * bed.axis);
  const double slowness = phase.dot(direction);
  return {slowness,
          phase,
          {0, 0, -slowness * rate},
          Vector(0, 0, 2 * slowness * rate * rate).asDiagonal()};
}

bool BedRock::folds(const Vector&, const Vector& direction, Index zone) const {
  const Bed& bed = beds_[zone];
  return folds_near(bed.moduli, wave_,
                    angle_from_axis(direction, bed.axis.dot(direction) * bed.axis), fold_reach);
}

Box BedRock::box(Index zone) const {
  return {Vector(-infinity, -infinity, beds_[zone].top),
          Vector(infinity, infinity, beds_[zone].bottom)};
}

// One rule is right to a part in 100,000 where the speed changes by a fifth.
int BedRock::rules(const Vector& piece, Index zone) const {
  return whole_rules(5 * std::abs(beds_[zone].growth * piece.z()));
}

}  // namespace anisotropy::rays
