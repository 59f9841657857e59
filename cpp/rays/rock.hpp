// What a path that is being bent needs to know of the rock.
#pragma once

#include <Eigen/Geometry>
#include <span>
#include <vector>

#include "rays/models.hpp"

namespace anisotropy::rays {

using Matrix = Eigen::Matrix3d;
using Box = Eigen::AlignedBox3d;

// For energy that goes in one direction at one point.
struct Pace {
  double slowness;
  Vector phase;      // the wave's slowness vector
  Vector gradient;   // of `slowness`, as the point moves
  Matrix curvature;  // the same, roughly, to second order
};

// The rock is smooth within each of its zones. Directions are unit vectors.
class Rock {
 public:
  virtual ~Rock() = default;

  virtual Pace pace(const Vector& point, const Vector& direction, Index zone) const = 0;
  // The change in the slowness vector, along the change in direction.
  virtual double turning(const Vector& point, const Vector& before, const Vector& after,
                         Index zone) const {
    return (pace(point, after, zone).phase - pace(point, before, zone).phase).dot(after - before);
  }
  // Whether SV has other branches in directions near this one.
  virtual bool folds(const Vector& point, const Vector& direction, Index zone) const = 0;
  virtual Box box(Index zone) const = 0;
  // The number of two-point Gauss rules that a straight piece of path needs.
  virtual int rules(const Vector& piece, Index zone) const = 0;
};

// One zone.
class GridRock final : public Rock {
 public:
  // `sampling` is the length along each axis that one rule can cover.
  GridRock(const Gridded& grid, Wave wave, bool isotropic, const Vector& sampling);

  double slowness(const Vector& point, const Vector& direction) const;
  double turning(const Vector& point, const Vector& before, const Vector& after,
                 Index) const override {
    return isotropic() ? slowness(point, after) * (after - before).squaredNorm()
                       : Rock::turning(point, before, after, 0);
  }
  Pace pace(const Vector& point, const Vector& direction, Index) const override;
  bool folds(const Vector& point, const Vector& direction, Index) const override;
  Box box(Index) const override { return box_; }
  int rules(const Vector& piece, Index) const override;

  bool isotropic() const { return !squares_.empty(); }

 private:
  const Gridded& grid_;
  Wave wave_;
  Vector sampling_;
  Box box_;
  std::vector<double> squares_;  // the coefficients of the squared speed, if it is isotropic
};

struct Bed {
  double top, bottom;
  Moduli moduli;  // at the depth `datum`
  Vector axis;
  double datum, growth;  // all speeds grow by this share of their own for each metre down
};

// Level beds with axes of their own. Each is a zone.
class BedRock final : public Rock {
 public:
  BedRock(std::span<const Bed> beds, Wave wave) : beds_(beds), wave_(wave) {}

  Pace pace(const Vector& point, const Vector& direction, Index zone) const override;
  bool folds(const Vector& point, const Vector& direction, Index zone) const override;
  Box box(Index zone) const override;
  int rules(const Vector& piece, Index zone) const override;

 private:
  std::span<const Bed> beds_;
  Wave wave_;
};

}  // namespace anisotropy::rays
