#include "splitting/batch.hpp"

#include <algorithm>
#include <cmath>

#include "splitting/grid.hpp"
#include "splitting/intensity.hpp"
#include "splitting/record.hpp"
#include "splitting/refinement.hpp"
#include "splitting/uncertainty.hpp"

namespace anisotropy::splitting {
namespace {

// Interpolation and convergence are not trusted below these, in radians and samples.
constexpr double least_angle_error = 1e-5, least_lag_error = 1e-3;

// One thread's working memory.
struct Bench {
  Bench(const Search& search, Worker& thread)
      : record(search.north, search.east, search.lags),
        grid(search.angles, search.angle_step * degree),
        worker(thread) {}

  Status open(Index row, const Windows& windows) {
    const Index edges[] = {static_cast<Index>(windows.begin[row]),
                           static_cast<Index>(windows.end[row])};
    const Status status = record.read(row, edges, worker);
    return status != Status::ok || record.moments(0, 1, moments) ? status : Status::dead_channel;
  }

  Window window(Index first, Index last) const {
    return {record.north(first), record.east(first), record.samples(first, last), record.lags()};
  }

  Fit refine(Index first, Index last, const Node& node, double polarization) {
    return refinement.refine(window(first, last), moments, node, polarization);
  }

  Record record;
  Grid grid;
  Worker& worker;
  Moments moments;
  Refinement refinement;
  Fourier fourier;
};

// The minor and major variances are the first and last residual series.
double rectilinearity(const Fit& fit) {
  const double mean = (fit.products(0, 0) + fit.products(3, 3)) / 2;
  const double radius = std::hypot(mean - fit.products(0, 0), fit.products(0, 3));
  return std::min(2 * radius / (mean + radius), 1.0);
}

void measure_one(Bench& bench, double polarization, const Measurements& out, Index row) {
  const Node node = bench.grid.least_misfit(bench.moments, polarization, bench.worker);
  const Node match = bench.grid.greatest_correlation(bench.moments, bench.worker);
  const Fit fit = bench.refine(0, 1, node, polarization);
  const Index count = bench.record.samples(0, 1);
  Uncertainty errors = uncertainty(fit, bench.refinement.residuals(), count, bench.fourier);
  const simd::Harmonic& unsplit = bench.moments[0].fast;
  const double least = std::max(node.value * (1 + 1e-12), 1e-14 * unsplit.mean);
  const Region region = bench.grid.region(
      bench.moments, polarization, least * f_test_factor(errors.degrees_of_freedom), bench.worker);

  if (errors.rough) {
    // A ripple's own curvature says nothing: any node within the ripples' height could be the best.
    const double height = least * (1 + 3 / std::sqrt(errors.degrees_of_freedom));
    const Region ripples = bench.grid.region(bench.moments, polarization, height, bench.worker);
    errors.angle =
        std::hypot(errors.angle, std::max(ripples.angle_width - bench.grid.step(), 0.0) / 4);
    errors.lag = std::hypot(errors.lag, (ripples.lag_width - 1) / 3);
  }
  out.f_test_fast_error[row] = region.angle_width / 4 / degree;
  out.f_test_lag_error[row] = region.lag_width / 4;
  out.parted[row] = region.parted;
  // Two errors that span the whole grid already say that nothing is known.
  const double lags = static_cast<double>(bench.record.lags());
  const bool rounded = std::isfinite(errors.angle + errors.lag);
  out.fast_error[row] = rounded ? std::clamp(errors.angle, least_angle_error, pi / 4) / degree
                                : out.f_test_fast_error[row];
  out.lag_error[row] =
      rounded ? std::clamp(errors.lag, least_lag_error, lags / 2) : out.f_test_lag_error[row];
  out.fast[row] = fit.point[0] / degree;
  out.lag[row] = fit.point[1];
  out.node_fast[row] = node.angle / degree;
  out.node_lag[row] = static_cast<double>(node.lag);
  out.correlation_fast[row] = match.angle / degree;
  out.correlation_lag[row] = static_cast<double>(match.lag);
  out.correlation[row] = match.value;
  out.polarization[row] = (fit.point[0] + fit.point[2]) / degree;
  out.rectilinearity[row] = rectilinearity(fit);
  const double radius = std::hypot(unsplit.cosine, unsplit.sine);
  out.unsplit_rectilinearity[row] = std::min(2 * radius / (unsplit.mean + radius), 1.0);
  const double noise = std::sqrt(std::max(fit.misfit(), 0.0) / static_cast<double>(count - 1));
  out.snr[row] = errors.peak / std::max(noise, 1e-8 * errors.peak);
  out.period[row] = errors.period;
  out.degrees_of_freedom[row] = errors.degrees_of_freedom;
  if (std::isnan(polarization)) return;
  const Intensity strength =
      intensity(bench.window(0, 1), polarization, bench.refinement.residuals(), bench.fourier);
  out.intensity[row] = strength.value;
  out.intensity_error[row] = strength.error;
}

}  // namespace

void measure(const Search& search, const Windows& windows, const Measurements& out,
             const Execution& execution) {
  parallel(search.north.count(), 4, execution, [&](Worker& worker) {
    Bench bench(search, worker);
    for (Index row; worker.next(row);) {
      const Status status = bench.open(row, windows);
      out.status[row] = static_cast<std::uint8_t>(status);
      if (status == Status::ok) measure_one(bench, windows.polarization[row] * degree, out, row);
    }
  });
}

void surfaces(const Search& search, const Windows& windows, const Surfaces& out,
              const Execution& execution) {
  const Index nodes = search.lags * search.angles;
  parallel(search.north.count(), 1, execution, [&](Worker& worker) {
    Bench bench(search, worker);
    for (Index row; worker.next(row);) {
      const Status status = bench.open(row, windows);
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

void trials(const Search& search, const std::vector<Index>& starts, const std::vector<Index>& ends,
            Index shortest, const Trials& out, const Execution& execution) {
  std::vector<Index> edges = starts;
  edges.insert(edges.end(), ends.begin(), ends.end());
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  const auto edge = [&](Index sample) {
    return std::lower_bound(edges.begin(), edges.end(), sample) - edges.begin();
  };
  const Index count = std::ssize(starts) * std::ssize(ends);
  parallel(search.north.count(), 1, execution, [&](Worker& worker) {
    Bench bench(search, worker);
    for (Index row; worker.next(row);) {
      const Status status = bench.record.read(row, edges, worker);
      out.status[row] = static_cast<std::uint8_t>(status);
      for (Index trial = 0; trial < count && status == Status::ok; ++trial) {
        const Index start = starts[trial / std::ssize(ends)], end = ends[trial % std::ssize(ends)];
        if (end - start < shortest) continue;
        if (!bench.record.moments(edge(start), edge(end), bench.moments)) continue;
        const Node node = bench.grid.least_misfit(bench.moments, not_a_number, worker);
        const Fit fit = bench.refine(edge(start), edge(end), node, not_a_number);
        out.fast[row * count + trial] = fit.point[0] / degree;
        out.lag[row * count + trial] = fit.point[1];
        out.rectilinearity[row * count + trial] = rectilinearity(fit);
      }
    }
  });
}

}  // namespace anisotropy::splitting
