#include "rays/ray.hpp"

#include <algorithm>
#include <cmath>

namespace anisotropy::rays {
namespace {

constexpr int most_attempts = 50000;

State slope_of(const Local& here) {
  return {here.force.x(),    here.force.y(),    here.force.z(),        here.velocity.x(),
          here.velocity.y(), here.velocity.z(), (1 + here.eikonal) / 2};
}

}  // namespace

Local Ray::local(const State& state) {
  return std::visit(
      [&](const auto& model) {
        return model.at(position(state), slowness(state), tracing_.wave, piece_);
      },
      tracing_.model);
}

bool Ray::holds(const Vector& position) const {
  return std::visit([&](const auto& model) { return model.holds(position); }, tracing_.model);
}

Ray::Ray(const Tracing& tracing, const Vector& start, const Vector& direction, double duration,
         double length)
    : tracing_(tracing), duration_(duration), length_(length) {
  state_ << direction, start, 0;
  state_.head(3) /= std::sqrt(local(state_).eikonal);
  slopes_[6] = slope_of(local(state_));
  step_ = 0.15 * length / velocity().norm();
}

template <class Kind>
ANISOTROPY_FLATTEN bool Ray::step(const Kind& model) {
  const auto slope = [&](const State& state) {
    return slope_of(model.at(position(state), slowness(state), tracing_.wave, piece_));
  };
  State* k = slopes_;
  k[0] = k[6];
  const State& y = state_;
  const double longest = model.longest_step(position(y), velocity());
  const double by_length = 1 / (length_ * length_), by_slowness = 1 / slowness(y).squaredNorm();
  for (bool first = true; ++attempts_ < most_attempts; first = false) {
    const double h = std::min({step_, longest, duration_ - clock_});
    // The newest slope is added last and alone, since the rest is ready while it is worked out.
    k[1] = slope(y + h / 5 * k[0]);
    k[2] = slope(y + h * (3.0 / 40) * k[0] + h * (9.0 / 40) * k[1]);
    k[3] = slope(y + h * (44.0 / 45 * k[0] - 56.0 / 15 * k[1]) + h * (32.0 / 9) * k[2]);
    k[4] = slope(y + h * (19372.0 / 6561 * k[0] - 25360.0 / 2187 * k[1] + 64448.0 / 6561 * k[2]) -
                 h * (212.0 / 729) * k[3]);
    k[5] = slope(
        y +
        h * (9017.0 / 3168 * k[0] - 355.0 / 33 * k[1] + 46732.0 / 5247 * k[2] + 49.0 / 176 * k[3]) -
        h * (5103.0 / 18656) * k[4]);
    const State next =
        y +
        h * (35.0 / 384 * k[0] + 500.0 / 1113 * k[2] + 125.0 / 192 * k[3] - 2187.0 / 6784 * k[4]) +
        h * (11.0 / 84) * k[5];
    k[6] = slope(next);
    const State error = h * (71.0 / 57600 * k[0] - 71.0 / 16695 * k[2] + 71.0 / 1920 * k[3] -
                             17253.0 / 339200 * k[4] + 22.0 / 525 * k[5] - 1.0 / 40 * k[6]);
    // The jump in G catches a kink in the model, which the pair's own estimate can underrate.
    const double jump = 0.2 * (k[6][6] - k[0][6]);
    const double excess = std::sqrt(position(error).squaredNorm() * by_length +
                                    slowness(error).squaredNorm() * by_slowness + jump * jump) /
                          tracing_.tolerance;
    if (!std::isfinite(excess)) break;
    // Square roots are quicker than the usual fifth root, and as good.
    step_ = h * std::clamp(0.85 / std::sqrt(std::sqrt(excess + 1e-12)), 0.15, first ? 6.0 : 1.0);
    if (excess > 1) continue;
    before_ = state_;
    state_ = next;
    clock_ = h == duration_ - clock_ ? duration_ : clock_ + h;
    taken_ = h;
    curve_known_ = false;
    drift = std::max(drift, 2 * std::abs(k[6][6] - 1));
    turns += k[0][5] * k[6][5] < -1e-20 * velocity().squaredNorm();
    return true;
  }
  duration_ = 0;
  return false;
}

bool Ray::advance() {
  return clock_ < duration_ &&
         std::visit([&](const auto& model) { return step(model); }, tracing_.model);
}

const Ray::Curve& Ray::curve() {
  if (curve_known_) return curve_;
  const State* k = slopes_;
  const State chord = state_ - before_, lead = taken_ * k[0] - chord;
  curve_ = {chord, lead, chord - taken_ * k[6] - lead,
            taken_ * (-12715105075.0 / 11282082432 * k[0] + 87487479700.0 / 32700410799 * k[2] -
                      10690763975.0 / 1880347072 * k[3] + 701980252875.0 / 199316789632 * k[4] -
                      1453857185.0 / 822651844 * k[5] + 69997945.0 / 29380423 * k[6])};
  curve_known_ = true;
  return curve_;
}

State Ray::within(double t) {
  const auto& [a, b, c, d] = curve();
  return before_ + t * (a + (1 - t) * (b + t * (c + (1 - t) * d)));
}

State Ray::crossing(const Vector& point, const Vector& normal, double tolerance) {
  const auto along = [&](int term) { return position(curve()[term]).dot(normal); };
  const double a = along(0), b = along(1), c = along(2), d = along(3);
  // The distance past the plane, in rising powers of the fraction of the step.
  const double k[] = {(position(before_) - point).dot(normal), a + b, c + d - b, -c - 2 * d, d};
  double low = 0, high = 1, t = -k[0] / a;
  for (int tries = 1;; ++tries) {
    if (!(t >= low && t <= high)) t = (low + high) / 2;
    const double past = k[0] + t * k[1] + t * t * (k[2] + t * k[3] + t * t * k[4]);
    if (std::abs(past) < tolerance || tries == 40) return within(t);
    (past < 0 ? low : high) = t;
    t -= past / (k[1] + 2 * k[2] * t + t * t * (3 * k[3] + 4 * k[4] * t));
  }
}

}  // namespace anisotropy::rays
