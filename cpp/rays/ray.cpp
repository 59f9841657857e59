#include "rays/ray.hpp"

#include <algorithm>
#include <cmath>

namespace anisotropy::rays {
namespace {

constexpr int most_attempts = 50000;

}  // namespace

Local Ray::local(const State& state) {
  return std::visit(
      [&](const auto& model) {
        return model.at(state.head<3>(), state.segment<3>(3), tracing_.wave, piece_);
      },
      tracing_.model);
}

bool Ray::holds(const Vector& position) const {
  return std::visit([&](const auto& model) { return model.holds(position); }, tracing_.model);
}

ANISOTROPY_FLATTEN State Ray::slope(const State& state) {
  const Local here = local(state);
  return {here.velocity.x(), here.velocity.y(), here.velocity.z(),      here.force.x(),
          here.force.y(),    here.force.z(),    (1 + here.eikonal) / 2, 0};
}

Ray::Ray(const Tracing& tracing, const Vector& start, const Vector& direction, double duration,
         double length)
    : tracing_(tracing), duration_(duration), length_(length) {
  state_ << start, direction, 0, 0;
  state_.segment<3>(3) /= std::sqrt(local(state_).eikonal);
  slopes_[6] = slope(state_);
  step_ = 0.15 * length / velocity().norm();
}

bool Ray::advance() {
  if (!(clock_ < duration_)) return false;
  State* k = slopes_;
  k[0] = k[6];
  const State& y = state_;
  const double longest =
      std::visit([&](const auto& model) { return model.longest_step(y.head<3>(), velocity()); },
                 tracing_.model);
  const double by_length = 1 / (length_ * length_), by_slowness = 1 / y.segment<3>(3).squaredNorm();
  for (bool first = true; ++attempts_ < most_attempts; first = false) {
    const double h = std::min({step_, longest, duration_ - clock_});
    k[1] = slope(y + h / 5 * k[0]);
    k[2] = slope(y + h * (3.0 / 40 * k[0] + 9.0 / 40 * k[1]));
    k[3] = slope(y + h * (44.0 / 45 * k[0] - 56.0 / 15 * k[1] + 32.0 / 9 * k[2]));
    k[4] = slope(y + h * (19372.0 / 6561 * k[0] - 25360.0 / 2187 * k[1] + 64448.0 / 6561 * k[2] -
                          212.0 / 729 * k[3]));
    k[5] = slope(y + h * (9017.0 / 3168 * k[0] - 355.0 / 33 * k[1] + 46732.0 / 5247 * k[2] +
                          49.0 / 176 * k[3] - 5103.0 / 18656 * k[4]));
    const State next = y + h * (35.0 / 384 * k[0] + 500.0 / 1113 * k[2] + 125.0 / 192 * k[3] -
                                2187.0 / 6784 * k[4] + 11.0 / 84 * k[5]);
    k[6] = slope(next);
    const State error = h * (71.0 / 57600 * k[0] - 71.0 / 16695 * k[2] + 71.0 / 1920 * k[3] -
                             17253.0 / 339200 * k[4] + 22.0 / 525 * k[5] - 1.0 / 40 * k[6]);
    // The jump in G catches a kink in the model, which the pair's own estimate can underrate.
    const double jump = 0.2 * (k[6][6] - k[0][6]);
    const double excess = std::sqrt(error.head<3>().squaredNorm() * by_length +
                                    error.segment<3>(3).squaredNorm() * by_slowness + jump * jump) /
                          tracing_.tolerance;
    if (!std::isfinite(excess)) break;
    // Square roots are quicker than the usual fifth root, and as good.
    step_ = h * std::clamp(0.85 / std::sqrt(std::sqrt(excess + 1e-12)), 0.15, first ? 6.0 : 1.0);
    if (excess > 1) continue;
    before_ = state_;
    state_ = next;
    clock_ = h == duration_ - clock_ ? duration_ : clock_ + h;
    taken_ = h;
    bulge_known_ = false;
    drift = std::max(drift, 2 * std::abs(k[6][6] - 1));
    turns += k[0][2] * k[6][2] < -1e-20 * velocity().squaredNorm();
    return true;
  }
  duration_ = 0;
  return false;
}

State Ray::within(double t) {
  const State* k = slopes_;
  if (!bulge_known_) {
    bulge_ = taken_ * (-12715105075.0 / 11282082432 * k[0] + 87487479700.0 / 32700410799 * k[2] -
                       10690763975.0 / 1880347072 * k[3] + 701980252875.0 / 199316789632 * k[4] -
                       1453857185.0 / 822651844 * k[5] + 69997945.0 / 29380423 * k[6]);
    bulge_known_ = true;
  }
  const State chord = state_ - before_, lead = taken_ * k[0] - chord;
  const double s = 1 - t;
  return before_ + t * (chord + s * (lead + t * (chord - taken_ * k[6] - lead + s * bulge_)));
}

}  // namespace anisotropy::rays
