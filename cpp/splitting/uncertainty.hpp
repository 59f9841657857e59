// What the spectrum of the corrected minor component says about a fit.
#pragma once

#include "common/fourier.hpp"
#include "splitting/refinement.hpp"

namespace anisotropy::splitting {

struct Uncertainty {
  double angle, lag;  // standard errors; NaN where the surface has no rounded minimum
  double degrees_of_freedom;
  double period;  // of the major component, in samples
  double snr;     // its peak over the minor component's standard deviation
  bool rough;     // the noise is of far higher frequency, and so ripples the surface
};

struct Sandwich {
  double errors[2];  // of the first two parameters
  double period;     // of the last series
};

// A sandwich estimator that takes each frequency as an independent observation, corrected for its
// leverage, with Satterthwaite's degrees of freedom. The matrices are the inverses of the curvature
// and of the derivatives' Gram matrix.
Sandwich sandwich(const simd::Residuals& residuals, Index count, const Eigen::Matrix3d& influence,
                  const Eigen::Matrix3d& leverage, Fourier& fourier);

// The factor on the least misfit that bounds the F-test's 95% region.
double f_test_factor(double degrees_of_freedom);

// Overwrites the residuals.
Uncertainty uncertainty(const Fit& fit, const simd::Residuals& residuals, Index count,
                        Fourier& fourier);

}  // namespace anisotropy::splitting
