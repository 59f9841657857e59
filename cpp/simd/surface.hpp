#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

// A second moment against the trial angle: mean + cosine * cos(2 angle) + sine * sin(2 angle).
struct Harmonic {
  double mean, cosine, sine;
};

// The covariance matrix of the fast and slow components at one lag.
struct LagMoments {
  Harmonic fast, slow, cross;
};

// cos and sin of two and four times each angle, padded to a multiple of `widest` with the last.
struct Angles {
  const double *cosine, *sine, *cosine4, *sine4;
  Index padded;
};

// Angles evenly spread over 90 degrees, from which a smooth function of angle can be bounded.
constexpr Index probes = 32;

// Each writes a padded row of one surface and returns its best value.
struct SurfaceLoops {
  double (*eigenvalue)(const LagMoments& moments, const Angles& angles, double* row);
  double (*correlation)(const LagMoments& moments, const Angles& angles, double* row);
  // Variance normal to a polarisation, given as cos and sin of twice its azimuth.
  double (*transverse)(const LagMoments& moments, const Angles& angles, double cosine, double sine,
                       double* row);
  // A lower bound, over the angles, of weight * fast * slow - cross^2, and positive if that is.
  // With no root or division, it tells far faster than a row itself whether the row can matter.
  double (*least_determinant)(const LagMoments& moments, const Angles& probe, const Angles& angles,
                              double weight);
};

ANISOTROPY_DECLARE_LOOPS(SurfaceLoops, surface_loops)

}  // namespace anisotropy::simd
