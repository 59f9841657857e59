// The six plane waves that a medium allows at one horizontal slowness.
// The frame has x along that slowness and z down. The time factor is exp(-i w t).
#pragma once

#include <Eigen/Core>
#include <array>
#include <complex>

namespace anisotropy::reflection {

using Complex = std::complex<double>;
using Motion = Eigen::Vector3cd;
using Stiffness = Eigen::Matrix<double, 6, 6>;

struct Mode {
  Complex slowness;  // vertical
  Motion motion;     // with motion . motion = 1, signed as in Aki & Richards
  Motion traction;   // on a level plane, less the factor i w
  double flux;       // of energy, downward; zero if evanescent
};

// Each is P, then the faster and the slower shear wave; or SV and SH, if those are equal.
struct Modes {
  std::array<Mode, 3> down, up;
};

class Solid {
 public:
  // In units that make the numbers near one. `c` and `s` are the azimuth's cosine and sine.
  Solid(const Stiffness& stiffness, double density, double c, double s);

  // False where the waves do not part into three each way, as at grazing.
  bool modes(double p, Modes& out) const;

 private:
  using Six = std::array<Mode, 6>;

  Eigen::Matrix3cd christoffel(double p, Complex q) const;
  bool by_roots(double p, Six& six) const;
  bool by_eigenvectors(double p, Six& six) const;
  void finish(double p, Mode& mode) const;
  void separate(double p, Mode& first, Mode& second) const;

  // c[i][x][k][x], c[i][x][k][z] and c[i][z][k][z].
  Eigen::Matrix3d xx_, xz_, zz_;
  double density_;
  bool level_mirror_, upright_mirror_;
};

// The direction of motion that counts as positive SV, for a wave going down (+1) or up (-1).
inline Motion sv_direction(double p, Complex q, double way) {
  return Motion(q, 0, -p) * (way / std::sqrt(q * q + p * p));
}

inline Complex product(const Motion& a, const Motion& b) { return a.cwiseProduct(b).sum(); }

}  // namespace anisotropy::reflection
