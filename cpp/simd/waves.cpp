#include "simd/waves.hpp"

#include "simd/symmetric.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

constexpr int voigt[3][3] = {{0, 5, 4}, {5, 1, 3}, {4, 3, 2}};
constexpr int first_index[6] = {0, 1, 2, 1, 0, 0}, second_index[6] = {0, 1, 2, 2, 2, 1};

inline Symmetric product(const double (&matrix)[6][6], const Symmetric& s) {
  Pack out[6];
  for (int i = 0; i < 6; ++i) {
    const double* row = matrix[i];
    out[i] = s.xx * row[0] + s.yy * row[1] + s.zz * row[2] + s.yz * row[3] + s.xz * row[4] +
             s.xy * row[5];
  }
  return {out[0], out[1], out[2], out[3], out[4], out[5]};
}

// The engineering strain of motion along one vector that varies along another.
inline Symmetric strain(Vector a, Vector b) {
  return {a.x * b.x,
          a.y * b.y,
          a.z * b.z,
          a.y * b.z + a.z * b.y,
          a.x * b.z + a.z * b.x,
          a.x * b.y + a.y * b.x};
}

Eigensystem about_axis(const Symmetric& christoffel, Vector direction, const double* given) {
  const Vector axis = {given[0], given[1], given[2]}, across = cross(axis, direction);
  Vector sh = if_less(dot(across, across), 1e-24, level_normal(axis), across);
  sh = unit(sh + direction * -dot(sh, direction));  // rounding tilts a short cross product
  const Eigensystem e = complete(christoffel, sh);
  return {{e.values[1], e.values[2], e.values[0]}, {e.vectors[1], e.vectors[2], sh}};
}

void waves(const Elastic& given, const double* directions, Index count, double* phase,
           double* polarization, double* group) {
  const Elastic medium = given;
  double contraction[6][6];
  for (int row = 0; row < 6; ++row) {
    for (int column = 0; column < 6; ++column) {
      const int i = first_index[row], k = second_index[row];
      const int j = first_index[column], l = second_index[column];
      contraction[row][column] =
          (medium.moduli[voigt[i][j]][voigt[k][l]] + medium.moduli[voigt[i][l]][voigt[k][j]]) / 2;
    }
  }
  for (Index at = 0; at < count; at += lanes) {
    Pack raw[3];
    gather<3>(directions + 3 * at, count - at, raw);
    const Pack largest = max(abs(raw[0]), max(abs(raw[1]), abs(raw[2])));
    const Vector n = unit(Vector{raw[0], raw[1], raw[2]} * (1.0 / largest));
    const Symmetric christoffel = product(contraction, strain(n, n));
    Eigensystem e =
        medium.has_axis ? about_axis(christoffel, n, medium.axis) : eigensystem(christoffel);
    Pack speed[3];
    Vector energy[3] = {};
    for (int wave = 0; wave < 3; ++wave) {
      speed[wave] = sqrt(e.values[wave]);
      Vector& g = e.vectors[wave];
      // The first wave's motion is forward. A direction that is not one spreads its NaN.
      g = g * (speed[wave] * 0.0 + (wave ? 1.0 : if_less(dot(g, n), 0.0, Pack(-1.0), 1.0)));
      if (group) energy[wave] = product(medium.moduli, strain(g, n)) * g * (1.0 / speed[wave]);
    }
    scatter<3>(speed, count - at, phase + 3 * at);
    scatter(e.vectors, count - at, polarization + 9 * at);
    if (group) scatter(energy, count - at, group + 9 * at);
  }
}

void principal_axes(const double* tensors, Index count, double* values, double* axes) {
  for (Index at = 0; at < count; at += lanes) {
    Pack t[6], size = 1e-300;
    gather<6>(tensors + 6 * at, count - at, t);
    for (const Pack& each : t) size = max(size, abs(each));
    const Pack scale = 1.0 / size;
    for (Pack& each : t) each = each * scale;
    Eigensystem e = eigensystem({t[0], t[1], t[2], t[3], t[4], t[5]});
    for (int i = 0; i < 3; ++i) {
      Vector& axis = e.vectors[i];
      axis = axis * (e.values[i] * 0.0 + if_less(axis.z, 0.0, Pack(-1.0), 1.0));
      e.values[i] = e.values[i] * size;
    }
    scatter<3>(e.values, count - at, values + 3 * at);
    scatter(e.vectors, count - at, axes + 9 * at);
  }
}

}  // namespace

const WaveLoops wave_loops = {waves, principal_axes};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
