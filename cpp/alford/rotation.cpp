#include "alford/rotation.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "alford/faults.hpp"
#include "alford/tracking.hpp"
#include "common/fourier.hpp"
#include "common/student.hpp"
#include "simd/alford.hpp"
#include "simd/series.hpp"

namespace anisotropy::alford {
namespace {

// Standard deviations that either sign of anisotropy must reach. Noise does in 2 traces of 10,000.
constexpr double significant = 4.2;
constexpr Index padding = 4 * simd::widest;
// A fault is looked for if the signal explains this share of s12 - s21, or if that has this many
// times the energy of the other cross trace. It is kept if it gains this much in χ².
constexpr double coherent_skew = 0.03, lopsided = 1.5, fault_gain = 16, fault_deviations = 4.5;
// A cross trace is not noise if it exceeds the other by this many deviations, and by this share of
// the energy that fixes the angle, which could turn that by a few degrees.
constexpr double excess_deviations = 4, excess_share = 0.01;
// One lag serves for a whole window if it explains this share of the signal.
constexpr double steady = 0.93;
// A delay grows if that explains this much more of the signal than its falling does.
constexpr double growth_share = 0.03;
constexpr Index shortest_growth = 96;  // samples
// From an axis: where a static would pass for a delay, and where it may be left unnoticed.
constexpr double on_axis = 2 * degree, near_axis = 15 * degree;
constexpr double faint = 1e-9;  // a share of the energy that rounding could give

struct Peak {
  double lag, height, correlation;
};

// The rotation of one window. Energies are sums of squares of a, b, m and k.
struct Turned {
  simd::FourSums sums;
  double energy, strength, angle;
  simd::Energies energies;
  simd::FourSpectra spectra;
  double widen, error;

  double least_cross() const { return std::max((sums.aa + sums.bb - strength) / 2, 0.0); }
  double left() const { return least_cross() + sums.skew; }
  // The energy that noise gives one degree of freedom in the signal's band.
  double noise() const { return std::max(4 * error * error * strength, faint * faint * energy); }
  // The receivers' turn that leaves the least of k.
  double turn() const { return std::atan2(-2 * sums.km, sums.mm - sums.skew) / 2; }
  double least_skew() const {
    return (sums.mm + sums.skew - std::hypot(sums.mm - sums.skew, 2 * sums.km)) / 2;
  }
  bool exceeds(double cross, double other) const {
    const double deviation = 2 * std::sqrt(other * std::min(noise(), other / 8));
    return cross - other > std::max(excess_deviations * deviation, excess_share * strength);
  }
};

struct Fault {
  double turn = 0;
  SourceFault source;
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
    for (Buffer& each : mended_) each.resize(length_ + padding);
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
  bool turn(const Four& s, double known, double* first, double* second, Turned& found);
  bool may_be_faulty(const Turned& found) const;
  Four mended(const Four& s, Fault& fault);
  Fault correct(Four& s, double known, double* first, double* second, Turned& found);

