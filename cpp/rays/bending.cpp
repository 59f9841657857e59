#include "rays/bending.hpp"

#include <Eigen/LU>

namespace anisotropy::rays {
namespace {

constexpr int most_steps = 200, most_halvings = 12;
constexpr std::size_t most_points = 20000;
// Moving a point along a straight line changes nothing, so pieces get a weak spring against it.
constexpr double spring = 0.1;
// The share of the time to which the excess of straight pieces must be known.
constexpr double most_doubt = 2e-4;
// The Gauss points of a unit interval lie this far from its middle.
constexpr double gauss = 0.28867513459481287;

}  // namespace

std::vector<Vector> evenly(std::span<const Vector> points, Index count) {
  std::vector<double> reached = {0};
  for (std::size_t i = 1; i < points.size(); ++i)
    reached.push_back(reached.back() + (points[i] - points[i - 1]).norm());
  std::vector<Vector> result = {points.front()};
  std::size_t piece = 1;
  for (Index i = 1; i + 1 < count; ++i) {
    const double wanted = reached.back() * static_cast<double>(i) / static_cast<double>(count - 1);
    while (piece + 1 < points.size() && reached[piece] < wanted) ++piece;
    const double share = (reached[piece] - wanted) / (reached[piece] - reached[piece - 1] + 1e-300);
    result.push_back(points[piece] + share * (points[piece - 1] - points[piece]));
  }
  result.push_back(points.back());
  return result;
}

void Bender::expand(const Polyline& line, std::span<const Vector> points, Model& model) const {
  model.time = 0;
  model.gradient.assign(points.size(), Vector::Zero());
  model.own.assign(points.size(), Matrix::Zero());
  model.next.resize(points.size() - 1);
  const double shortest = 1e-9 * (points.back() - points.front()).norm();
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    const Vector piece = points[i + 1] - points[i];
    const double length = std::max(piece.norm(), shortest), weight = 0.5 / rules_[i];
    const Vector direction = length > shortest ? Vector(piece / length) : Vector::UnitX();
    double slowness = 0;
    Vector phase = Vector::Zero();
    Matrix link = Matrix::Zero();
    for (int sample = 0; sample < 2 * rules_[i]; ++sample) {
      const double t = (sample / 2 + 0.5 + (sample % 2 ? gauss : -gauss)) / rules_[i], s = 1 - t;
      const Pace pace = rock_.pace(points[i] + t * piece, direction, line.zones[i]);
      const double span = weight * length;
      slowness += weight * pace.slowness;
      phase += weight * pace.phase;
      model.gradient[i] += span * s * pace.gradient;
      model.gradient[i + 1] += span * t * pace.gradient;
      // Where the slowness is concave, Newton's step would lead uphill.
      if (!(pace.curvature.trace() > 0)) continue;
      model.own[i] += span * s * s * pace.curvature;
      model.own[i + 1] += span * t * t * pace.curvature;
      link += span * s * t * pace.curvature;
    }
    const Matrix tension =
        slowness / length * (Matrix::Identity() - (1 - spring) * direction * direction.transpose());
    model.time += length * slowness;
    model.gradient[i] -= phase;
    model.gradient[i + 1] += phase;
    model.own[i] += tension;
    model.own[i + 1] += tension;
    model.next[i] = link - tension;
  }
}

// Finds the step, and gives the time's first-order fall over it: NaN if more damping is needed.
// Damping stiffens each piece, which leaves broad moves freer than sharp ones.
double Bender::solve(Polyline& line, double damping) {
  const std::vector<Vector>& points = line.points;
  const std::size_t last = points.size() - 1;
  step_.assign(last + 1, Vector::Zero());
  inverses_.assign(last + 1, Matrix::Zero());
  links_.resize(last);
  const double slowness = model_.time / (points.back() - points.front()).norm();
  const auto stiffness = [&](std::size_t piece) {
    return damping > 0 ? damping * slowness / ((points[piece + 1] - points[piece]).norm() + 1e-9)
                       : 0;
  };
  line.pressed = false;
  links_[0].setZero();
  for (std::size_t i = 1; i < last; ++i) {
    const double ahead = stiffness(i);
    const Matrix carried = links_[i - 1] * inverses_[i - 1];
    Matrix pivot = model_.own[i] - carried * links_[i - 1];
    pivot.diagonal().array() += stiffness(i - 1) + ahead;
    Vector free = Vector::Ones();
    for (int axis = 0; axis < 3; ++axis) {
      const double x = points[i][axis], push = model_.gradient[i][axis];
      const double low = boxes_[i].min()[axis], high = boxes_[i].max()[axis];
      if (!(low == high || (x <= low && push > 0) || (x >= high && push < 0))) continue;
      line.pressed = line.pressed || std::abs(push) > 1e-4 * slowness;
      free[axis] = 0;
      pivot.row(axis).setZero();
      pivot.col(axis).setZero();
      pivot(axis, axis) = 1;
    }
    if (!(pivot(0, 0) > 0 && pivot.topLeftCorner<2, 2>().determinant() > 0 &&
          pivot.determinant() > 0))
      return not_a_number;
    inverses_[i] = free.asDiagonal() * pivot.inverse();
    links_[i] = model_.next[i] - ahead * Matrix::Identity();
    step_[i] = -model_.gradient[i] - carried * step_[i - 1];
  }
  double fall = 0;
  for (std::size_t i = last - 1; i > 0; --i) {
    step_[i] = inverses_[i] * (step_[i] - links_[i] * step_[i + 1]);
    fall -= step_[i].dot(model_.gradient[i]);
  }
  return fall;
}

