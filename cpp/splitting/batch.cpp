#include "splitting/batch.hpp"

#include <algorithm>
#include <cmath>

#include "splitting/clusters.hpp"

namespace anisotropy::splitting {
namespace {

// Trials are one answer if they are, on average, this close: in angle, and as a share of the
// largest delay.
constexpr double cluster_angle = 15 * degree, cluster_delay = 0.1;
// A second cluster is a rival if it holds this share of the trials.
constexpr double least_rival_share = 0.1;

// A `begin` below zero stands for a window that is not known.
void measure_window(Bench& bench, const Search& search, Index row, Index begin, Index end,
                    const Acceptance& rule, double polarization, Measurement& out) {
  if (out.status == Status::ok) {
    out.status = bench.open(search.north, search.east, row, search.lags, begin, end);
  }
  if (out.status == Status::ok) bench.measure(search.rate, rule, polarization, std::nullopt, out);
  out.max_delay = static_cast<double>(search.lags - 1) / search.rate;
  if (begin < 0) return;
  out.window_start = static_cast<double>(begin) / search.rate;
  out.window_end = static_cast<double>(end) / search.rate;
}

struct Trial {
  Index number;
  double fast, delay;
};

// Describes the best cluster and its rival. Gives the number of the trial at its centre.
Index describe_clusters(const std::vector<Trial>& trials, const Clusters& clusters,
                        const std::vector<Index>& labels, WindowMeasurement& out) {
  const Trial& centre = trials[clusters.centre(0)];
  double members = 0, rivals = 0, turns = 0, delays = 0;
  for (Index i = 0; i < std::ssize(trials); ++i) {
    rivals += labels[i] == 1;
    if (labels[i] != 0) continue;
    members += 1;
    turns += std::pow(wrap_axial(trials[i].fast - centre.fast), 2);
    delays += std::pow(trials[i].delay - centre.delay, 2);
  }
  const double count = static_cast<double>(trials.size());
  out.stability = members / count;
  out.fast_spread = std::sqrt(turns / members);
  out.delay_spread = std::sqrt(delays / members);
  out.rival_share = 0;
  if (rivals / count >= least_rival_share) {
    const Trial& rival = trials[clusters.centre(1)];
    out.rival_share = rivals / count;
    out.rival_fast = rival.fast;
    out.rival_delay = rival.delay;
  }
  return centre.number;
}

// On a circle of doubled angles, -89 and 89 degrees are neighbours.
Clusters::Item item_of(const Fit& fit, Index lags) {
  const double longest = static_cast<double>(lags - 1), radius = 1 / (2 * cluster_angle);
  const double angle = fit.point[0], lag = fit.point[1];
  // An answer pressed against the largest delay is stable only because the grid ends there.
  return {{radius * std::cos(2 * angle), radius * std::sin(2 * angle),
           lag / std::max(cluster_delay * longest, 1.0)},
          fit.rectilinearity * (lag > longest - 0.5 ? 0.5 : 1)};
}

}  // namespace

void measure(const Search& search, const Windows& windows, const Acceptance& rule,
             const Keep<Measurement>& keep, const Execution& execution) {
  parallel(search.north.count(), 4, execution, [&](Worker& worker) {
    Bench bench(search.angles, search.angle_step, worker);
    for (Index row; worker.next(row);) {
      Measurement out;
      measure_window(bench, search, row, windows.begin[row], windows.end[row], rule,
                     windows.polarization[row] * degree, out);
      keep(row, out);
    }
  });
}

void surfaces(const Search& search, const Windows& windows, const Surfaces& out,
              const Execution& execution) {
  const Index nodes = search.lags * search.angles;
  parallel(search.north.count(), 1, execution, [&](Worker& worker) {
    Bench bench(search.angles, search.angle_step, worker);
    for (Index row; worker.next(row);) {
      const Status status = bench.open(search.north, search.east, row, search.lags,
                                       windows.begin[row], windows.end[row]);
      out.status[row] = static_cast<std::uint8_t>(status);
      if (status != Status::ok) {
        for (double* surface : {out.eigenvalue, out.correlation, out.transverse}) {
          if (surface) std::fill_n(surface + row * nodes, nodes, not_a_number);
        }
        out.variance[row] = not_a_number;
        continue;
      }
      const double square = bench.record.unit() * bench.record.unit();
      out.variance[row] = 2 * bench.moments[0].fast.mean * square;
      for (Index lag = 0; lag < search.lags; ++lag) {
        const auto keep = [&](const double* values, double scale, double* surface) {
          double* to = surface + row * nodes + lag * search.angles;
          for (Index i = 0; i < search.angles; ++i) to[i] = values[i] * scale;
        };
        const auto& moments = bench.moments[lag];
        keep(bench.grid.misfit_row(moments, not_a_number), square, out.eigenvalue);
        keep(bench.grid.correlation_row(moments), 1, out.correlation);
        if (!out.transverse) continue;
        const double polarization = windows.polarization[row] * degree;
        keep(bench.grid.misfit_row(moments, polarization),
             std::isnan(polarization) ? not_a_number : square, out.transverse);
      }
    }
  });
}

void measure_windows(const Search& search, const std::vector<Index>& starts,
                     const std::vector<Index>& ends, Index shortest, const Acceptance& rule,
                     const Trials& table, const Keep<WindowMeasurement>& keep,
                     const Execution& execution) {
  std::vector<Index> edges = starts;
  edges.insert(edges.end(), ends.begin(), ends.end());
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  const auto edge = [&](Index sample) {
    return std::lower_bound(edges.begin(), edges.end(), sample) - edges.begin();
  };
  const Index width = std::ssize(ends), count = std::ssize(starts) * width;
  parallel(search.north.count(), 1, execution, [&](Worker& worker) {
    Bench bench(search.angles, search.angle_step, worker);
    Clusters clusters;
    std::vector<Trial> trials;
    std::vector<Clusters::Item> items;
    for (Index row; worker.next(row);) {
      WindowMeasurement out;
      out.status = bench.record.read(search.north, search.east, row, search.lags, edges, worker);
      trials.clear();
      items.clear();
      for (Index i = 0; i < count && out.status == Status::ok; ++i) {
        const Index start = starts[i / width], end = ends[i % width];
        const Index first = edge(start), last = edge(end);
        if (end - start < shortest || !bench.record.moments(first, last, bench.moments)) continue;
        const Node node = bench.grid.least_misfit(bench.moments, not_a_number, worker);
        const Fit fit =
            Refinement(bench.record, first, last, bench.moments, node).minimum(not_a_number);
        trials.push_back({i, wrap_axial(fit.point[0] / degree), fit.point[1] / search.rate});
        items.push_back(item_of(fit, search.lags));
        table.fast[row * count + i] = trials.back().fast;
        table.delay[row * count + i] = trials.back().delay;
        table.rectilinearity[row * count + i] = fit.rectilinearity;
      }
      Index begin = -1, end = -1;
      if (!trials.empty()) {
        const std::vector<Index>& labels = clusters.find(items, worker);
        for (Index i = 0; i < std::ssize(trials); ++i) {
          table.cluster[row * count + trials[i].number] = static_cast<std::int16_t>(labels[i]);
        }
        const Index chosen = describe_clusters(trials, clusters, labels, out);
        begin = starts[chosen / width];
        end = ends[chosen % width];
      } else if (out.status == Status::ok) {
        out.status = Status::dead_channel;
      }
      measure_window(bench, search, row, begin, end, rule, not_a_number, out);
      keep(row, out);
    }
  });
}

}  // namespace anisotropy::splitting
