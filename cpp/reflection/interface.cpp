#include "reflection/interface.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace anisotropy::reflection {
namespace {

// Gauss with partial pivoting, on six equations and their right-hand side. Eigen's takes a root for
// each pivot tried, which would be most of the cost.
template <class Number>
bool solve(Number (&rows)[6][7], Number* x) {
  for (int i = 0; i < 6; ++i) {
    int best = i;
    for (int j = i + 1; j < 6; ++j)
      best = std::norm(rows[j][i]) > std::norm(rows[best][i]) ? j : best;
    std::swap(rows[i], rows[best]);
    if (!(std::norm(rows[i][i]) > 1e-40)) return false;
    rows[i][i] = Eigen::numext::conj(rows[i][i]) / std::norm(rows[i][i]);
    for (int j = i + 1; j < 6; ++j) {
      const Number factor = rows[j][i] * rows[i][i];
      for (int k = i + 1; k < 7; ++k) rows[j][k] -= factor * rows[i][k];
    }
  }
  for (int i = 5; i >= 0; --i) {
    for (int k = i + 1; k < 6; ++k) rows[i][6] -= rows[i][k] * x[k];
    x[i] = rows[i][6] * rows[i][i];
  }
  return true;
}

// Short of every critical angle the equations are real, and a quarter of the work.
bool solve_cheaply(Complex (&rows)[6][7], Complex* x) {
  double real[6][7], found[6];
  for (int i = 0; i < 6; ++i) {
    for (int k = 0; k < 7; ++k) {
      if (rows[i][k].imag() != 0) return solve(rows, x);
      real[i][k] = rows[i][k].real();
    }
  }
  if (!solve(real, found)) return false;
  std::copy_n(found, 6, x);
  return true;
}

// In place of its shear waves a liquid has slip along the interface, which bears no traction.
class HalfSpace {
 public:
  HalfSpace(const Rock& rock, double c, double s)
      : modulus_(rock.stiffness(2, 2)), density_(rock.density) {
    if (rock.stiffness(3, 3) > 0) solid_.emplace(rock.stiffness, rock.density, c, s);
  }

  bool is_liquid() const { return !solid_; }

  bool modes(double p, Modes& out) const {
    if (solid_) return solid_->modes(p, out);
    const double slowness = std::sqrt(density_ / modulus_), pressure = modulus_ * slowness;
    const Complex q = std::sqrt(Complex(slowness * slowness - p * p));
    for (double way : {1, -1}) {
      auto& waves = way > 0 ? out.down : out.up;
      waves[0] = {way * q, Motion(p, 0, way * q) / slowness, Motion(0, 0, pressure),
                  way * q.real() * modulus_};
      for (int k : {1, 2}) waves[k] = {infinity, Motion::Unit(k - 1), Motion::Zero(), 0};
    }
    return true;
  }

 private:
  double modulus_, density_;
  std::optional<Solid> solid_;
};

// Both rocks, in the frame of one plane of incidence.
struct Section {
  Section(const Rock& top, const Rock& bottom, double towards)
      : azimuth(towards),
        c(std::cos(towards)),
        s(std::sin(towards)),
        upper(top, c, s),
        lower(bottom, c, s) {}

  double azimuth, c, s;
  HalfSpace upper, lower;
};

Status scatter_one(const Section& section, const Incidence& wave, double unit, const Scattered& out,
                   Index item) {
  if (!std::isfinite(wave.angle + wave.azimuth + wave.speed)) return Status::not_finite;
  const double p = std::sin(wave.angle) * unit / wave.speed,
               q = std::cos(wave.angle) * unit / wave.speed;
  Modes above, below;
  if (!section.upper.modes(p, above) || !section.lower.modes(p, below)) return Status::singular;
  const double c = section.c, s = section.s, *g = wave.motion;
  const Motion motion(c * g[0] + s * g[1], c * g[1] - s * g[0], g[2]);
  const auto unlike = [&](const Mode& mode) {
    return std::norm(mode.slowness - q) + 1e-18 * (1 - std::norm(product(mode.motion, motion)));
  };
  const Mode& incident =
      *std::min_element(above.down.begin(), above.down.end(),
                        [&](const Mode& a, const Mode& b) { return unlike(a) < unlike(b); });
  if (!(unlike(incident) < 1e-12 && incident.flux > 0)) return Status::upgoing;

  Complex rows[6][7], amplitude[6];
  for (int k = 0; k < 7; ++k) {
    const Mode& mode = k < 3 ? above.up[k] : k < 6 ? below.down[k - 3] : incident;
    for (int i = 0; i < 3; ++i) {
      rows[i][k] = k < 3 ? -mode.motion[i] : mode.motion[i];
      rows[i + 3][k] = k < 3 ? -mode.traction[i] : mode.traction[i];
    }
  }
  // Between two liquids there is no shear traction to match, and one of them may take all the slip.
  if (section.upper.is_liquid() && section.lower.is_liquid()) rows[3][1] = rows[4][2] = 1;
  if (!solve_cheaply(rows, amplitude)) return Status::singular;
  if (section.upper.is_liquid()) amplitude[1] = amplitude[2] = 0;
  if (section.lower.is_liquid()) amplitude[4] = amplitude[5] = 0;
  for (int k = 0; k < 3; ++k) {
    // An evanescent wave moves in an ellipse, whose size its coefficient is to give.
    out.reflected[3 * item + k] = amplitude[k] * above.up[k].motion.norm();
    out.transmitted[3 * item + k] = amplitude[k + 3] * below.down[k].motion.norm();
    out.reflected_energy[3 * item + k] =
        std::norm(amplitude[k]) * std::abs(above.up[k].flux) / incident.flux;
    out.transmitted_energy[3 * item + k] =
        std::norm(amplitude[k + 3]) * below.down[k].flux / incident.flux;
    if (!out.shares) continue;
    const Mode& mode = k ? above.up[k] : incident;
    out.shares[6 * item + 2 * k] =
        product(mode.motion, sv_direction(p, mode.slowness, k ? -1 : 1)) / mode.motion.norm();
    out.shares[6 * item + 2 * k + 1] = mode.motion[1] / mode.motion.norm();
  }
  return Status::ok;
}

}  // namespace

void scatter(const Rock& upper, const Rock& lower, const Incidence* waves, Index count,
             const Scattered& out, const Execution& execution) {
  const double modulus = upper.stiffness(3, 3) > 0 ? upper.stiffness(3, 3) : upper.stiffness(2, 2),
               unit = std::sqrt(modulus / upper.density);
  const Rock first = {upper.stiffness / modulus, 1},
             second = {lower.stiffness / modulus, lower.density / upper.density};
  parallel(count, 256, execution, [&](Worker& worker) {
    std::optional<Section> section;
    for (Index item; worker.next(item);) {
      const double azimuth = waves[item].azimuth;
      if (!section || section->azimuth != azimuth) section.emplace(first, second, azimuth);
      out.status[item] =
          static_cast<std::uint8_t>(scatter_one(*section, waves[item], unit, out, item));
    }
  });
}

}  // namespace anisotropy::reflection
