// Shots from one point, each measured by where it passes its targets.
#pragma once

#include <Eigen/Geometry>
#include <algorithm>
#include <span>
#include <vector>

#include "common/parallel.hpp"
#include "rays/ray.hpp"

namespace anisotropy::rays {

// A ray passes a target where it first crosses the plane through it, normal to the straight line.
struct Target {
  Target(const Vector& from, const Vector& to);

  Vector point, ahead, side, up;  // `side` is level with the x-z plane where the line is
  double distance;
  // The nearest pass so far, and whether it had left the model.
  mutable double nearest = infinity;
  mutable bool nearest_left = false;
};

struct Pass {
  Eigen::Vector2d miss{not_a_number, not_a_number};  // as a share of the distance
  double time = not_a_number, drift = 0;
  Vector start, end;  // slownesses
  int turns = 0;
  bool left = false;  // it went outside the model on the way

  bool made() const { return time == time; }
  // Near enough for the corrected time to be exact far below a microsecond.
  bool hit() const { return miss.squaredNorm() < 1e-10; }
};

class Shooter {
 public:
  // `slowest` bounds the wave's speed from below.
  Shooter(const Tracing& tracing, const Vector& from, double slowest, Worker& worker)
      : tracing_(tracing), from_(from), slowest_(slowest), worker_(worker) {}

  void shoot(const Vector& direction, std::span<const Target> targets, Pass* passes);
  Pass shoot(const Vector& direction, const Target& target);

  // The same shooter with its tolerance scaled.
  Shooter scaled(double factor) const {
    return {{tracing_.model, tracing_.wave, std::max(tracing_.tolerance * factor, 1e-13)},
            from_,
            slowest_,
            worker_};
  }

 private:
  Tracing tracing_;
  Vector from_;
  double slowest_;
  Worker& worker_;
  std::vector<std::size_t> waiting_;
};

// Angles from x toward z: evenly round the circle, or crowding toward one direction.
std::vector<double> angles_round(Index count);
std::vector<double> angles_about(const Vector& direction);

// Every hit on each target, for rays that stay in the x-z plane: a fan at these angles, made denser
// where it is uneven, then a root in each bracket.
std::vector<std::vector<Pass>> hits_in_plane(Shooter& shooter, std::span<const Target> targets,
                                             std::span<const double> angles);

// The same in space, by Newton's method from each triangle of a fixed fan that surrounds a target.
std::vector<std::vector<Pass>> hits_in_space(Shooter& shooter, std::span<const Target> targets,
                                             std::span<const Vector> fan,
                                             std::span<const std::array<Index, 3>> triangles);

}  // namespace anisotropy::rays
