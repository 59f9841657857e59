#include "rays/stack.hpp"

#include "common/roots.hpp"
#include "rays/wavefront.hpp"

namespace anisotropy::rays {
namespace {

// The two ends count as nodes, with these numbers.
constexpr Index upper_end = -2, lower_end = -3;
// Slownesses at which a folded wavefront's branches are looked for.
constexpr int branch_scan = 48;

// A stretch between two nodes, cut short where the wave turns in it.
struct Stretch {
  Stretch(double height, Level::Square from, Level::Square to) {
    if (to.value < 0) {
      share = from.value / (from.value - to.value);
      to = {0, from.slope + share * (to.slope - from.slope)};
    }
    if (!(height * share > 0)) return;
    const double a = std::sqrt(from.value), b = std::sqrt(to.value);
    if (a + b == 0) {
      offset = infinity;
      return;
    }
    const double inverse = 1 / (a + b), third = height * share / 3 * inverse;
    tau = 2 * third * (from.value + a * b + to.value);
    by_from = third * inverse * (a + 2 * b);
    by_to = third * inverse * (2 * a + b);
    offset = -by_from * from.slope - by_to * to.slope;
  }

  double share = 1, tau = 0, offset = 0;
  double by_from = 0, by_to = 0;  // tau's derivatives by the squares at its two ends
};

}  // namespace

Level::Level(double at, const Moduli& rock, Wave wave)
    : depth(at),
      moduli(rock),
      grazing(1 / std::sqrt(rock[wave == Wave::p    ? 0
                                 : wave == Wave::sv ? 3
                                                    : 4])) {}

Level::Square Level::square(double p, Wave wave) const {
  const double a11 = moduli[0], a33 = moduli[1], a44 = moduli[3];
  // This factor makes the square exactly zero for a level wave.
  const double short_of = (grazing - p) * (grazing + p);
  if (wave == Wave::sh) return {moduli[4] / a44 * short_of, -2 * p * moduli[4] / a44};
  // Past grazing only the sign and the first slope matter.
  const double held = std::min(p, grazing), pp = held * held, left = std::max(short_of, 0.0);
  const double first = wave == Wave::p ? a11 * left : 1 - a11 * pp;
  const double second = wave == Wave::p ? 1 - a44 * pp : a44 * left;
  const double coupling = (moduli[2] + a44) * (moduli[2] + a44);
  const double middle = a33 * first + a44 * second + coupling * pp, lead = a33 * a44;
  const double size = std::sqrt(std::max(middle * middle - 4 * lead * first * second, 1e-300));
  const double root = wave == Wave::p ? -size : size;
  const double value =
      middle * root < 0 ? 2 * first * second / (middle - root) : (middle + root) / (2 * lead);
  const double by_pp =
      ((coupling - a33 * a11 - a44 * a44) * value + a11 * second + a44 * first) / root;
  return {short_of < 0 ? std::abs(by_pp) * short_of : std::max(value, 0.0), 2 * p * by_pp};
}

Stack::Stack(std::span<const double> depths, const Moduli* moduli, Wave kind) : wave(kind) {
  for (const double depth : depths) {
    const Moduli& m = *moduli++;
    levels.emplace_back(depth, m, wave);
    folded = folded || folds_near(m, wave, 0, pi);
    overhangs = overhangs || (wave == Wave::sv && std::pow(m[2] + m[3], 2) >= m[1] * (m[0] - m[3]));
  }
}

Router::End Router::end_at(double depth) const {
  const auto& levels = stack_.levels;
  const auto below = std::upper_bound(levels.begin() + 1, levels.end() - 1, depth,
                                      [](double z, const Level& each) { return z < each.depth; });
  const Level& above = below[-1];
  const double share = (depth - above.depth) / (below->depth - above.depth);
  return {{depth, above.moduli + share * (below->moduli - above.moduli), stack_.wave},
          below - levels.begin() - 1,
          share};
}

const Level& Router::level(Index node) const {
  return node >= 0 ? stack_.levels[node] : (node == upper_end ? upper_ : lower_)->level;
}

// Visits the stretches between the ends, and then those out to the turn, which are crossed twice.
template <class Visit>
void Router::walk(double p, int side, Visit&& visit) const {
  Index from = upper_end;
  Level::Square here = level(from).square(p, stack_.wave);
  const auto step = [&](Index to, int times) {
    const Level::Square there = level(to).square(p, stack_.wave);
    visit(from, to, Stretch(std::abs(level(to).depth - level(from).depth), here, there), times);
    from = to;
    here = there;
  };
  for (Index node = upper_->above + 1; node <= lower_->above; ++node) step(node, 1);
  step(lower_end, 1);
  if (side == 0) return;
  if (side < 0) here = level(from = upper_end).square(p, stack_.wave);
  for (Index node = side > 0 ? lower_->above + 1 : upper_->above;
       here.value > 0 && node >= 0 && node < std::ssize(stack_.levels); node += side) {
    step(node, 2);
  }
}

Router::Leg Router::traced(double p, int side) const {
  Leg sum;
  walk(p, side, [&](Index, Index, const Stretch& part, int times) {
    sum = sum + Leg{times * part.tau, times * part.offset};
  });
  return sum;
}

Router::Leg Router::cell(Index from, Index to, double p) const {
  const Level &a = level(from), &b = level(to);
  const Stretch part(std::abs(b.depth - a.depth), a.square(p, stack_.wave),
                     b.square(p, stack_.wave));
  return {part.tau, part.offset};
}

Router::Leg Router::leg_to(Index node, Index end, int side) {
  const double p = level(node).grazing;
  const Index beside = (end == upper_end ? upper_ : lower_)->above + (side > 0);
  std::vector<Leg>& known = side > 0 ? legs_[node].from_above : legs_[node].from_below;
  if (known.empty()) known.emplace_back();
  while (std::ssize(known) <= std::abs(node - beside)) {
    const Index outer = node - side * std::ssize(known);
    known.push_back(known.back() + cell(outer, outer + side, p));
  }
  return known[std::abs(node - beside)] + cell(end, beside, p);
}

void Router::try_direct(double most, Index fastest, const Leg& grazing, Route& best) const {
  if (grazing.offset <= offset_) best = {most * offset_ + grazing.tau, most, 0, fastest, true};
  const double height = lower_->level.depth - upper_->level.depth;
  if (!(height > 0)) return;
  // In these two angles, one is nearly the other. A fold about the axis sends p the other way.
  const double wanted = std::atan2(offset_, height);
  Leg leg;
  const auto dip = [&](double angle) {
    leg = traced(most * std::sin(angle), 0);
    return std::atan2(leg.offset, height);
  };
  const int count = stack_.folded ? branch_scan : 1;
  Known before = {0, 0};
  for (int i = 1; i <= count; ++i) {
    const double angle = pi / 2 * i / count;
    const Known now = {angle, i == count ? std::atan2(grazing.offset, height) : dip(angle)};
    for (const double way : {1, -1}) {
      const Known a = {before.at, before.value - way * wanted},
                  b = {now.at, now.value - way * wanted};
      if (a.value * b.value > 0) continue;
      const double small = std::sqrt(tolerance_) * height / std::hypot(height, offset_);
      const auto miss = [&](double each) { return dip(each) - way * wanted; };
      const double p = way * most * std::sin(root_between(miss, a, b, small, 1e-9));
      if (p * offset_ + leg.tau < best.time) best = {p * offset_ + leg.tau, p, 0, -1};
    }
    before = now;
  }
}

// A node that is faster than all before it carries a head wave, if the offset is long enough. Where
// the next such node's is too long, a ray turns between the two.
void Router::try_turning(double most, int side, const Leg& grazing, Route& best) {
  struct Bracket {
    Known slow, fast;
    double soonest;
  };
  std::vector<Bracket> brackets;
  Index before = side > 0 ? lower_end : upper_end;
  Leg last = grazing;
  bool joined = level(before).grazing == most;
  const double sought = offset_ * (1 - tolerance_);
  for (Index node = side > 0 ? lower_->above + 1 : upper_->above;
       node >= 0 && node < std::ssize(stack_.levels); before = node, node += side) {
    const double p = level(node).grazing;
    if (!(p < most)) {
      joined = joined && p == most && level(node).depth == level(before).depth;
      continue;
    }
    best.head = best.head && best.creeps != before;
    const Leg leg = leg_to(node, upper_end, side) + leg_to(node, lower_end, side);
    if (leg.offset <= offset_) {
      if (p * offset_ + leg.tau < best.time) best = {p * offset_ + leg.tau, p, side, node, true};
    } else if (level(node).depth != level(before).depth) {
      if (!joined) last = traced(most *= 1 - 1e-14, side);
      if (last.offset < sought && most > p) {
        const double time = most * offset_ + last.tau;
        brackets.push_back({{most, last.offset - offset_},
                            {p, leg.offset - offset_},
                            time - (offset_ - last.offset) * (most - p)});
      }
    }
    // No wave that goes farther out can make up for its intercept.
    if (leg.tau > best.time) break;
    most = p;
    last = leg;
    joined = true;
  }
  for (const auto& [slow, fast, soonest] : brackets) {
    if (soonest > best.time * (1 - tolerance_)) continue;
    const auto miss = [&](double p) { return (last = traced(p, side)).offset - offset_; };
    const double p =
        root_between(miss, slow, fast, tolerance_ * offset_ * slow.at / (slow.at - fast.at),
                     tolerance_ * slow.at);
    if (p * offset_ + last.tau < best.time) best = {p * offset_ + last.tau, p, side, -1};
  }
}

Route Router::earliest(double upper, double lower, double offset) {
  upper_ = end_at(upper);
  lower_ = end_at(lower);
  offset_ = offset;
  Index fastest = lower_->level.grazing < upper_->level.grazing ? lower_end : upper_end;
  for (Index node = upper_->above + 1; node <= lower_->above; ++node) {
    if (level(node).grazing < level(fastest).grazing) fastest = node;
  }
  const double most = level(fastest).grazing;
  const Leg grazing = traced(most, 0);
  Route best;
  try_direct(most, fastest, grazing, best);
  for (const int side : {1, -1}) try_turning(most, side, grazing, best);
  return best;
}

std::pair<double, double> Router::end_slownesses(const Route& route) const {
  const auto across = [&](Index end) {
    return std::sqrt(std::max(level(end).square(std::abs(route.p), stack_.wave).value, 0.0));
  };
  return {route.side < 0 ? -across(upper_end) : across(upper_end),
          route.side > 0 ? -across(lower_end) : across(lower_end)};
}

std::vector<Vector> Router::path(const Route& route) const {
  std::vector<Vector> between, beyond;
  const double way = route.p < 0 ? -1 : 1;
  double left = offset_;
  std::size_t creep = 0;
  walk(std::abs(route.p), route.side, [&](Index from, Index to, const Stretch& part, int times) {
    const double run = std::isfinite(part.offset) ? way * part.offset : 0;
    (times == 1 ? between : beyond)
        .emplace_back(run, 0, part.share * (level(to).depth - level(from).depth));
    left -= times * run;
    if (to == route.creeps) creep = between.size();
  });
  const Vector level_run(left, 0, 0);
  std::vector<Vector> steps = beyond;
  steps.push_back(level_run);
  for (auto each = beyond.rbegin(); each != beyond.rend(); ++each)
    steps.emplace_back(each->x(), 0, -each->z());
  const std::size_t at = route.side > 0 ? between.size() : route.side < 0 ? 0 : creep;
  between.insert(between.begin() + static_cast<Index>(at), steps.begin(), steps.end());
  std::vector<Vector> points = {{0, 0, upper_->level.depth}};
  for (const Vector& step : between) points.push_back(points.back() + step);
  return points;
}

void Router::add_changes(const Route& route, const Moduli* changes, double* by_node) const {
  const double p = std::abs(route.p), way = route.p < 0 ? -1 : 1;
  // The weight is the time's derivative by G, which a change in the moduli must not move from 1.
  const auto add = [&](Index node, auto&& weight) {
    const Level& here = level(node);
    const Eikonal g(here.moduli, p * p, std::max(here.square(p, stack_.wave).value, 0.0),
                    stack_.wave);
    const double by_g = weight(g);
    if (node >= 0) {
      by_node[node] += by_g * g.change(changes[node]);
      return;
    }
    const End& end = node == upper_end ? *upper_ : *lower_;
    by_node[end.above] += by_g * (1 - end.share) * g.change(changes[end.above]);
    by_node[end.above + 1] += by_g * end.share * g.change(changes[end.above + 1]);
  };
  double left = offset_;
  walk(p, route.side, [&](Index from, Index to, const Stretch& part, int times) {
    if (!std::isfinite(part.offset)) return;
    const double by_from = part.by_from + (1 - part.share) * part.by_to,
                 by_to = part.share * part.by_to;
    add(from, [&](const Eikonal& g) { return -times * by_from / g.by_along; });
    add(to, [&](const Eikonal& g) { return -times * by_to / g.by_along; });
    left -= times * way * part.offset;
  });
  if (route.creeps != -1)
    add(route.creeps, [&](const Eikonal& g) { return -left / (2 * p * g.by_across); });
}

}  // namespace anisotropy::rays
