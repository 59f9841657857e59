#include "simd/surface.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

struct Covariance {
  Pack fast, slow, cross;
};

inline Covariance at(const LagMoments& m, const Angles& angles, Index i) {
  const Pack c = load(angles.cosine + i), s = load(angles.sine + i);
  return {c * m.fast.cosine + m.fast.mean + s * m.fast.sine,
          c * m.slow.cosine + m.slow.mean + s * m.slow.sine,
          c * m.cross.cosine + m.cross.mean + s * m.cross.sine};
}

// Below this product of variances, a correlation is rounding error alone.
inline double silence(const LagMoments& m) { return 1e-13 * m.fast.mean * m.slow.mean + 1e-300; }

double eigenvalue(const LagMoments& moments, const Angles& angles, double* row) {
  const LagMoments m = moments;
  Pack best = 1e300;
  for (Index i = 0; i < angles.padded; i += lanes) {
    const Covariance v = at(m, angles, i);
    const Pack half = (v.fast - v.slow) * 0.5;
    const Pack value = max((v.fast + v.slow) * 0.5 - sqrt(half * half + v.cross * v.cross), 0.0);
    store(row + i, value);
    best = min(best, value);
  }
  return least(best);
}

double correlation(const LagMoments& moments, const Angles& angles, double* row) {
  const LagMoments m = moments;
  const Pack floor = silence(m);
  Pack best = 0.0;
  for (Index i = 0; i < angles.padded; i += lanes) {
    const Covariance v = at(m, angles, i);
    const Pack product = v.fast * v.slow;
    const Pack value = if_less(product, floor, 0.0, min(abs(v.cross) / sqrt(product), 1.0));
    store(row + i, value);
    best = max(best, value);
  }
  return greatest(best);
}

double transverse(const LagMoments& moments, const Angles& angles, double cosine, double sine,
                  double* row) {
  const LagMoments m = moments;
  Pack best = 1e300;
  for (Index i = 0; i < angles.padded; i += lanes) {
    const Covariance v = at(m, angles, i);
    const Pack c = load(angles.cosine + i), s = load(angles.sine + i);
    const Pack along = c * cosine + s * sine, across = c * sine - s * cosine;
    const Pack value = (v.fast + v.slow - along * (v.fast - v.slow)) * 0.5 - across * v.cross;
    store(row + i, max(value, 0.0));
    best = min(best, max(value, 0.0));
  }
  return least(best);
}

double least_determinant(const LagMoments& moments, const Angles& probe, const Angles& angles,
                         double weight) {
  const Harmonic &a = moments.fast, &b = moments.slow, &c = moments.cross;
  const double cosines = weight * a.cosine * b.cosine - c.cosine * c.cosine;
  const double sines = weight * a.sine * b.sine - c.sine * c.sine;
  const double mean = weight * a.mean * b.mean - c.mean * c.mean + (cosines + sines) / 2;
  const Pack cosine = weight * (a.mean * b.cosine + a.cosine * b.mean) - 2 * c.mean * c.cosine;
  const Pack sine = weight * (a.mean * b.sine + a.sine * b.mean) - 2 * c.mean * c.sine;
  const Pack cosine4 = (cosines - sines) / 2;
  const Pack sine4 = weight * (a.cosine * b.sine + a.sine * b.cosine) / 2 - c.cosine * c.sine;
  // The first harmonic changes sign over 90 degrees. Between probes, the curvature limits the dip.
  Pack lowest = 1e300;
  for (Index i = 0; i < probes; i += lanes) {
    const Pack first = cosine * load(probe.cosine + i) + sine * load(probe.sine + i);
    lowest =
        min(lowest, cosine4 * load(probe.cosine4 + i) + sine4 * load(probe.sine4 + i) - abs(first));
  }
  constexpr double spacing = 3.1416 / probes;
  const Pack curvature = abs(cosine) + abs(sine) + (abs(cosine4) + abs(sine4)) * 4.0;
  const double bound = mean + least(lowest - curvature * (spacing * spacing / 8));
  if (bound > 0) return bound;
  lowest = 1e300;
  for (Index i = 0; i < angles.padded; i += lanes) {
    lowest = min(lowest, cosine * load(angles.cosine + i) + sine * load(angles.sine + i) +
                             cosine4 * load(angles.cosine4 + i) + sine4 * load(angles.sine4 + i));
  }
  return mean + least(lowest);
}

}  // namespace

const SurfaceLoops surface_loops = {eigenvalue, correlation, transverse, least_determinant};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
