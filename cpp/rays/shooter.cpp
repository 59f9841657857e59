#include "rays/shooter.hpp"

#include <algorithm>
#include <cmath>

namespace anisotropy::rays {
namespace {

// Rays are followed this many times as long as the slowest straight one would take.
constexpr double patience = 1.5;
// The cosine beyond which a ray sets out too far from a target to be followed to it.
constexpr double behind = -0.2;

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
  const Vector start = slowness(ray.state()), heading = ray.velocity().normalized();
  waiting_.clear();
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (heading.dot(targets[i].ahead) > behind) waiting_.push_back(i);
  }
  const bool bounded = std::holds_alternative<Gridded>(tracing_.model);
  double exit = infinity;
  for (int turns = 0; !waiting_.empty() && ray.advance(); turns = ray.turns) {
    const Vector now = position(ray.state());
    for (double t = 0.25; bounded && exit == infinity && t <= 1; t += 0.25) {
      const State state = ray.within(t);
      if (!ray.holds(position(state))) exit = state[6];
    }
    std::erase_if(waiting_, [&](std::size_t i) {
      const Target& target = targets[i];
      const double after = (now - target.point).dot(target.ahead);
      if (after < 0) return ray.clock() * slowest_ > patience * target.distance;
      const State state = ray.crossing(target.point, target.ahead, 1e-8 * target.distance);
      const Vector off = position(state) - target.point, end = slowness(state);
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
  }
}

Pass Shooter::shoot(const Vector& direction, const Target& target) {
  Pass pass;
  shoot(direction, {&target, 1}, &pass);
  return pass;
}

}  // namespace anisotropy::rays
