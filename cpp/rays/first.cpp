#include "rays/first.hpp"

#include "rays/bending.hpp"
#include "rays/wavefront.hpp"

namespace anisotropy::rays {
namespace {

// Shares of the time: what a final bending may leave, in a grid and in beds, whose times a fit
// differences; and how far behind the best a roughly bent path may be and still win.
constexpr double grid_gain = 1e-5, graded_bed_gain = 1e-8, bed_gain = 1e-11, contender = 3e-3;
constexpr Index fewest_pieces = 6, most_pieces = 5000;

void keep_path(const Firsts& out, Index pair, std::span<const Vector> points) {
  if (out.samples) std::ranges::copy(evenly(points, out.samples), out.path + pair * out.samples);
}

// Changes between going down and going up, leaving out those too small to see.
int turns_of(std::span<const Vector> points) {
  const double small = 1e-3 * (points.back() - points.front()).norm();
  int turns = 0, way = 0;
  double farthest = points.front().z();
  for (const Vector& point : points) {
    const double move = point.z() - farthest;
    if (move * way > 0) farthest = point.z();
    if (move * way > 0 || std::abs(move) < small) continue;
    turns += way != 0;
    way = move > 0 ? 1 : -1;
    farthest = point.z();
  }
  return turns;
}

bool run_together(const Polyline& a, const Polyline& b, double distance) {
  constexpr Index checked = 9;
  const auto first = evenly(a.points, checked), second = evenly(b.points, checked);
  return std::ranges::equal(
      first, second, [&](const Vector& x, const Vector& y) { return (x - y).norm() < distance; });
}

// Bends every line roughly, and those that may be the earliest in full. Lines that come within
// `distance` of each other all along are one.
void keep_earliest(Bender& bender, std::vector<Polyline>& lines, double distance, double gain,
                   const Firsts& out, Index pair) {
  for (Polyline& line : lines) bender.relax(line, rough_gain);
  std::erase_if(lines, [](const Polyline& line) { return !(line.time < infinity); });
  if (lines.empty()) return;
  std::ranges::sort(lines, {}, &Polyline::time);
  const Polyline* best = nullptr;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (best && line->time - 3 * line->excess > (1 + contender) * best->smooth_time()) continue;
    if (std::any_of(lines.begin(), line,
                    [&](const Polyline& other) { return run_together(*line, other, distance); }))
      continue;
    bender.refine(*line, gain);
    if (!best || line->smooth_time() < best->smooth_time()) best = &*line;
  }
  if (bender.folds(*best)) return;
  out.time[pair] = best->smooth_time();
  out.turns[pair] = turns_of(best->points);
  out.start[pair] = best->start;
  out.end[pair] = best->end;
  out.pressed[pair] = best->pressed;
  keep_path(out, pair, best->points);
}

Index bed_at(std::span<const Bed> beds, double depth) {
  Index bed = 0;
  while (bed + 1 < std::ssize(beds) && depth >= beds[bed].bottom) ++bed;
  return bed;
}

// A first guess at the path that goes from bed to bed as far as `turn`, and then to the receiver's.
Polyline by_way_of(std::span<const Bed> beds, const Vector& from, const Vector& to, Index turn) {
  // An end on an interface belongs to the bed that the path takes.
  const auto bed_of = [&](const Vector& end) {
    const Index bed = bed_at(beds, end.z());
    return turn < bed && end.z() == beds[bed].top ? bed - 1 : bed;
  };
  std::vector<Index> zones = {bed_of(from)};
  std::vector<double> depths = {from.z()};
  std::size_t longest = 0;
  for (const Index goal : {turn, bed_of(to)}) {
    while (zones.back() != goal) {
      const Index zone = zones.back();
      depths.push_back(goal > zone ? beds[zone].bottom : beds[zone].top);
      zones.push_back(goal > zone ? zone + 1 : zone - 1);
    }
    if (goal == turn && longest == 0) longest = zones.size() - 1;
  }
  depths.push_back(to.z());
  // Half of the offset is covered in the farthest bed, and the rest in proportion to depth.
  double height = 1e-300, covered = 0;
  for (std::size_t i = 0; i < zones.size(); ++i) height += std::abs(depths[i + 1] - depths[i]);
  Polyline line;
  line.points = {from};
  for (std::size_t i = 0; i < zones.size(); ++i) {
    covered += std::abs(depths[i + 1] - depths[i]) / height / 2 + (i == longest ? 0.5 : 0);
    const Vector start = line.points.back();
    Vector end = i + 1 == zones.size() ? to : Vector(from + covered * (to - from));
    end.z() = depths[i + 1];
    const Index pieces = beds[zones[i]].growth == 0 ? 1 : fewest_pieces;
    for (Index k = pieces - 1; k >= 0; --k) {
      line.points.push_back(end +
                            (start - end) * static_cast<double>(k) / static_cast<double>(pieces));
      line.zones.push_back(zones[i]);
    }
  }
  return line;
}

Polyline through(std::vector<Vector> way, double cell, bool section) {
  std::vector<double> reached = {0};
  for (std::size_t i = 1; i < way.size(); ++i) {
    const Vector piece = way[i] - way[i - 1];
    reached.push_back(reached.back() + (section ? std::hypot(piece.x(), piece.z()) : piece.norm()));
  }
  for (std::size_t i = 1; section && i + 1 < way.size(); ++i)
    way[i].y() = std::lerp(way.front().y(), way.back().y(), reached[i] / reached.back());
  const double pieces = std::clamp<double>(reached.back() / (2 * cell), fewest_pieces, most_pieces);
  Polyline line;
  line.points = evenly(way, static_cast<Index>(pieces) + 1);
  line.zones.assign(line.points.size() - 1, 0);
  return line;
}

}  // namespace

