#include "rays/shooter.hpp"

#include <algorithm>
#include <cmath>

namespace anisotropy::rays {
namespace {

// Rays are followed this many times as long as the slowest straight one would take.
constexpr double patience = 1.5;
// The cosine beyond which a ray sets out too far from a target to be followed to it.
constexpr double behind = -0.2;

State crossing(Ray& ray, const Target& target, double before, double after) {
  double low = 0, high = 1;
  State state = ray.state();
  for (int i = 0, kept = 0; i < 30; ++i) {
    const double t = low + (high - low) * before / (before - after);
    state = ray.within(t);
    const double past = (state.head<3>() - target.point).dot(target.ahead);
    if (std::abs(past) < 1e-8 * target.distance) break;
    const int side = past < 0 ? -1 : 1;
    if (side == kept) (side < 0 ? after : before) /= 2;
    (side < 0 ? low : high) = t;
    (side < 0 ? before : after) = past;
    kept = side;
  }
  return state;
}

}  // namespace

Target::Target(const Vector& from, const Vector& to) : point(to), distance((to - from).norm()) {
  ahead = (to - from) / distance;
  side = Vector::UnitY().cross(ahead);
  side = side.norm() > 1e-6 ? side.normalized() : Vector::UnitX();
  up = ahead.cross(side);
}

void Shooter::shoot(const Vector& direction, std::span<const Target> targets, Pass* passes) {
  worker_.check();
  double longest = 0;
  for (const Target& target : targets) longest = std::max(longest, target.distance);
  Ray ray(tracing_, from_, direction, patience * longest / slowest_, longest);
  const Vector start = ray.state().segment<3>(3), heading = ray.velocity().normalized();
  waiting_.clear();
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (heading.dot(targets[i].ahead) > behind) waiting_.push_back(i);
  }
  const bool bounded = std::holds_alternative<Gridded>(tracing_.model);
  double exit = infinity;
  Vector last = from_;
  for (int turns = 0; !waiting_.empty() && ray.advance(); turns = ray.turns) {
    const Vector now = ray.state().head<3>();
    for (double t = 0.25; bounded && exit == infinity && t <= 1; t += 0.25) {
      const State state = ray.within(t);
      if (!ray.holds(state.head<3>())) exit = state[6];
    }
    std::erase_if(waiting_, [&](std::size_t i) {
      const Target& target = targets[i];
      const double after = (now - target.point).dot(target.ahead);
      if (after < 0) return ray.clock() * slowest_ > patience * target.distance;
      const State state = crossing(ray, target, (last - target.point).dot(target.ahead), after);
      const Vector off = state.head<3>() - target.point, end = state.segment<3>(3);
      // The step's own turn may come after the target.
      const bool turned =
          ray.turns > turns && ray.local(state).velocity.z() * ray.velocity().z() > 0;
      passes[i] = {Eigen::Vector2d(off.dot(target.side), off.dot(target.up)) / target.distance,
                   state[6] - end.dot(off),
                   ray.drift,
                   start,
                   end,
                   turns + turned,
                   exit < state[6]};
      if (const double miss = passes[i].miss.squaredNorm(); miss < target.nearest) {
        target.nearest = miss;
        target.nearest_left = passes[i].left;
      }
      return true;
    });
    last = now;
  }
}

Pass Shooter::shoot(const Vector& direction, const Target& target) {
  Pass pass;
  shoot(direction, {&target, 1}, &pass);
  return pass;
}

}  // namespace anisotropy::rays
