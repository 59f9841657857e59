// Newton's method from the best node to the minimum between the nodes. The slow component is
// interpolated between whole lags, so no sample outside the grid's own is used.
#pragma once

#include <Eigen/Core>

#include "splitting/grid.hpp"
#include "splitting/record.hpp"

namespace anisotropy::splitting {

// The corrected minor component's variance about one point.
struct Fit {
  Eigen::Vector3d point;  // fast direction, lag, polarisation from the fast direction
  double misfit;
  Eigen::Vector3d gradient;  // these two are of half the misfit
  Eigen::Matrix3d curvature;
  // Columns span the steps allowed: a known polarisation ties the third parameter to the first.
  Eigen::Matrix3d freedom;
  double rectilinearity;
  double slope_variance;  // of the slow component's derivative by the lag
};

// 1 - λ2/λ1, of motion with this variance against direction.
double rectilinearity(const simd::Harmonic& variance);

// The inverse of a symmetric matrix within the steps allowed. False unless it is positive there.
bool invert_within(const Eigen::Matrix3d& matrix, const Eigen::Matrix3d& freedom,
                   Eigen::Matrix3d& inverse);

// The misfit is a quadratic form in the moments at the lags about a node, so that a step costs the
// same for a window of any length.
class Refinement {
 public:
  // The moments are of the window between two of the record's edges. Both must outlive this.
  Refinement(const Record& record, Index first_edge, Index last_edge, const Moments& moments,
             const Node& node);

  // The minimum near the node. `polarization` is NaN where it is not known.
  Fit minimum(double polarization) const;
  // The fit at a given fast direction, and a lag near the node.
  Fit at(double angle, double lag) const;
  // Writes the series of a fit's corrected motion.
  void correct(const Fit& fit, const simd::Residuals& out) const;

 private:
  struct Weights {
    double value[simd::taps], slope[simd::taps], bend[simd::taps];
  };

  Weights weights(double lag) const;
  void evaluate(Fit& fit) const;

  const Record& record_;
  const Moments& moments_;
  Node node_;
  Index first_edge_, last_edge_, taps_, first_tap_;
  TapMoments slow_;
};

}  // namespace anisotropy::splitting
