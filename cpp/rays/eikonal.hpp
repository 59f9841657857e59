// The eikonal G of one wave in a transversely isotropic rock: the squared phase velocity times
// the squared slowness.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace anisotropy::rays {

using Vector = Eigen::Vector3d;
// A11, A33, A13, A44, A66: stiffness over density, about the local axis.
using Moduli = Eigen::Matrix<double, 5, 1>;

enum class Wave { p, sv, sh };

// Leary, Li & Aki (1987), Appendix B, in the squared slownesses across and along the axis:
// G is a linear part plus a root. Each Runge-Kutta stage waits for the last, so every slope is
// arranged to need the root only in its final product.
class Eikonal {
 public:
  Eikonal(const Moduli& m, double across, double along, Wave wave)
      : across_(across), along_(along), sh_(wave == Wave::sh) {
    if (sh_) {
      value = m[4] * across + m[3] * along;
      by_across = m[4];
      by_along = m[3];
      return;
    }
    const double first = m[0] - m[3], second = m[1] - m[3], coupling = m[2] + m[3];
    const double sign = wave == Wave::p ? 0.5 : -0.5, twice = 2 * coupling * coupling;
    apart_ = first * across - second * along;
    mixed_ = coupling * (4 * across * along);
    const double square = std::max(apart_ * apart_ + coupling * mixed_, 1e-300);
    const double size = std::sqrt(square);
    weight_ = size * (sign / square);  // the root and the division run side by side
    value = ((m[0] + m[3]) * across + (m[1] + m[3]) * along) / 2 + sign * size;
    by_across = (m[0] + m[3]) / 2 + (twice * along + apart_ * first) * weight_;
    by_along = (m[1] + m[3]) / 2 + (twice * across - apart_ * second) * weight_;
  }

  // The change in G for a small change `d` in the moduli.
  double change(const Moduli& d) const {
    if (sh_) return d[4] * across_ + d[3] * along_;
    const double apart = (d[0] - d[3]) * across_ - (d[1] - d[3]) * along_;
    return ((d[0] + d[3]) * across_ + (d[1] + d[3]) * along_) / 2 +
           (apart_ * apart + mixed_ * (d[2] + d[3])) * weight_;
  }

  Moduli by_moduli() const {
    if (sh_) return {0, 0, 0, along_, across_};
    const double lean = apart_ * weight_, mixed = mixed_ * weight_;
    return {across_ * (0.5 + lean), along_ * (0.5 - lean), mixed,
            (across_ + along_) / 2 + lean * (along_ - across_) + mixed, 0};
  }

  double value, by_across, by_along;

 private:
  double across_, along_, apart_ = 0, mixed_ = 0, weight_ = 0;
  bool sh_;
};

}  // namespace anisotropy::rays
