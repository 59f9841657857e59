#include "splitting/record.hpp"

#include <algorithm>
#include <cmath>

#include "simd/series.hpp"

namespace anisotropy::splitting {
namespace {

// Zeros after the samples, for loops that read whole registers.
constexpr Index padding = 2 * simd::widest + simd::taps;
// Samples summed between looks for an interrupt.
constexpr Index stretch = 2048;

}  // namespace

Status Record::read(const Rows& north, const Rows& east, Index row, Index lags,
                    std::span<const Index> edges, Worker& worker) {
  lags_ = lags;
  padded_lags_ = round_up(lags, simd::widest);
  const Index begin = edges.front(), window = edges.back() - begin, span = window + lags_ - 1;
  if (begin < 0 || window < 2 || begin + span > north.length()) return Status::outside_record;
  edges_.assign(edges.begin(), edges.end());
  for (Index& edge : edges_) edge -= begin;
  for (Buffer* buffer : {&north_, &east_, &sum_, &difference_}) {
    buffer->resize(span + padding);
    std::fill(buffer->begin() + span, buffer->end(), 0.0);
  }
  north.read(row, begin, span, north_.data());
  east.read(row, begin, span, east_.data());
  const Status status = normalize(window, span);
  if (status == Status::ok) accumulate(worker);
  return status;
}

Status Record::normalize(Index window, Index span) {
  const auto& loops = simd::series_loops();
  double mean[2], peak = 0;
  bool flat = false;
  for (int i = 0; i < 2; ++i) {
    const double* series = (i ? east_ : north_).data();
    const auto inside = loops.extent(series, window);
    const auto after = loops.extent(series + window - 1, span - window + 1);
    if (!std::isfinite(inside.sum + after.sum)) return Status::not_finite;
    flat = flat || inside.low == inside.high;
    mean[i] = inside.sum / static_cast<double>(window);
    peak = std::max(peak, std::max(inside.high, after.high) - std::min(inside.low, after.low));
  }
  if (!std::isfinite(peak)) return Status::not_finite;
  if (flat || !std::isnormal(peak)) return Status::dead_channel;
  // A power of two changes no digit, and keeps fourth powers in range for any unit.
  unit_ = std::ldexp(1.0, std::ilogb(peak));
  loops.normalize(north_.data(), span, mean[0], 1 / unit_);
  loops.normalize(east_.data(), span, mean[1], 1 / unit_);
  loops.combine(east_.data(), 1, north_.data(), span, sum_.data());
  loops.combine(east_.data(), -1, north_.data(), span, difference_.data());
  return Status::ok;
}

void Record::accumulate(Worker& worker) {
  const auto& loops = simd::series_loops();
  const Index count = static_cast<Index>(edges_.size()), block = 3 * padded_lags_;
  const double *n = north_.data(), *e = east_.data();
  products_.assign(count * block, 0.0);
  traces_.assign(count * simd::widest, 0.0);
  powers_.resize(count * lags_);
  Powers total;
  for (Index edge = 0; edge < count; ++edge) {
    double* products = products_.data() + edge * block;
    double* traces = traces_.data() + edge * simd::widest;
    if (edge > 0) {
      std::copy_n(products - block, block, products);
      std::copy_n(traces - simd::widest, simd::widest, traces);
    }
    for (Index t = edge ? edges_[edge - 1] : 0; t < edges_[edge]; t += stretch) {
      const Index size = std::min(stretch, edges_[edge] - t);
      // The cross term needs north-north and east-east only as a difference: three sums, not four.
      loops.correlate(n + t, e + t, size, lags_, products);
      loops.correlate(e + t, n + t, size, lags_, products + padded_lags_);
      loops.correlate(&sum_[t], &difference_[t], size, lags_, products + 2 * padded_lags_);
      loops.correlate(n + t, n + t, size, simd::widest, traces);
      loops.correlate(e + t, e + t, size, simd::widest, traces);
      total.n += loops.extent(n + t, size).sum;
      total.e += loops.extent(e + t, size).sum;
      total.nn += loops.dot(n + t, n + t, size);
      total.ne += loops.dot(n + t, e + t, size);
      total.ee += loops.dot(e + t, e + t, size);
      worker.check();
    }
    Powers running = total;
    for (Index lag = 0; lag < lags_; ++lag) {
      powers_[edge * lags_ + lag] = running;
      const double x = n[edges_[edge] + lag], y = e[edges_[edge] + lag];
      running = {running.n + x, running.e + y, running.nn + x * x, running.ne + x * y,
                 running.ee + y * y};
    }
  }
}

bool Record::moments(Index first_edge, Index last_edge, std::vector<simd::LagMoments>& out) const {
  const double count = static_cast<double>(samples(first_edge, last_edge));
  const double inverse = 1 / count, half = 0.5 / (count - 1);
  const double* from = products_.data() + first_edge * 3 * padded_lags_;
  const double* to = products_.data() + last_edge * 3 * padded_lags_;
  const auto centred = [&](Index lag) {
    const Powers &a = powers_[first_edge * lags_ + lag], &b = powers_[last_edge * lags_ + lag];
    const double n = b.n - a.n, e = b.e - a.e;
    return Powers{n, e, b.nn - a.nn - n * n * inverse, b.ne - a.ne - n * e * inverse,
                  b.ee - a.ee - e * e * inverse};
  };
  const Powers early = centred(0), &whole = powers_[last_edge * lags_];
  if (early.nn <= 1e-13 * whole.nn || early.ee <= 1e-13 * whole.ee) return false;
  const simd::Harmonic fast = {half * (early.nn + early.ee), half * (early.nn - early.ee),
                               2 * half * early.ne};
  out.resize(lags_);
  for (Index lag = 0; lag < lags_; ++lag) {
    const Powers late = centred(lag);
    const auto product = [&](Index which, double means) {
      return to[which * padded_lags_ + lag] - from[which * padded_lags_ + lag] - means * inverse;
    };
    const double ne = product(0, early.n * late.e), en = product(1, early.e * late.n);
    const double mixed = product(2, (early.n + early.e) * (late.e - late.n));
    out[lag] = {fast,
                {half * (late.nn + late.ee), half * (late.ee - late.nn), -2 * half * late.ne},
                {half * (ne - en), half * (ne + en), half * (mixed - ne + en)}};
  }
  return true;
}

// Adds the running sums, up to an edge and a tap, of each tap's products with the later ones.
void Record::add_slow_sums(Index edge, Index first_tap, double sign, TapMoments& sums) const {
  const auto correlate = simd::series_loops().correlate;
  const double *n = north(edge), *e = east(edge);
  double nn[simd::widest] = {}, ee[simd::widest] = {}, mixed[simd::widest] = {};
  correlate(n, n, first_tap, simd::widest, nn);
  correlate(e, e, first_tap, simd::widest, ee);
  correlate(n, e, first_tap, simd::widest, mixed);
  correlate(e, n, first_tap, simd::widest, mixed);
  const double* products = products_.data() + edge * 3 * padded_lags_;
  for (Index apart = 0; apart < simd::taps; ++apart) {
    const double ne = products[apart], en = products[padded_lags_ + apart];
    double trace = traces_[edge * simd::widest + apart] + nn[apart] + ee[apart];
    double difference = products[2 * padded_lags_ + apart] - ne + en + ee[apart] - nn[apart];
    double cross = ne + en + mixed[apart];
    for (Index tap = 0; tap + apart < simd::taps; ++tap) {
      simd::Harmonic& sum = sums[tap][tap + apart];
      sum = {sum.mean + sign * trace, sum.cosine + sign * difference, sum.sine - sign * cross};
      const Index a = first_tap + tap, b = a + apart;
      trace += n[a] * n[b] + e[a] * e[b];
      difference += e[a] * e[b] - n[a] * n[b];
      cross += n[a] * e[b] + e[a] * n[b];
    }
  }
}

void Record::slow_moments(Index first_edge, Index last_edge, Index first_tap,
                          TapMoments& out) const {
  for (auto& row : out) std::fill(std::begin(row), std::end(row), simd::Harmonic{});
  add_slow_sums(last_edge, first_tap, 1, out);
  add_slow_sums(first_edge, first_tap, -1, out);
  const double count = static_cast<double>(samples(first_edge, last_edge));
  const double inverse = 1 / count, half = 0.5 / (count - 1);
  const Powers *from = &powers_[first_edge * lags_ + first_tap],
               *to = &powers_[last_edge * lags_ + first_tap];
  const Index taps = std::min(simd::taps, lags_);
  for (Index i = 0; i < taps; ++i) {
    const double n = (to[i].n - from[i].n) * inverse, e = (to[i].e - from[i].e) * inverse;
    for (Index j = i; j < taps; ++j) {
      const double x = to[j].n - from[j].n, y = to[j].e - from[j].e;
      const simd::Harmonic sum = out[i][j];
      out[i][j] =
          out[j][i] = {half * (sum.mean - n * x - e * y), half * (sum.cosine - e * y + n * x),
                       half * (sum.sine + n * y + e * x)};
    }
  }
}

}  // namespace anisotropy::splitting
