#include "reflection/modes.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace anisotropy::reflection {
namespace {

// Roots this close are one double root. Those closer than `crowded` lose too many digits in a
// cubic.
constexpr double equal = 1e-11, crowded = 3e-3;

// Eigen's own conjugates its result.
Motion cross(const Motion& a, const Motion& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Motion null_vector(const Eigen::Matrix3cd& m) {
  const Motion each[] = {cross(m.col(0), m.col(1)), cross(m.col(1), m.col(2)),
                         cross(m.col(2), m.col(0))};
  return *std::max_element(each, each + 3, [](const Motion& a, const Motion& b) {
    return a.squaredNorm() < b.squaredNorm();
  });
}

Complex root(Complex z) {
  if (z.imag() != 0) return std::sqrt(z);
  return z.real() >= 0 ? Complex(std::sqrt(z.real()), 0) : Complex(0, std::sqrt(-z.real()));
}

// Of x^2 + b x + c.
void quadratic(double b, double c, Complex* x) {
  const Complex side = root(b * b - 4 * c);
  x[0] = -(b + (b < 0 ? -side : side)) / 2.0;
  x[1] = x[0] == 0.0 ? x[0] : c / x[0];
}

// Of x^3 + a x^2 + b x + c. The real root furthest from the others is found first.
void cubic(double a, double b, double c, Complex* x) {
  const double q = (a * a - 3 * b) / 9, r = (2 * a * a * a - 9 * a * b + 27 * c) / 54;
  double lone;
  if (r * r < q * q * q) {
    lone = 2 * std::sqrt(q) * std::cos(std::acos(std::abs(r) / std::sqrt(q * q * q)) / 3);
  } else {
    const double part = std::cbrt(std::abs(r) + std::sqrt(r * r - q * q * q));
    lone = part + (part > 0 ? q / part : 0);
  }
  lone = -std::copysign(lone, r) - a / 3;
  lone -= (((lone + a) * lone + b) * lone + c) / ((3 * lone + 2 * a) * lone + b);
  x[0] = lone;
  quadratic(a + lone, b + lone * (a + lone), x + 1);
}

// How much energy two waves carry down together. It is zero unless their slownesses are equal.
Complex shared_flux(const Mode& a, const Mode& b) {
  return (a.motion.dot(b.traction) + a.traction.dot(b.motion)) / 2.0;
}

}  // namespace

Solid::Solid(const Stiffness& stiffness, double density, double c, double s) : density_(density) {
  // The strain of motion along each of the turned axes, varying along x and along z.
  Eigen::Matrix<double, 6, 3> x, z;
  x << c * c, -c * s, 0, s * s, c * s, 0, 0, 0, 0, 0, 0, s, 0, 0, c, 2 * c * s, c * c - s * s, 0;
  z << 0, 0, 0, 0, 0, 0, 0, 0, 1, s, c, 0, c, -s, 0, 0, 0, 0;
  const Eigen::Matrix<double, 6, 3> by_x = stiffness.lazyProduct(x),
                                    by_z = stiffness.lazyProduct(z);
  xx_ = x.transpose() * by_x;
  xz_ = x.transpose() * by_z;
  zz_ = z.transpose() * by_z;
  const double small = 1e-14 * zz_.trace();
  const auto vanish = [&](std::initializer_list<double> terms) {
    return std::all_of(terms.begin(), terms.end(),
                       [&](double term) { return std::abs(term) < small; });
  };
  level_mirror_ = vanish({xx_(0, 2), xx_(1, 2), zz_(0, 2), zz_(1, 2), xz_(0, 0), xz_(0, 1),
                          xz_(1, 0), xz_(1, 1), xz_(2, 2)});
  upright_mirror_ = vanish({xx_(0, 1), zz_(0, 1), xz_(1, 2), xz_(2, 1)});
}

Eigen::Matrix3cd Solid::christoffel(double p, Complex q) const {
  Eigen::Matrix3cd m =
      (p * p * xx_).cast<Complex>() + p * q * (xz_ + xz_.transpose()) + q * q * zz_;
  m.diagonal().array() -= density_;
  return m;
}

// With a level mirror plane, the squared vertical slownesses are the roots of a cubic.
bool Solid::by_roots(double p, Six& six) const {
  const Eigen::Matrix3d a = p * p * xx_ - density_ * Eigen::Matrix3d::Identity(), &b = zz_;
  const double u = p * (xz_(0, 2) + xz_(2, 0)), v = p * (xz_(1, 2) + xz_(2, 1));
  Complex squares[3];
  if (upright_mirror_) {
    const double lead = b(0, 0) * b(2, 2);
    quadratic((a(0, 0) * b(2, 2) + a(2, 2) * b(0, 0) - u * u) / lead, a(0, 0) * a(2, 2) / lead,
              squares);
    squares[2] = -a(1, 1) / b(1, 1);
  } else {
    const double d0 = a(0, 0) * a(1, 1) - a(0, 1) * a(0, 1),
                 d2 = b(0, 0) * b(1, 1) - b(0, 1) * b(0, 1);
    const double d1 = a(0, 0) * b(1, 1) + b(0, 0) * a(1, 1) - 2 * a(0, 1) * b(0, 1),
                 lead = d2 * b(2, 2);
    const auto coupling = [&](const Eigen::Matrix3d& m) {
      return u * u * m(1, 1) + v * v * m(0, 0) - 2 * u * v * m(0, 1);
    };
    cubic((d1 * b(2, 2) + d2 * a(2, 2) - coupling(b)) / lead,
          (d0 * b(2, 2) + d1 * a(2, 2) - coupling(a)) / lead, d0 * a(2, 2) / lead, squares);
  }
  const double scale = std::norm(squares[0]) + std::norm(squares[1]) + std::norm(squares[2]);
  for (int i = 0; i < (upright_mirror_ ? 1 : 3); ++i) {
    if (!(std::norm(squares[i] - squares[(i + 1) % 3]) > crowded * crowded * scale)) return false;
  }
  for (int i = 0; i < 3; ++i) {
    // At a critical angle itself, the wave is taken as just evanescent.
    Mode &mode = six[i], &mirror = six[i + 3];
    mode.slowness = root(squares[i] == 0.0 ? -1e-30 : squares[i]);
    Eigen::Matrix3cd m = christoffel(p, mode.slowness);
    if (upright_mirror_) m(1, 1) = 1;
    mode.motion = upright_mirror_ && i == 2 ? Motion(0, 1, 0) : null_vector(m);
    finish(p, mode);
    mirror = {-mode.slowness, mode.motion, -mode.traction, -mode.flux};
    mirror.motion[2] *= -1;
    mirror.traction[2] *= -1;
  }
  return true;
}

// Stroh's form, whose eigenvectors are motions over tractions.
bool Solid::by_eigenvectors(double p, Six& six) const {
  const Eigen::Matrix3d inverse = zz_.inverse(), mixed = p * xz_ * inverse;
  Stiffness system;
  system << -mixed.transpose(), inverse,
      p * mixed * xz_.transpose() - p * p * xx_ + density_ * Eigen::Matrix3d::Identity(), -mixed;
  const Eigen::EigenSolver<Stiffness> solver(system);
  if (solver.info() != Eigen::Success) return false;
  const Eigen::Matrix<Complex, 6, 6> vectors = solver.eigenvectors();
  for (int i = 0; i < 6; ++i) {
    const Complex q = solver.eigenvalues()[i];
    six[i].slowness = std::abs(q.imag()) < equal ? q.real() : q;
    six[i].motion = vectors.col(i).head<3>();
    if (six[i].slowness != q)
      six[i].motion = (six[i].motion.real() + six[i].motion.imag()).cast<Complex>();
    finish(p, six[i]);
  }
  return true;
}

void Solid::finish(double p, Mode& mode) const {
  // Most waves are not evanescent, and real arithmetic is several times as quick.
  if (mode.slowness.imag() == 0 && mode.motion.imag().isZero(0)) {
    const Eigen::Vector3d raw = mode.motion.real(), motion = raw * (1 / raw.norm());
    const Eigen::Vector3d traction =
        p * (xz_.transpose() * motion) + mode.slowness.real() * (zz_ * motion);
    mode = {mode.slowness, motion.cast<Complex>(), traction.cast<Complex>(), motion.dot(traction)};
    return;
  }
  mode.motion *= 1.0 / root(product(mode.motion, mode.motion));
  mode.traction = p * (xz_.transpose() * mode.motion) + mode.slowness * (zz_ * mode.motion);
  mode.flux = mode.slowness.imag() == 0 ? mode.motion.dot(mode.traction).real() : 0;
}

// Two shear waves of nearly one slowness come out mixed. Equal ones become SV and SH.
void Solid::separate(double p, Mode& first, Mode& second) const {
  const double apart = std::norm(first.slowness - second.slowness);
  if (apart < equal * equal && level_mirror_ && upright_mirror_ &&
      first.motion[1] * second.motion[1] == 0.0) {
    if (std::norm(first.motion[1]) > 0.5) std::swap(first, second);
  } else if (apart < equal * equal) {
    first.slowness = second.slowness = (first.slowness + second.slowness) / 2.0;
    const Eigen::Matrix3cd m = christoffel(p, first.slowness);
    Eigen::Index longest;
    m.colwise().squaredNorm().maxCoeff(&longest);
    first.motion = cross(m.col(longest), Motion(0, 1, 0));
    second.motion = cross(m.col(longest), first.motion);
    finish(p, first);
    finish(p, second);
  }
  if (apart > crowded || first.flux == 0 || second.flux == 0) return;
  second.motion -= shared_flux(first, second) / first.flux * first.motion;
  finish(p, second);
}

bool Solid::modes(double p, Modes& out) const {
  Six six;
  if (!(level_mirror_ && by_roots(p, six)) && !by_eigenvectors(p, six)) return false;
  int down = 0, up = 0;
  for (const Mode& mode : six) {
    const bool sinks = mode.slowness.imag() != 0 ? mode.slowness.imag() > 0 : mode.flux > 0;
    if ((sinks ? down : up) == 3) return false;
    (sinks ? out.down[down++] : out.up[up++]) = mode;
  }
  for (const double way : {1.0, -1.0}) {
    auto& three = way > 0 ? out.down : out.up;
    // A faster wave has the lesser vertical slowness, and turns evanescent sooner.
    const auto rank = [&](const Mode& mode) {
      const Complex q = mode.slowness;
      return q.imag() != 0 ? -1e3 - std::abs(q.imag()) : way * q.real();
    };
    for (const int i : {0, 1, 0}) {
      if (rank(three[i + 1]) < rank(three[i])) std::swap(three[i], three[i + 1]);
    }
    separate(p, three[1], three[2]);
    for (Mode& mode : three) {
      const Motion& u = mode.motion;
      const Complex q = mode.slowness, along = &mode == &three[0] ? u[0] * p + u[2] * q
                                               : std::norm(u[1]) > 0.5
                                                   ? u[1]
                                                   : way * (u[0] * q - u[2] * p);
      if (along.real() >= 0) continue;
      mode.motion *= -1;
      mode.traction *= -1;
    }
  }
  return true;
}

}  // namespace anisotropy::reflection
