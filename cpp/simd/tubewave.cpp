#include "simd/tubewave.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

constexpr double pi = 3.14159265358979324;

// For x from 0 to 1, within 5e-12: Chebyshev's interpolant of atan(x) / x in x^2, by Estrin's rule.
inline Pack arctangent(Pack x) {
  constexpr double c[] = {0.9999999999982006,   -0.33333333262544423,  0.19999995342779264,
                          -0.1428559243348065,  0.11109428718679196,   -0.090768008448413,
                          0.07614257331297938,  -0.0636610967334974,   0.05045586936116057,
                          -0.03526805434947685, 0.019937697232567844,  -0.008242022819883593,
                          0.002162828043635403, -0.0002666058550987925};
  const Pack u = x * x, u2 = u * u, u4 = u2 * u2;
  const auto four = [&](int i) { return (u * c[i + 1] + c[i]) + u2 * (u * c[i + 3] + c[i + 2]); };
  return x * (four(0) + u4 * (four(4) + u4 * (four(8) + u4 * (u * c[13] + c[12]))));
}

void angles(const RatioRow& given, const double* cosines, bool is_signed, double* row) {
  const RatioRow ratio = given;
  for (Index i = 0; i < dip_directions; i += lanes) {
    const Pack x = load(cosines + i), top = x * ratio.a + ratio.b, bottom = x * ratio.c + ratio.d;
    const Pack up = abs(top), along = abs(bottom),
               small = arctangent(min(up, along) / max(up, along));
    const Pack angle = if_less(along, up, pi / 2 - small, small);
    store(row + i, is_signed ? if_less(top * bottom, 0.0, -angle, angle) : angle);
  }
}

template <bool wraps>
double misfit(const double* angles, const double* observed, const double* weights, Index shots,
              double* row) {
  constexpr Index together = 5;  // divides the row, in any variant
  Pack lowest = 1e300;
  for (Index i = 0; i < dip_directions; i += together * lanes) {
    Pack totals[together] = {0.0, 0.0, 0.0, 0.0, 0.0};
    for (Index shot = 0; shot < shots; ++shot) {
      for (Index j = 0; j < together; ++j) {
        const Pack apart = load(angles + shot * dip_directions + i + j * lanes) - observed[shot];
        const Pack wrapped = wraps ? min(abs(apart), pi - abs(apart)) : apart;
        totals[j] += wrapped * wrapped * weights[shot];
      }
    }
    for (Index j = 0; j < together; ++j) {
      store(row + i + j * lanes, totals[j]);
      lowest = min(lowest, totals[j]);
    }
  }
  return least(lowest);
}

}  // namespace

const TubeWaveLoops tube_wave_loops = {angles, {misfit<false>, misfit<true>}};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