  const Traces& traces_;
  Worker& worker_;
  Index length_;
  // The four components, then the two principal traces if the caller does not keep them.
  std::array<Buffer, 6> series_;
  std::array<Buffer, 4> mended_;
  Buffer products_, search_;
  Tracker tracker_;
  Index start_ = 0, span_ = 0;  // the window's place among the samples that are read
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

// Fills the window of `first` and `second`, and the floats. False if it is silent or not finite.
bool Bench::turn(const Four& s, double known, double* first, double* second, Turned& found) {
  const auto& loops = simd::alford_loops();
  const Index count = traces_.count;
  const auto& sums = found.sums = loops.sums(s.data(), start_, count);
  const double energy = found.energy = sums.aa + sums.bb + sums.mm + sums.skew;
  if (!std::isfinite(energy) || !(energy > 1e-280)) return false;
  found.strength = std::hypot(sums.aa - sums.bb, 2 * sums.ab);
  found.angle = std::isnan(known) ? std::atan2(2 * sums.ab, sums.aa - sums.bb) / 4 : known;
  const simd::Turned turned = {first + start_, second + start_, early_.data(),
                               late_.data() + traces_.lags, fourier_.first()};
  found.energies = loops.window(s.data(), start_, count, std::cos(2 * found.angle),
                                std::sin(2 * found.angle), 1 / std::sqrt(energy), turned);
  const double most = (sums.aa + sums.bb + found.strength) / 2 / energy;
  const double n = static_cast<double>(count), size = static_cast<double>(fourier_.size());
  transform(fourier_.first());
  const auto& f = found.spectra =
      loops.spectra(fourier_.first(), fourier_.size(), 1 / (n * most + 1e-300));
  found.widen = student_factor(2 * f.weight * f.weight / f.weight_squared * n / size - 0.5);
  found.error =
      std::sqrt(2 * f.angle_noise / (size * n)) / (2 * found.strength / energy) * found.widen;
  if (!(found.error < 1)) found.error = 1;
  return true;
}

// By reciprocity s12 - s21 is noise, however the rock is layered. A turn of the receivers puts m
// into it, an imbalance of the sources b, and a static the rate of b.
bool Bench::may_be_faulty(const Turned& found) const {
  const auto& sums = found.sums;
  if (!(sums.skew > faint * found.energy)) return false;
  const auto& f = found.spectra;
  const double frequency =
      2 * pi / static_cast<double>(fourier_.size()) * std::sqrt(f.frequency / f.weight_squared);
  const double rate = sums.kb_rate / (2 * std::sin(std::min(frequency, 1.0)));
  const double explained =
      sums.km / sums.mm * sums.km + (sums.kb / sums.bb * sums.kb + rate / sums.bb * rate);
  return !(explained < coherent_skew * sums.skew) || sums.skew > lopsided * found.least_cross();
}

// The components without the sources' fault, and without the turn that is then left.
Four Bench::mended(const Four& s, Fault& fault) {
  const std::array out = {mended_[0].data(), mended_[1].data(), mended_[2].data(),
                          mended_[3].data()};
  Four own = s;
  if (fault.source.lateness != 0 || fault.source.balance != 1) {
    mend_sources(s, span_, fault.source, out[1], out[3]);
    own = {s[0], out[1], s[2], out[3]};
  }
  Turned before{};
  before.sums = simd::alford_loops().sums(own.data(), start_, traces_.count);
  fault.turn = before.turn();
  turn_receivers(own, span_, fault.turn, out);
  return {out[0], out[1], out[2], out[3]};
}

// Keeps the simplest of three accounts that fits: no fault, a turn, or the sources' faults too.
Fault Bench::correct(Four& s, double known, double* first, double* second, Turned& found) {
  const Turned plain = found;
  const Four window = {s[0] + start_, s[1] + start_, s[2] + start_, s[3] + start_};
  Fault fault = {0, fit_sources(window, traces_.count, traces_.lags, search_)};
  Four own = mended(s, fault);
  const bool sound = turn(own, known, first, second, found);
  // Dividing by the balance has changed the noise, and what is left with it.
  const double unscaled = 2 / (1 + std::pow(fault.source.balance, -2));
  const double gain = fault_gain * std::min(found.noise() * unscaled, plain.noise());
  const double skew = plain.least_skew();
  // A shift also pairs the noise afresh, which near an axis could pass a delay off as a static.
  const double chance = fault_deviations * std::sqrt(skew * gain / fault_gain);
  const bool of_sources = sound && found.sums.skew * unscaled < skew - gain / 2 &&
                          found.left() * unscaled < plain.least_cross() + skew - gain - chance;
  if (!of_sources) {
    fault = {};
    own = plain.sums.skew - skew > gain ? mended(s, fault) : s;
    turn(own, known, first, second, found);
  }
  s = own;
  return fault;
}

Status Bench::rotate(Index row, const Rotations& out) {
  const auto& loops = simd::alford_loops();
  const Index count = traces_.count, from = out.fast ? 0 : traces_.begin;
  span_ = out.fast ? length_ : count;
  start_ = traces_.begin - from;
  Four s;
  for (int i = 0; i < 4; ++i)
    s[i] = traces_.components[i].view(row, from, span_, series_[i].data());
  const double known = traces_.known[row] * degree;
  const bool searched = std::isnan(known);
  double* fast = out.fast ? out.fast + row * length_ : series_[4].data();
  double* slow = out.fast ? out.slow + row * length_ : series_[5].data();
  // Neighbours are usually in one order, so that a guess saves exchanging the traces afterwards.
  const bool guess = swapped_;
  double *first = guess ? slow : fast, *second = guess ? fast : slow;
  Turned found;
  if (!turn(s, known, first, second, found))
    return std::isfinite(found.energy) ? Status::dead_channel : Status::not_finite;
  for (int i : {0, 3}) {
    const double* window = s[i] + start_;
    if (std::all_of(window, window + count, [&](double x) { return x == window[0]; }))
      return Status::dead_channel;
  }
  const Fault fault = may_be_faulty(found) ? correct(s, known, first, second, found) : Fault{};
  const double cosine = std::cos(2 * found.angle), sine = std::sin(2 * found.angle);
  const Index end = start_ + count;
  loops.principal(s.data(), 0, start_, cosine, sine, first, second);
  loops.principal(s.data(), end, span_ - end, cosine, sine, first + end, second + end);
  Peak peak = best_lag(first + start_, second + start_, found.energies);

  // From here on, sums are in units of the total energy.
  const double energy = found.energy, share = found.strength / energy,
               skew = found.sums.skew / energy;
  const double least = found.least_cross() / energy, noise = found.noise() / energy;
  const double n = static_cast<double>(count), size = static_cast<double>(fourier_.size());
  bool split = share > 1e-20 &&
               (4 * found.error * significant < 1 || lead_score() > significant * found.widen);
  // The correlation's slope has noise from the pulse's own band, and ripples from the rest. A
  // difference of two pulses is up to a third higher in squared frequency than one is.
  const auto& f = found.spectra;
  const double bins = std::pow(2 * pi / size, 2), height = std::abs(peak.height) / energy;
  const double curvature = 0.75 * bins * f.frequency / f.weight_squared * height;
  const double slope = std::sqrt(curvature * f.noise / f.weight / n + bins * f.ripple / (size * n));
  double lag_error = std::hypot(slope / curvature * found.widen, 0.002);

  const double from_axis = std::abs(std::remainder(found.angle, pi / 2));
  const bool may_be_static = from_axis < on_axis + 3 * found.error;
  const double both = std::sqrt(found.energies.first / energy * (found.energies.second / energy));
  const double signal = both - std::min(least, skew) / 2;
  bool grows = false, reversed = false, swapped = peak.lag < 0;
  bool at_edge = std::abs(peak.lag) >= static_cast<double>(traces_.lags);
  if (split && (may_be_static || peak.height / energy < steady * signal)) {
    const double ratio = std::min(std::sqrt(found.energies.first / found.energies.second), 1e3);
    const Track track =
        tracker_.follow(early_.data(), late_.data(), count, traces_.lags, ratio, worker_);
    const double best = std::max(track.rising, track.falling);
    const double chance = 2 * std::sqrt(noise * std::min(least, skew));
    grows = count >= shortest_growth &&
            std::abs(track.rising - track.falling) > growth_share * signal + chance;
    reversed = track.reversed > best;
    if (grows) {
      peak = {track.lag, best * energy, std::min(best / both, 1.0)};
      swapped = from_axis < near_axis ? track.falling > track.rising : track.lag < 0;
      lag_error = std::max(track.spread, 0.3);
      at_edge = track.at_edge;
    }
  }
  // Sources of unequal strength give an axis too, but no delay.
  if (may_be_static && !grows && !reversed && std::abs(peak.lag) < 3 * lag_error) split = false;
  swapped = swapped_ = searched && swapped;

  // The sources' faults are fitted to the same noise.
  const double error = found.error * (fault.source.lateness != 0 ? 1.5 : 1);
  out.angle[row] = found.angle / degree + (swapped ? 90 : 0);
  out.angle_error[row] = searched ? std::min(45.0, error / degree) : 0;
  out.lag[row] = swapped ? -peak.lag : peak.lag;
  out.lag_error[row] = lag_error;
  out.at_edge[row] = at_edge;
  out.correlation[row] = peak.correlation;
  out.strength[row] = found.strength;
  out.least_cross[row] = least + skew;
  out.most_cross[row] = least + share + skew;
  out.asymmetry[row] = skew;
  out.turn[row] = -fault.turn / degree;
  out.lateness[row] = fault.source.lateness;
  out.balance[row] = fault.source.balance;

  Status status = Status::ok;
  if (reversed) {
    status = Status::reversed;
  } else if (found.exceeds(found.least_cross(), found.sums.skew)) {
    status = Status::layered;
  } else if (!split && searched) {
    status = Status::isotropic;
  } else if (found.exceeds(found.sums.skew, found.least_cross())) {
    status = Status::asymmetric;
  } else if (may_be_static && !grows && searched) {
    status = Status::on_axis;
  }
  if (out.fast && status == Status::isotropic) {
    std::copy_n(s[0], length_, fast);
    std::copy_n(s[3], length_, slow);
  } else if (out.fast && swapped != guess) {
    std::swap_ranges(fast, fast + length_, slow);
  }
  return status;
}

}  // namespace

void rotate(const Traces& traces, const Rotations& out, const Execution& execution) {
  const Index length = traces.components[0].length();
  parallel(traces.components[0].count(), 16, execution, [&](Worker& worker) {
    Bench bench(traces, worker);
    for (Index row; worker.next(row);) {
      out.at_edge[row] = false;
      const Status status = bench.rotate(row, out);
      out.status[row] = static_cast<std::uint8_t>(status);
      if (!out.fast || (status != Status::not_finite && status != Status::dead_channel)) continue;
      for (double* trace : {out.fast, out.slow})
        std::fill_n(trace + row * length, length, not_a_number);
    }
  });
}

}  // namespace anisotropy::alford
