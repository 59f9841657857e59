#include "rays/batch.hpp"

#include <algorithm>

namespace anisotropy::rays {
namespace {

std::vector<std::vector<Pass>> hits_of(Shooter& shooter, std::span<const Target> targets,
                                       const Search& search, Index pair) {
  if (search.hints.empty()) {
    return search.fan.empty() ? hits_in_plane(shooter, targets, angles_round(search.plane_rays))
                              : hits_in_space(shooter, targets, search.fan, search.triangles);
  }
  const Vector hint = search.hints[pair].normalized();
  Shooter careful = shooter.scaled(1e-3);
  return search.fan.empty() ? hits_in_plane(careful, targets, angles_about(hint))
                            : hits_in_space(careful, targets, {&hint, 1}, {});
}

}  // namespace

void two_point(const Tracing& tracing, const Pairs& pairs, const Search& search,
               const Arrivals& out, const Execution& execution) {
  parallel(std::ssize(pairs.bounds) - 1, 1, execution, [&](Worker& worker) {
    for (Index group; worker.next(group);) {
      const Index first = pairs.bounds[group];
      std::vector<Target> targets;
      for (Index i = first; i < pairs.bounds[group + 1]; ++i)
        targets.emplace_back(pairs.from[first], pairs.to[i]);
      Shooter shooter(tracing, pairs.from[first], search.slowest, worker);
      auto found = hits_of(shooter, targets, search, first);
      for (Index pair = first; auto& hits : found) {
        std::erase_if(hits, [&](const Pass& pass) { return pass.turns > search.most_turns; });
        std::sort(hits.begin(), hits.end(),
                  [](const Pass& a, const Pass& b) { return a.time < b.time; });
        // With no hit, a nearest miss that had left the grid means that the ray needs more room.
        // If the earliest ray leaves the grid, a later one must not pass for the first arrival.
        const Status status =
            hits.empty() ? (targets[pair - first].nearest_left ? Status::left_grid : Status::shadow)
            : hits[0].left ? Status::left_grid
                           : Status::ok;
        std::erase_if(hits, [&](const Pass& pass) { return pass.left || status != Status::ok; });
        out.status[pair] = static_cast<std::uint8_t>(status);
        out.count[pair] = std::ssize(hits);
        for (Index i = 0; i < std::min(out.branches, std::ssize(hits)); ++i) {
          const Index at = pair * out.branches + i;
          out.time[at] = hits[i].time;
          out.drift[at] = hits[i].drift;
          out.turns[at] = hits[i].turns;
          out.start[at] = hits[i].start;
          out.end[at] = hits[i].end;
        }
        ++pair;
      }
    }
  });
}

void paths(const Tracing& tracing, std::span<const Vector> starts, const Vector* directions,
           const double* durations, const Paths& out, const Execution& execution) {
  parallel(std::ssize(starts), 4, execution, [&](Worker& worker) {
    for (Index item; worker.next(item);) {
      const double duration = durations[item];
      if (!(duration > 0) || !starts[item].allFinite() || !(directions[item].norm() > 0)) continue;
      const double speed = Ray(tracing, starts[item], directions[item], 0, 1).velocity().norm();
      Ray ray(tracing, starts[item], directions[item], duration, speed * duration);
      for (Index sample = 0; sample < out.samples; ++sample) {
        const double time =
            duration * (static_cast<double>(sample) / static_cast<double>(out.samples - 1));
        while (ray.clock() < time && ray.advance()) continue;
        if (ray.clock() < time) break;
        const State state =
            sample ? ray.within(1 - (ray.clock() - time) / ray.last_step()) : ray.state();
        if (!ray.holds(position(state))) break;
        const Index at = item * out.samples + sample;
        out.position[at] = position(state);
        out.slowness[at] = slowness(state);
        out.by_moduli[at] = ray.local(state).by_moduli;
        out.drift[item] = ray.drift;
      }
    }
  });
}

}  // namespace anisotropy::rays
