#include "rays/wavefront.hpp"

#include <Eigen/Geometry>
#include <array>

#include "common/buffer.hpp"
#include "common/roots.hpp"

namespace anisotropy::rays {
namespace {

constexpr int coarse_phases = 30, fine_phases = 360;

// Both angles are from the axis.
double ray_angle(const Moduli& moduli, Wave wave, double phase) {
  const double sine = std::sin(phase), cosine = std::cos(phase);
  const Eikonal g(moduli, sine * sine, cosine * cosine, wave);
  return std::atan2(g.by_across * sine, g.by_along * cosine);
}

}  // namespace

Vector slowness_toward(const Moduli& moduli, Wave wave, const Vector& direction,
                       const Vector& on_axis) {
  const double along = std::clamp(on_axis.dot(direction), 0.0, 1.0), across = 1 - along;
  // The share is the squared sine of the phase angle. In a fold about the axis or its normal, a
  // phase may send its energy into the next quadrant, and the one that is sought lies beyond it.
  Eikonal g(moduli, across, along, wave);
  double share = across;
  const auto miss = [&](double tried) {
    g = Eikonal(moduli, share = tried, 1 - tried, wave);
    if (g.by_across <= 0 || g.by_along <= 0) return g.by_across <= 0 ? -1.0 : 1.0;
    const double out = across * g.by_along * g.by_along, up = along * g.by_across * g.by_across;
    return share - out / (out + up);
  };
  if (wave != Wave::sh) {
    const Known start = {across, miss(across)};
    if (std::abs(start.value) > 1e-7) {
      const double guess = std::clamp(across - start.value, 0.0, 1.0);
      const Known next = {guess, miss(guess)};
      const double end = start.value < 0 ? 1 : 0;
      if (next.value * start.value < 0) {
        root_between(miss, start, next, 1e-7, 1e-12);
      } else if (std::abs(next.value) > 1e-7) {
        root_between(miss, {end, miss(end)}, next, 1e-7, 1e-12);
      }
    }
  }
  if (std::min(g.by_across, g.by_along) < 1e-3 * g.value) {  // there the ratio below is lost
    const Vector out = direction - on_axis;
    return (std::sqrt(share) * out.normalized() + std::sqrt(1 - share) * on_axis.normalized()) /
           std::sqrt(g.value);
  }
  const double out = g.by_along, up = g.by_across;
  const double size = Eikonal(moduli, across * out * out, along * up * up, wave).value;
  return (out * (direction - on_axis) + up * on_axis) / std::sqrt(size);
}

bool folds_near(const Moduli& moduli, Wave wave, double angle, double reach) {
  if (wave != Wave::sv) return false;
  // The ray turns back as the phase goes on. A fold about the axis or its normal is mirrored there.
  const auto mirrored = [](double ray) { return pi / 2 - std::abs(pi / 2 - std::abs(ray)); };
  double before = 0;
  for (int i = 1; i <= coarse_phases; ++i) {
    const double now = ray_angle(moduli, wave, pi / 2 * i / coarse_phases);
    const double low = std::min(mirrored(now), mirrored(before));
    const double high = std::max(mirrored(now), mirrored(before));
    if (now < before && angle > low - reach && angle < high + reach) return true;
    before = now;
  }
  return false;
}

Wavefront::Wavefront(const Moduli& moduli, const Vector& axis, Wave wave)
    : moduli_(moduli), axis_(axis), wave_(wave) {
  if (!folds_near(moduli, wave, 0, pi)) return;
  for (int i = 0; i <= fine_phases; ++i)
    ray_angles_.push_back(ray_angle(moduli, wave, pi / 2 * i / fine_phases));
}

Vector Wavefront::earliest(const Vector& direction) const {
  const double along = direction.dot(axis_);
  Vector best = slowness_toward(moduli_, wave_, direction, along * axis_);
  if (ray_angles_.empty()) return best;
  const Vector across = direction - along * axis_, up = along < 0 ? Vector(-axis_) : axis_;
  const Vector out = across.norm() > 1e-12 ? across.normalized() : axis_.unitOrthogonal();
  const double angle = std::atan2(across.norm(), std::abs(along));
  // A fold about the axis or its normal brings in phases from the next quadrant.
  for (const auto& [wanted, outward, upward] :
       {std::array{angle, 1.0, 1.0}, {-angle, -1.0, 1.0}, {pi - angle, 1.0, -1.0}}) {
    const auto miss = [&, to = wanted](double phase) {
      return ray_angle(moduli_, wave_, phase) - to;
    };
    for (int i = 0; i < fine_phases; ++i) {
      const Known a = {pi / 2 * i / fine_phases, ray_angles_[i] - wanted};
      const Known b = {pi / 2 * (i + 1) / fine_phases, ray_angles_[i + 1] - wanted};
      if (a.value * b.value > 0) continue;
      const double phase = root_between(miss, a, b, 1e-10, 1e-12);
      const double sine = std::sin(phase), cosine = std::cos(phase);
      const Vector slowness =
          (outward * sine * out + upward * cosine * up) /
          std::sqrt(Eikonal(moduli_, sine * sine, cosine * cosine, wave_).value);
      if (slowness.dot(direction) < best.dot(direction)) best = slowness;
    }
  }
  return best;
}

}  // namespace anisotropy::rays
