#include "alford/rotation.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "common/fourier.hpp"
#include "common/student.hpp"
#include "simd/alford.hpp"
#include "simd/series.hpp"

namespace anisotropy::alford {
namespace {

// Standard deviations that either sign of anisotropy must reach. Noise does in 2 traces of 10,000.
constexpr double significant = 4.2;
constexpr Index padding = 2 * simd::widest;

struct Peak {
  double lag, height, correlation;
};

class Bench {
 public:
  Bench(const Traces& traces, Worker& worker)
      : traces_(traces),
        worker_(worker),
        length_(traces.components[0].length()),
        products_(2 * traces.lags + 1),
        partial_(2 * traces.lags + padding) {
    for (Buffer& each : series_) each.resize(length_ + padding);
    early_.resize(traces.count);
    late_.resize(traces.count + 2 * traces.lags + 2 * padding);
    fourier_.prepare(traces.count);
  }

  Status rotate(Index row, const Rotations& out);

 private:
  Index rough_lag();
  Peak best_lag(const double* first, const double* second, simd::Energies energies);
  void transform(simd::ComplexesOf<float> series);
  double lead_score();

  const Traces& traces_;
  Worker& worker_;
  Index length_;
  // The four components, then the two principal traces if the caller does not keep them.
  std::array<Buffer, 6> series_;
  Buffer products_;
  BufferOf<float> early_, late_, partial_;
  FourierOf<float> fourier_;
  bool swapped_ = false;
};

// Peaks whose heights agree to seven digits are a tie.
Index Bench::rough_lag() {
  const Index count = traces_.count, lags = 2 * traces_.lags + 1;
  std::fill(products_.begin(), products_.end(), 0.0);
  constexpr Index piece = 1024;  // so that rounding does not grow with the window
  for (Index t = 0; t < count; t += piece) {
    std::fill(partial_.begin(), partial_.end(), 0.0f);
    simd::series_loops().correlate_floats(early_.data() + t, late_.data() + t,
                                          std::min(piece, count - t), lags, partial_.data());
    for (Index k = 0; k < lags; ++k) products_[k] += partial_[k];
    worker_.check();
  }
  return std::max_element(products_.begin(), products_.end()) - products_.begin() - traces_.lags;
}

Peak Bench::best_lag(const double* first, const double* second, simd::Energies energies) {
  const auto& loops = simd::series_loops();
  const Index count = traces_.count, reach = traces_.lags;
  const auto product = [&](Index lag) {
    if (std::abs(lag) > reach) return -infinity;
    return loops.dot(first + std::max<Index>(-lag, 0), second + std::max<Index>(lag, 0),
                     count - std::abs(lag));
  };
  // Floats can miss the top of a very broad peak, so climb from there in doubles.
  Index best = rough_lag();
  std::array<double, 3> around = {product(best - 1), product(best), product(best + 1)};
  for (; around[0] > around[1]; worker_.check())
    around = {product(--best - 1), around[0], around[1]};
  for (; around[2] > around[1]; worker_.check())
    around = {around[1], around[2], product(++best + 1)};

  // Without the samples that a lag pushes out of the window, so that it is not drawn toward zero.
  const auto normalized = [&](Index side) {
    const Index lag = best + side, lost = std::abs(lag);
    const double *a = lag > 0 ? first + count - lost : first,
                 *b = lag > 0 ? second : second + count - lost;
    const double left = std::max(energies.first - loops.dot(a, a, lost), 0.25 * energies.first);
    return around[1 + side] / std::sqrt(left) /
           std::sqrt(std::max(energies.second - loops.dot(b, b, lost), 0.25 * energies.second));
  };
  Peak peak = {static_cast<double>(best), around[1], normalized(0)};
  if (std::abs(best) == reach) return peak;
  // A cosine through three points fits a band-limited peak better than a parabola does.
  const double before = normalized(-1), after = normalized(1);
  const double cosine = (before + after) / (2 * peak.correlation);
  if (!(std::abs(cosine) < 1)) return peak;
  const double step = std::acos(cosine),
               phase = std::atan((after - before) / (2 * peak.correlation * std::sin(step)));
  const double shift = std::clamp(phase / step, -1.0, 1.0);
  return {peak.lag + shift, peak.height, std::min(peak.correlation / std::cos(shift * step), 1.0)};
}

void Bench::transform(simd::ComplexesOf<float> series) {
  for (float* part : {series.real, series.imag})
    std::fill(part + traces_.count, part + fourier_.size(), 0.0f);
  simd::fourier_loops().transform_floats(fourier_.plan(), series);
}

// A weak splitting shows far better as a lead in phase than as energy. In standard deviations.
double Bench::lead_score() {
  const auto total = fourier_.second();
  std::transform(early_.begin(), early_.end(), late_.begin() + traces_.lags, total.real,
                 std::plus());
  std::fill_n(total.imag, traces_.count, 0.0f);
  transform(total);
  const auto lead = simd::alford_loops().lead(fourier_.first(), fourier_.second(), fourier_.size());
  const double padded = static_cast<double>(fourier_.size()) / static_cast<double>(traces_.count);
  return std::abs(lead.value) / std::sqrt(padded * lead.variance + 1e-300);
}

Status Bench::rotate(Index row, const Rotations& out) {
  const auto& loops = simd::alford_loops();
  const Index begin = traces_.begin, count = traces_.count;
  const Index from = out.fast ? 0 : begin, span = out.fast ? length_ : count;
  const Index start = begin - from, end = start + count;
  const double* s[4];
  for (int i = 0; i < 4; ++i) s[i] = traces_.components[i].view(row, from, span, series_[i].data());
  const simd::FourSums sums = loops.sums(s, start, count);
  const double energy = sums.aa + sums.bb + sums.mm + sums.skew;
  if (!std::isfinite(energy)) return Status::not_finite;
  for (int i : {0, 3}) {
    const double* window = s[i] + start;
    if (std::all_of(window, window + count, [&](double x) { return x == window[0]; }))
      return Status::dead_channel;
  }
  if (!(energy > 1e-280)) return Status::dead_channel;

  const double known = traces_.known[row] * degree,
               strength = std::hypot(sums.aa - sums.bb, 2 * sums.ab);
  const bool searched = std::isnan(known);
  const double angle = searched ? std::atan2(2 * sums.ab, sums.aa - sums.bb) / 4 : known;
  const double cosine = std::cos(2 * angle), sine = std::sin(2 * angle);
  double* fast = out.fast ? out.fast + row * length_ : series_[4].data();
  double* slow = out.fast ? out.slow + row * length_ : series_[5].data();
  // Neighbours are usually in one order, so that a guess saves exchanging the traces afterwards.
  const bool guess = swapped_;
  double *first = guess ? slow : fast, *second = guess ? fast : slow;
  loops.principal(s, 0, start, cosine, sine, first, second);
  loops.principal(s, end, span - end, cosine, sine, first + end, second + end);
  const simd::Turned turned = {first + start, second + start, early_.data(),
                               late_.data() + traces_.lags, fourier_.first()};
  const simd::Energies energies =
      loops.window(s, start, count, cosine, sine, 1 / std::sqrt(energy), turned);
  const Peak peak = best_lag(turned.first, turned.second, energies);
  const bool swapped = swapped_ = searched && peak.lag < 0;

  // From here on, sums are in units of the total energy.
  const double share = strength / energy, most = (sums.aa + sums.bb + strength) / 2 / energy;
  const double n = static_cast<double>(count), size = static_cast<double>(fourier_.size());
  transform(fourier_.first());
  const simd::FourSpectra f =
      loops.spectra(fourier_.first(), fourier_.size(), 1 / (n * most + 1e-300));
  const double widen = student_factor(2 * f.weight * f.weight / f.weight_squared * n / size - 0.5);
  const double error = std::sqrt(2 * f.angle_noise / (size * n)) / (2 * share) * widen;
  const bool split =
      share > 1e-20 && (4 * error * significant < 1 || lead_score() > significant * widen);
  // The correlation's slope has noise from the pulse's own band, and ripples from the rest. A
  // difference of two pulses is up to a third higher in squared frequency than one is.
  const double bins = std::pow(2 * pi / size, 2), height = std::abs(peak.height) / energy;
  const double curvature = 0.75 * bins * f.frequency / f.weight_squared * height;
  const double slope = std::sqrt(curvature * f.noise / f.weight / n + bins * f.ripple / (size * n));

  out.angle[row] = angle / degree + (swapped ? 90 : 0);
  out.angle_error[row] = searched ? std::min(45.0, error / degree) : 0;
  out.lag[row] = swapped ? -peak.lag : peak.lag;
  out.lag_error[row] = std::hypot(slope / curvature * widen, 0.002);
  out.correlation[row] = peak.correlation;
  out.strength[row] = strength;
  out.least_cross[row] = std::max(most - share, 0.0) + sums.skew / energy;
  out.most_cross[row] = most + sums.skew / energy;
  out.asymmetry[row] = sums.skew / energy;
  if (out.fast && searched && !split) {
    std::copy_n(s[0], length_, fast);
    std::copy_n(s[3], length_, slow);
  } else if (out.fast && swapped != guess) {
    std::swap_ranges(fast, fast + length_, slow);
  }
  return split || !searched ? Status::ok : Status::isotropic;
}

}  // namespace

void rotate(const Traces& traces, const Rotations& out, const Execution& execution) {
  const Index length = traces.components[0].length();
  parallel(traces.components[0].count(), 16, execution, [&](Worker& worker) {
    Bench bench(traces, worker);
    for (Index row; worker.next(row);) {
      const Status status = bench.rotate(row, out);
      out.status[row] = static_cast<std::uint8_t>(status);
      if (!out.fast || status == Status::ok || status == Status::isotropic) continue;
      for (double* trace : {out.fast, out.slow})
        std::fill_n(trace + row * length, length, not_a_number);
    }
  });
}

}  // namespace anisotropy::alford