void first_in_rock(const Moduli& moduli, const Vector& axis, Wave wave, const Pairs& pairs,
                   const Firsts& out, const Execution& execution) {
  const Wavefront front(moduli, axis, wave);
  parallel(pairs.bounds.back(), 1024, execution, [&](Worker& worker) {
    for (Index pair; worker.next(pair);) {
      const Vector line = pairs.to[pair] - pairs.from[pair];
      out.start[pair] = out.end[pair] = front.earliest(line.normalized());
      out.time[pair] = out.start[pair].dot(line);
      out.turns[pair] = 0;
      keep_path(out, pair, std::array{pairs.from[pair], pairs.to[pair]});
    }
  });
}

void first_in_stack(const Stack& stack, double tolerance, const Pairs& pairs, const Firsts& out,
                    const NodeChanges& by_node, const Execution& execution) {
  if (stack.overhangs) return;
  parallel(pairs.bounds.back(), 32, execution, [&](Worker& worker) {
    Router router(stack, tolerance);
    for (Index pair; worker.next(pair);) {
      const bool rising = pairs.to[pair].z() < pairs.from[pair].z();
      const Vector &upper = (rising ? pairs.to : pairs.from)[pair],
                   &lower = (rising ? pairs.from : pairs.to)[pair];
      const Vector level(lower.x() - upper.x(), lower.y() - upper.y(), 0);
      const Vector ahead = level.norm() > 0 ? level.normalized() : Vector::UnitX();
      const Route route = router.earliest(upper.z(), lower.z(), level.norm());
      if (!(route.time < infinity)) continue;
      const auto [at_upper, at_lower] = router.end_slownesses(route);
      const Vector first = route.p * ahead + Vector(0, 0, at_upper),
                   last = route.p * ahead + Vector(0, 0, at_lower);
      out.time[pair] = route.time;
      out.turns[pair] = route.side != 0;
      out.pressed[pair] = route.head;
      out.start[pair] = rising ? Vector(-last) : first;
      out.end[pair] = rising ? Vector(-first) : last;
      if (by_node.times)
        router.add_changes(route, by_node.changes, by_node.times + pair * std::ssize(stack.levels));
      if (!out.samples) continue;
      std::vector<Vector> points = router.path(route);
      for (Vector& point : points)
        point = Vector(upper.x(), upper.y(), point.z()) + point.x() * ahead;
      if (rising) std::ranges::reverse(points);
      keep_path(out, pair, points);
    }
  });
}

void first_in_beds(std::span<const Bed> beds, Wave wave, const Pairs& pairs, const Firsts& out,
                   const Execution& execution) {
  const BedRock rock(beds, wave);
  const bool graded = std::ranges::any_of(beds, [](const Bed& bed) { return bed.growth != 0; });
  parallel(pairs.bounds.back(), 4, execution, [&](Worker& worker) {
    Bender bender(rock, worker);
    for (Index pair; worker.next(pair);) {
      const Vector &from = pairs.from[pair], &to = pairs.to[pair];
      const Index first = bed_at(beds, from.z()), last = bed_at(beds, to.z());
      std::vector<Polyline> lines;
      for (Index turn = 0; turn < std::ssize(beds); ++turn) {
        // Paths that turn in no bed are one family, unless a gradient can bend them back.
        const bool passed = (turn - first) * (turn - last) <= 0;
        if (!passed || turn == first || turn == last || beds[turn].growth != 0)
          lines.push_back(by_way_of(beds, from, to, turn));
      }
      keep_earliest(bender, lines, 0, graded ? graded_bed_gain : bed_gain, out, pair);
      out.pressed[pair] = false;
    }
  });
}

void first_in_grid(const GridRock& rock, const Lattice& lattice, const Pairs& pairs,
                   const Firsts& out, const Execution& execution) {
  const Graph graph(rock, lattice, execution);
  const bool section = lattice.counts[1] == 1;
  parallel(std::ssize(pairs.bounds) - 1, 1, execution, [&](Worker& worker) {
    Sweep sweep(graph, worker);
    Bender bender(rock, worker);
    for (Index group; worker.next(group);) {
      const Vector& from = pairs.from[pairs.bounds[group]];
      sweep.from(from);
      for (Index pair = pairs.bounds[group]; pair < pairs.bounds[group + 1]; ++pair) {
        std::vector<Polyline> lines;
        for (auto& way : sweep.ways_to(pairs.to[pair]))
          lines.push_back(through(std::move(way), graph.cell_size(), section));
        keep_earliest(bender, lines, lattice.spacing.minCoeff() / 2, grid_gain, out, pair);
      }
    }
  });
}

}  // namespace anisotropy::rays
