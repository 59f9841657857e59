// The one eigensolver for symmetric 3x3 matrices, with a different matrix in each lane.
// One well-separated eigenvector is found first, and the other two by a plane rotation normal to
// it. So the three are orthonormal however close two eigenvalues lie.
#pragma once

#include "simd/pack.hpp"

namespace anisotropy::simd {
namespace {

struct Vector {
  Pack x, y, z;
};

// In Voigt's order.
struct Symmetric {
  Pack xx, yy, zz, yz, xz, xy;
};

struct Eigensystem {
  Pack values[3];
  Vector vectors[3];
};

inline Pack dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vector operator*(Vector a, Pack b) { return {a.x * b, a.y * b, a.z * b}; }
inline Vector operator+(Vector a, Vector b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vector cross(Vector a, Vector b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline Vector unit(Vector a) { return a * (1.0 / sqrt(dot(a, a))); }
inline Vector if_less(Pack a, Pack b, Vector yes, Vector no) {
  return {if_less(a, b, yes.x, no.x), if_less(a, b, yes.y, no.y), if_less(a, b, yes.z, no.z)};
}
inline Vector operator*(const Symmetric& m, Vector a) {
  return {m.xx * a.x + m.xy * a.y + m.xz * a.z, m.xy * a.x + m.yy * a.y + m.yz * a.z,
          m.xz * a.x + m.yz * a.y + m.zz * a.z};
}

// A level unit vector normal to a unit vector; east, if that is vertical.
inline Vector level_normal(Vector a) {
  return unit(if_less(a.x * a.x + a.y * a.y, 1e-26, Vector{0.0, a.z, -a.y}, {-a.y, a.x, 0.0}));
}

// The eigenvector whose eigenvalue lies furthest from the other two.
inline Vector lone_vector(const Symmetric& m) {
  const Pack mean = (m.xx + m.yy + m.zz) * (1.0 / 3);
  Symmetric b = {m.xx - mean, m.yy - mean, m.zz - mean, m.yz, m.xz, m.xy};
  // The rounding of the mean matters when the matrix is nearly a multiple of the identity.
  b.zz = -(b.xx + b.yy);
  const Pack square = (b.xx * b.xx + b.yy * b.yy + b.zz * b.zz) * (1.0 / 6) +
                      (b.yz * b.yz + b.xz * b.xz + b.xy * b.xy) * (1.0 / 3);
  const Pack scale = 1.0 / sqrt(max(square, 1e-300));
  b = {b.xx * scale, b.yy * scale, b.zz * scale, b.yz * scale, b.xz * scale, b.xy * scale};
  const Pack determinant = dot({b.xx, b.xy, b.xz}, cross({b.xy, b.yy, b.yz}, {b.xz, b.yz, b.zz}));
  // The root of x^3 - 3x = |determinant| lies between sqrt(3) and 2, and this start within 1e-3.
  const Pack size = abs(determinant);
  Pack root = 1.7325 + size * (0.1598 - size * 0.0132);
  for (int step = 0; step < 3; ++step) {
    root = (root * root * root * 2.0 + size) / (root * root * 3.0 - 3.0);
  }
  root = if_less(determinant, 0.0, -root, root);
  const Vector p = {b.xx - root, b.xy, b.xz}, q = {b.xy, b.yy - root, b.yz};
  const Vector r = {b.xz, b.yz, b.zz - root};
  const Vector x = cross(q, r), y = cross(r, p), z = cross(p, q);
  return unit(if_less(max(x.x, y.y), z.z, z, if_less(x.x, y.y, y, x)));
}

// Given one eigenvector, which stays first, finds the other two: the larger, then the smaller.
inline Eigensystem complete(const Symmetric& m, Vector known) {
  const Vector w = level_normal(known), u = cross(w, known), mu = m * u;
  const Pack a = dot(u, mu), b = dot(w, m * w), off = dot(w, mu);
  const Pack mean = (a + b) * 0.5, half = (a - b) * 0.5, radius = sqrt(half * half + off * off);
  const Vector turned =
      if_less(half, 0.0, u * off + w * (radius - half), u * (radius + half) + w * off);
  // Equal eigenvalues keep the upright and the level vector.
  const Vector first = unit(if_less(radius, abs(mean) * 1e-14 + 1e-150, u, turned));
  return {{dot(known, m * known), mean + radius, mean - radius},
          {known, first, cross(known, first)}};
}

inline void order(Eigensystem& e, int i, int j) {
  const Pack a = e.values[i], b = e.values[j];
  const Vector first = e.vectors[i], second = e.vectors[j];
  e.values[i] = if_less(a, b, b, a);
  e.values[j] = if_less(a, b, a, b);
  e.vectors[i] = if_less(a, b, second, first);
  e.vectors[j] = if_less(a, b, first, second);
}

// Largest first.
inline Eigensystem eigensystem(const Symmetric& m) {
  Eigensystem e = complete(m, lone_vector(m));
  order(e, 0, 1);
  order(e, 1, 2);
  return e;
}

// Reads one item into each lane, repeating the last where too few are left.
template <int size>
inline void gather(const double* items, Index left, Pack* out) {
  double turned[size][lanes];
  for (Index lane = 0; lane < lanes; ++lane) {
    const double* item = items + size * (lane < left ? lane : left - 1);
    for (int i = 0; i < size; ++i) turned[i][lane] = item[i];
  }
  for (int i = 0; i < size; ++i) out[i] = load(turned[i]);
}

template <int size>
inline void scatter(const Pack* values, Index left, double* items) {
  double turned[size][lanes];
  for (int i = 0; i < size; ++i) store(turned[i], values[i]);
  for (Index lane = 0; lane < lanes && lane < left; ++lane) {
    for (int i = 0; i < size; ++i) items[size * lane + i] = turned[i][lane];
  }
}

inline void scatter(const Vector* three, Index left, double* items) {
  const Pack all[] = {three[0].x, three[0].y, three[0].z, three[1].x, three[1].y,
                      three[1].z, three[2].x, three[2].y, three[2].z};
  scatter<9>(all, left, items);
}

}  // namespace
}  // namespace anisotropy::simd
