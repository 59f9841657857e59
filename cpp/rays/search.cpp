#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <tuple>

#include "rays/shooter.hpp"

namespace anisotropy::rays {
namespace {

constexpr int most_levels = 8;
constexpr std::size_t most_shots = 4096;

struct Shot {
  double angle;
  std::vector<Pass> passes;
};

struct Sample {
  double angle = not_a_number, miss = not_a_number;
};

Vector in_plane(double angle) { return {std::cos(angle), 0, std::sin(angle)}; }

void keep(std::vector<Pass>& hits, const Pass& pass) {
  const auto same = [&](const Pass& other) {
    // Near a caustic, rays a little apart hit at one time, and are one branch.
    const double turn = (other.start - pass.start).norm() / pass.start.norm();
    const double lag = std::abs(other.time - pass.time) / pass.time;
    return (turn < 5e-4 && lag < 1e-6) || (turn < 2e-2 && lag < 2e-8);
  };
  if (pass.hit() && std::none_of(hits.begin(), hits.end(), same)) hits.push_back(pass);
}

// Whether more rays between these three could show a hit that they do not.
bool uneven(const Shot& a, const Shot& b, const Shot& c, std::size_t target) {
  const Pass &left = a.passes[target], &middle = b.passes[target], &right = c.passes[target];
  if (!middle.made()) return false;
  const double x = left.miss.x(), y = middle.miss.x(), z = right.miss.x();
  if (!left.made() || !right.made()) return std::abs(y) < 0.3;
  const double nearest = std::min({std::abs(x), std::abs(y), std::abs(z)});
  const double range = std::max({x, y, z}) - std::min({x, y, z});
  if (nearest > range && nearest > 0.25 * (c.angle - a.angle)) return false;
  const double bend = y - x - (z - x) * (b.angle - a.angle) / (c.angle - a.angle);
  return std::abs(bend) > 0.2 * std::abs(z - x) || std::abs(right.turns - left.turns) > 1;
}

// Where the miss vanishes, by a polynomial through some shots that gives the angle from the miss.
// NaN unless their misses run one way.
double foreseen(std::span<const Sample> samples) {
  const auto trend = [](const Sample& a, const Sample& b) {
    return (b.miss - a.miss) * (b.angle - a.angle);
  };
  const double way = trend(samples[0], samples[1]);
  double angle = 0;
  for (const Sample& one : samples) {
    double above = one.angle - samples[0].angle, below = 1;
    for (const Sample& other : samples) {
      if (&other == &one) continue;
      if (!(trend(one, other) * way > 0)) return not_a_number;
      above *= other.miss;
      below *= other.miss - one.miss;
    }
    angle += above / below;
  }
  return samples[0].angle + angle;
}

// Between the middle two of four neighbours in the fan. The first two shots are aimed by all that
// is known. Then comes Anderson and Bjorck's false position, which at the edge of a shadow closes
// on a jump, and misses.
Pass root(Shooter& shooter, const Target& target, std::array<Sample, 5> known, int tries) {
  auto [a, fa] = known[1];
  auto [b, fb] = known[2];
  Pass pass;
  for (int i = 0; i < tries && std::abs(b - a) > 1e-13; ++i) {
    double c = i < 2 ? foreseen(std::span(known).first(4 + i)) : not_a_number;
    if (!((c - a) * (c - b) < 0)) c = i % 6 == 5 ? (a + b) / 2 : b - fb * (b - a) / (fb - fa);
    pass = shooter.shoot(in_plane(c), target);
    if (!pass.made() || pass.hit()) break;
    const double fc = pass.miss.x();
    known[4] = {c, fc};
    if (fc * fb < 0) {
      a = b;
      fa = fb;
    } else {
      fa *= fc / fb < 1 ? 1 - fc / fb : 0.5;
    }
    b = c;
    fb = fc;
  }
  return pass;
}

Pass newton(Shooter& shooter, const Target& target, Vector direction) {
  constexpr double nudge = 1e-5;
  Pass pass = shooter.shoot(direction, target);
  for (int i = 0; i < 25 && pass.made() && !pass.hit(); ++i) {
    const Vector u = direction.unitOrthogonal(), v = direction.cross(u);
    Eigen::Matrix2d slope;
    slope << shooter.shoot(direction + nudge * u, target).miss - pass.miss,
        shooter.shoot(direction + nudge * v, target).miss - pass.miss;
    Eigen::Vector2d step = -nudge * (slope.inverse() * pass.miss);
    if (!step.allFinite()) break;
    step /= std::max(1.0, step.norm() / 0.1);
    bool better = false;
    for (int cut = 0; cut < 6 && !better; ++cut, step /= 3) {
      const Vector tried = (direction + step.x() * u + step.y() * v).normalized();
      const Pass next = shooter.shoot(tried, target);
      better = next.miss.squaredNorm() < pass.miss.squaredNorm();
      if (better) std::tie(direction, pass) = std::tie(tried, next);
    }
    if (!better) break;
  }
  return pass;
}

}  // namespace

// The fan overlaps itself by a ray, so that every ray on the circle has two neighbours.
std::vector<double> angles_round(Index count) {
  std::vector<double> angles;
  for (Index i = 0; i <= count + 1; ++i)
    angles.push_back(2 * pi * static_cast<double>(i) / static_cast<double>(count) - pi);
  return angles;
}

std::vector<double> angles_about(const Vector& direction) {
  const double middle = std::atan2(direction.z(), direction.x());
  std::vector<double> angles;
  for (double gap = 0.05; gap > 1e-7; gap /= 2) {
    angles.push_back(middle - gap);
    angles.push_back(middle + gap);
  }
  std::sort(angles.begin(), angles.end());
  return angles;
}

std::vector<std::vector<Pass>> hits_in_plane(Shooter& shooter, std::span<const Target> targets,
                                             std::span<const double> angles) {
  // The fan need only give each miss's sign, so a rough shot is repeated only where it is close.
  Shooter rough = shooter.scaled(100);
  const auto fire = [&](double angle) {
    Shot shot = {angle, std::vector<Pass>(targets.size())};
    rough.shoot(in_plane(angle), targets, shot.passes.data());
    for (std::size_t i = 0; i < targets.size(); ++i) {
      Pass& pass = shot.passes[i];
      if (std::abs(pass.miss.x()) < 2e-3) pass = shooter.shoot(in_plane(angle), targets[i]);
    }
    return shot;
  };
  std::vector<Shot> fan;
  for (const double angle : angles) fan.push_back(fire(angle));
  for (int level = 0; level < most_levels && fan.size() < most_shots; ++level) {
    std::vector<bool> halve(fan.size());
    for (std::size_t i = 1; i + 1 < fan.size(); ++i) {
      for (std::size_t target = 0; target < targets.size(); ++target) {
        if (!uneven(fan[i - 1], fan[i], fan[i + 1], target)) continue;
        halve[i - 1] = halve[i] = true;
        break;
      }
    }
    if (std::none_of(halve.begin(), halve.end(), [](bool each) { return each; })) break;
    std::vector<Shot> denser;
    for (std::size_t i = 0; i < fan.size(); ++i) {
      denser.push_back(std::move(fan[i]));
      if (halve[i]) denser.push_back(fire((denser.back().angle + fan[i + 1].angle) / 2));
    }
    fan = std::move(denser);
  }
  std::vector<std::vector<Pass>> hits(targets.size());
  Shooter careful = shooter.scaled(1e-4);  // for a ray that magnifies every error
  for (std::size_t target = 0; target < targets.size(); ++target) {
    for (std::size_t i = 0; i + 1 < fan.size(); ++i) {
      const Pass &a = fan[i].passes[target], &b = fan[i + 1].passes[target];
      keep(hits[target], a);
      if (a.hit() || b.hit() || !(a.miss.x() * b.miss.x() < 0)) continue;
      std::array<Sample, 5> known;
      for (std::size_t j = i ? i - 1 : 0; j < std::min(i + 3, fan.size()); ++j)
        known[j + 1 - i] = {fan[j].angle, fan[j].passes[target].miss.x()};
      const Pass quick = root(shooter, targets[target], known, 14);
      keep(hits[target], quick.hit() ? quick : root(careful, targets[target], known, 60));
    }
  }
  return hits;
}

std::vector<std::vector<Pass>> hits_in_space(Shooter& shooter, std::span<const Target> targets,
                                             std::span<const Vector> fan,
                                             std::span<const std::array<Index, 3>> triangles) {
  const std::size_t count = targets.size();
  std::vector<Pass> passes(fan.size() * count);
  for (std::size_t i = 0; i < fan.size(); ++i) shooter.shoot(fan[i], targets, &passes[i * count]);
  std::vector<std::vector<Pass>> hits(count);
  for (std::size_t target = 0; target < count; ++target) {
    const auto miss = [&](Index ray) { return passes[ray * count + target].miss; };
    for (const auto& [a, b, c] : triangles) {
      Eigen::Matrix2d sides;
      sides << miss(b) - miss(a), miss(c) - miss(a);
      const Eigen::Vector2d share = -(sides.inverse() * miss(a));
      // A margin, since the wavefront is not flat across a triangle.
      if (!(share.x() > -0.2 && share.y() > -0.2 && share.sum() < 1.2)) continue;
      const Vector start = (1 - share.sum()) * fan[a] + share.x() * fan[b] + share.y() * fan[c];
      keep(hits[target], newton(shooter, targets[target], start.normalized()));
    }
    Index nearest = 0;
    for (Index ray = 1; ray < std::ssize(fan); ++ray) {
      if (miss(ray).norm() < miss(nearest).norm() || miss(nearest).hasNaN()) nearest = ray;
    }
    keep(hits[target], newton(shooter, targets[target], fan[nearest]));
  }
  return hits;
}

}  // namespace anisotropy::rays