// An arc that turns through an angle is shorter in time than its chord by the angle's square
// over 24.
std::pair<double, double> Bender::excess_at(const Polyline& line, std::size_t i) const {
  if (i == 0 || i + 1 == line.points.size() || line.zones[i - 1] != line.zones[i]) return {};
  const Vector before = line.points[i] - line.points[i - 1],
               after = line.points[i + 1] - line.points[i];
  const double turn = (after.normalized() - before.normalized()).squaredNorm();
  const double a = before.norm(), b = after.norm();
  if (!(turn > 1e-12 && a > 0 && b > 0)) return {};
  // The piece at each end of a zone has only one corner to stand for it.
  const bool opens = i == 1 || line.zones[i - 2] != line.zones[i];
  const bool closes = i + 2 == line.points.size() || line.zones[i + 1] != line.zones[i];
  const double cubes = a * a * a * (opens ? 1 : 0.5) + b * b * b * (closes ? 1 : 0.5);
  const double excess = rock_.turning(line.points[i], before / a, after / b, line.zones[i]) *
                        cubes / (6 * (a + b) * (a + b));
  return {excess, excess * std::min(0.1 + std::sqrt(turn) + std::abs(a - b) / (a + b), 1.0)};
}

void Bender::relax(Polyline& line, double tolerance) {
  std::vector<Vector>& points = line.points;
  const std::size_t last = points.size() - 1;
  const auto count_rules = [&] {
    bool more = false;
    for (std::size_t i = 0; i < last; ++i) {
      const int needed = rock_.rules(points[i + 1] - points[i], line.zones[i]);
      more = more || needed > rules_[i];
      rules_[i] = std::max(rules_[i], needed);
    }
    if (more) expand(line, points, model_);
  };
  rules_.assign(last, 0);
  boxes_.resize(last);
  for (std::size_t i = 1; i < last; ++i)
    boxes_[i] = rock_.box(line.zones[i - 1]).intersection(rock_.box(line.zones[i]));
  count_rules();
  double damping = 0, reach = 1;
  for (int steps = 0; steps < most_steps && damping < 1e6; ++steps) {
    worker_.check();
    const double fall = solve(line, damping);
    if (std::isnan(fall)) {
      damping = std::max(4 * damping, 0.1);
      continue;
    }
    line.gain_left = fall * (1 + damping) / model_.time;
    if (line.gain_left < tolerance) break;
    bool better = false;
    for (int cuts = 0; cuts < 4 && !better; ++cuts) {
      tried_ = points;
      for (std::size_t i = 1; i < last; ++i)
        tried_[i] =
            (points[i] + reach * step_[i]).cwiseMax(boxes_[i].min()).cwiseMin(boxes_[i].max());
      expand(line, tried_, trial_);
      better = trial_.time < model_.time;
      // The least of the parabola through what is known is the next length to try.
      const double curve = trial_.time - model_.time + reach * fall;
      const double least = curve > 0 ? fall * reach * reach / (2 * curve) : 2 * reach;
      reach = better ? std::clamp(least, reach / 2, std::min(3 * reach, 2.0))
                     : std::clamp(least, reach / 5, reach / 2);
    }
    if (!better) {
      damping = std::max(10 * damping, 1.0);
      reach = 1;
      continue;
    }
    std::swap(model_, trial_);
    std::swap(points, tried_);
    damping = damping > 0.02 ? damping / 3 : 0;
    count_rules();
  }
  line.time = model_.time;
  line.start = -model_.gradient.front();
  line.end = model_.gradient.back();
  line.excess = line.doubt = 0;
  for (std::size_t i = 1; i < last; ++i) {
    const auto [excess, doubt] = excess_at(line, i);
    line.excess += excess;
    line.doubt += doubt;
  }
}

void Bender::refine(Polyline& line, double tolerance) {
  for (int halvings = 0; halvings < most_halvings && line.points.size() < most_points; ++halvings) {
    if (!(line.doubt > most_doubt * line.time) && line.gain_left > tolerance)
      relax(line, tolerance);
    if (!(line.doubt > most_doubt * line.time)) break;
    const double large = 0.3 * line.doubt / static_cast<double>(line.zones.size());
    Polyline finer;
    double before = 0;
    for (std::size_t i = 0; i < line.zones.size(); ++i) {
      const double after = excess_at(line, i + 1).second;
      const bool halve = std::max(before, after) > large;
      finer.points.push_back(line.points[i]);
      if (halve) finer.points.push_back((line.points[i] + line.points[i + 1]) / 2);
      finer.zones.resize(finer.points.size(), line.zones[i]);
      before = after;
    }
    finer.points.push_back(line.points.back());
    relax(line = std::move(finer), std::max(tolerance, rough_gain));
  }
}

bool Bender::folds(const Polyline& line) const {
  for (std::size_t i = 0; i < line.zones.size(); ++i) {
    const Vector piece = line.points[i + 1] - line.points[i];
    if (piece.norm() > 0 &&
        rock_.folds(line.points[i] + piece / 2, piece.normalized(), line.zones[i]))
      return true;
  }
  return false;
}

}  // namespace anisotropy::rays
