// Newton's method from the best node to the minimum between the nodes. The slow component is
// interpolated between whole lags, so no sample outside the grid's own is used.
#pragma once

#include <Eigen/Core>

#include "common/buffer.hpp"
#include "simd/correction.hpp"
#include "splitting/grid.hpp"

namespace anisotropy::splitting {

struct Window {
  const double* north;
  const double* east;
  Index count, lags;
};

// The corrected minor component's sum of squares, halved, about one point.
struct Fit {
  Eigen::Vector3d point;  // fast direction, lag, polarisation from the fast direction
  Eigen::Vector3d gradient;
  Eigen::Matrix3d curvature;
  Eigen::Matrix4d products;  // of the residual series, about their means
  Eigen::Vector4d means;
  // Columns span the steps allowed: a known polarisation ties the third parameter to the first.
  Eigen::Matrix3d freedom;

  double misfit() const { return products(0, 0); }
};

// The inverse of a symmetric matrix within the steps allowed. False unless it is positive there.
bool invert_within(const Eigen::Matrix3d& matrix, const Eigen::Matrix3d& freedom,
                   Eigen::Matrix3d& inverse);

class Refinement {
 public:
  Fit refine(const Window& window, const Moments& moments, const Node& node, double polarization);

  // The series at the point last returned.
  const simd::Residuals& residuals() const { return residuals_; }

 private:
  void evaluate(const Window& window, Index node, Fit& fit);

  Buffer memory_;
  simd::Residuals residuals_{};
};

}  // namespace anisotropy::splitting
