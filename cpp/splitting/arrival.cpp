#include "splitting/arrival.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simd/series.hpp"

namespace anisotropy::splitting {
namespace {

// Noise, period and spectrum are measured at this many samples a period.
constexpr Index coarse = 12;
// Periods of noise before the pick, and of the record after it, that are used.
constexpr Index noise_periods = 16, wave_periods = 10;
constexpr double fewest_before = 1.5, fewest_after = 2;
// Above this many samples a period, the filtered record's sampling rate is halved.
constexpr double most_samples = 64;
constexpr Index order = Arrival::order;
// Live horizontals have noise of about one power. This ratio is far beyond that of any.
constexpr double failed_ratio = 30;
// A frequency counts toward the period by its power over this many times the noise's. The period
// stays within this factor of the loudest octave's.
constexpr double noise_margin = 1.5, most_change = 3;
// The whitening is mild, since real waves differ most from the model on their spectrum's flanks.
// Its water level is the power that the wave adds, and at least this share of the whole. The
// noise's spectrum counts this many times, which removes a hum.
constexpr double least_water = 0.02, noise_weight = 12;
// A period holds this many independent values where Bartlett's count is four, and a few more or
// fewer by this power of the count. In a narrow band it holds at most this many for each cycle of
// the band's width. With these, probabilities come true on synthetic records.
constexpr double usual_freedom = 8.5, freedom_power = 0.2, freedom_by_width = 6;
// No sample of the stretch counts as larger, so that sums in floats keep some digits.
constexpr double largest_sample = 300;

Covariance covariance(const Motion& motion, Index first, Index last) {
  const auto dot = simd::series_loops().dot;
  const double *n = motion[0] + first, *e = motion[1] + first;
  const Index count = last - first;
  const double share = 1 / static_cast<double>(count);
  return {dot(n, n, count) * share, dot(n, e, count) * share, dot(e, e, count) * share};
}

// Rises from zero to one and falls again, over half a period at each end.
double taper(Index i, Index count) {
  constexpr Index ramp = coarse / 2;
  const double x =
      std::min(static_cast<double>(std::min(i, count - 1 - i)) + 0.5, static_cast<double>(ramp)) /
      static_cast<double>(ramp);
  return x * x * (3 - 2 * x);
}

using Lagged = Arrival::Lagged;

// Levinson's recursion, from an autocorrelation.
Lagged prediction_error_filter(const Lagged& lagged) {
  Lagged filter = {1};
  double error = lagged[0];
  for (Index m = 1; m <= order; ++m) {
    double reflection = 0;
    for (Index j = 0; j < m; ++j) reflection -= filter[j] * lagged[m - j] / error;
    const Lagged last = filter;
    for (Index j = 1; j <= m; ++j) filter[j] += reflection * last[m - j];
    error *= 1 - reflection * reflection;
  }
  return filter;
}

}  // namespace

std::array<double, 2> Covariance::on_axes_of(const Covariance& other) const {
  const double c = other.nn - other.ee, s = 2 * other.ne;
  const double swing = (c * (nn - ee) + 2 * s * ne) / (std::hypot(c, s) + 1e-300);
  return {(power() + swing) / 2, (power() - swing) / 2};
}

// `from` is in periods after the pick.
void Arrival::resample(double from, Index count, Index per_period) {
  resampled_.resample(filtered_, (pick_ + from * period_ - origin_) / spacing_,
                      period_ / static_cast<double>(per_period) / spacing_, count);
}

// The mean frequency of the power that the pick adds, so that a steady hum does not count.
void Arrival::find_period(const Band& band) {
  constexpr Index size = 128, count = 9 * coarse / 2;
  fourier_.prepare(size);
  const auto transform = [&](double from, const simd::Complexes& data) {
    resample(from, count, coarse);
    for (int c = 0; c < 2; ++c) {
      double* part = c ? data.imag : data.real;
      for (Index i = 0; i < size; ++i) part[i] = i < count ? taper(i, count) * resampled_[c][i] : 0;
    }
    simd::fourier_loops().transform(fourier_.plan(), data);
  };
  const auto power = [&](const simd::Complexes& data, Index k) {
    const auto square = [&](Index i) {
      return data.real[i] * data.real[i] + data.imag[i] * data.imag[i];
    };
    return square(k) + square(size - k);
  };
  const double first = period_;
  for (int pass = 0; pass < 2; ++pass) {
    transform(-0.5, fourier_.first());
    transform(-6, fourier_.second());
    double total = 0, moment = 0;
    for (Index k = 1; k < size / 2; ++k) {
      const double added = power(fourier_.first(), k) - noise_margin * power(fourier_.second(), k);
      total += std::max(added, 0.0);
      moment += std::max(added, 0.0) * static_cast<double>(k);
    }
    if (!(total > 0)) return;
    period_ = std::clamp(period_ * size * total / (coarse * moment), first / most_change,
                         first * most_change);
    period_ = std::max({std::min(period_, 1 / band.low), 1 / band.high, 2.5});
  }
}

Covariance Arrival::between(const Motion& motion, double from, double to) const {
  const auto index = [&](double time) -> Index {
    return std::llround((noise_periods + std::clamp(time, -before_, after_)) * coarse);
  };
  const Index last = std::max<Index>(index(to), 1);
  return covariance(motion, std::min(index(from), last - 1), last);
}

Covariance Arrival::loudest(const Motion& motion) const {
  Covariance wave = between(motion, -0.5, 1.5);
  for (double start = 0; start <= std::min(2.5, after_ - 2); start += 0.5) {
    const Covariance later = between(motion, start, start + 2);
    if (later.power() > wave.power()) wave = later;
  }
  return wave;
}

// The P coda just before the pick counts as noise, however quiet the record was earlier.
double Arrival::rise(const Motion& motion) const {
  const double wave = loudest(motion).power();
  const double near = between(motion, -4, -0.75).power();
  const double far = between(motion, 1 - noise_periods, -0.75).power();
  return std::sqrt(wave / std::max({near, far, 1e-16 * wave, 1e-100}));
}

// A failed channel is far quieter than the other, in the noise as in the wave; or it is far
// noisier, and the wave adds nothing to it. It may have been rotated into any direction.
bool Arrival::has_failed_channel() const {
  const Covariance wave = loudest(resampled_);
  const Covariance noise = between(resampled_, -noise_periods, -std::min(2.0, before_ / 2));
  if (noise.power() < 1e-12 * wave.power()) return false;
  const auto lopsided = [](const std::array<double, 2>& x) { return x[0] > failed_ratio * x[1]; };
  if (lopsided(wave.on_axes_of(wave)) && lopsided(noise.on_axes_of(wave))) {
    return wave.power() > 4 * noise.power();
  }
  // A hum along one line would hide the wave too, but for the whitening.
  const auto deaf = [&](const Motion& motion) {
    const Covariance early = between(motion, 1 - noise_periods, -0.75);
    const auto quiet = early.on_axes_of(noise), loud = loudest(motion).on_axes_of(noise);
    return lopsided(quiet) && loud[0] < 2 * quiet[0] && loud[1] > 4 * quiet[1];
  };
  return deaf(resampled_) && deaf(whitened_);
}

// The mean of lagged products, between two times in periods after the pick.
Arrival::Lagged Arrival::autocorrelation(double from, double to) {
  const Index first = std::llround((noise_periods + from) * coarse);
  const Index count = std::max<Index>(std::llround((noise_periods + to) * coarse) - first, 1);
  Lagged lagged{};
  spare_.resize(count);
  for (int c = 0; c < 2; ++c) {
    double* x = spare_[c];
    for (Index i = 0; i < count; ++i) x[i] = resampled_[c][first + i] * taper(i, count);
    for (Index k = 0; k <= order && k < count; ++k) {
      lagged[k] += simd::series_loops().dot(x, x + k, count - k) / static_cast<double>(count);
    }
  }
  return lagged;
}

// Coda has the spectrum of the wave, and rings as it does. Flattening that spectrum shortens the
// pulse, and makes the samples more nearly independent. The noise's peaks are flattened too.
Arrival::Lagged Arrival::whitening_filter() {
  Lagged lagged = autocorrelation(-1, after_);
  const Lagged noise = autocorrelation(-before_, -1);
  const double water = std::max(lagged[0] - noise[0], least_water * lagged[0]);
  for (Index k = 0; k <= order; ++k) lagged[k] += noise_weight * noise[k];
  lagged[0] += water + 1e-100;
  return prediction_error_filter(lagged);
}

// Its taps lie `stride` samples apart, and it uses up the first `order` strides.
void Arrival::whiten(const Lagged& filter, Index stride, Index offset) {
  const Index count = resampled_.size() - order * stride;
  whitened_.resize(offset + count);
  for (int c = 0; c < 2; ++c) {
    double* out = whitened_[c] + offset;
    std::fill_n(whitened_[c], offset + count, 0.0);
    for (Index j = 0; j <= order; ++j) {
      simd::series_loops().combine(out, filter[j], resampled_[c] + (order - j) * stride, count,
                                   out);
    }
  }
}

void Arrival::make_stretch(const Lagged& filter, const Band& band) {
  const auto& loops = simd::series_loops();
  constexpr Index stride = steps / coarse, extra = order * stride;
  resample(-static_cast<double>(Stretch::lead + extra) / steps, Stretch::most + extra, steps);
  whiten(filter, stride, 0);
  const Index size = std::min(Stretch::most, Stretch::lead + static_cast<Index>(after_ * steps));
  const Index end = std::min(size, Stretch::lead + 3 * steps);
  const double scale =
      1 / std::sqrt(covariance(whitened_, Stretch::lead, end).power() / 2 + 1e-100);
  for (double* x : {whitened_[0], whitened_[1]}) {
    for (Index t = 0; t < Stretch::most; ++t) {
      x[t] = std::clamp(scale * x[t], -largest_sample, largest_sample);
    }
  }

  // Bartlett's count of independent values, from the autocorrelation over one period.
  double variance = 0, squares = 0;
  for (Index k = 0; k <= steps; k += stride) {
    const double product = loops.dot(whitened_[0], whitened_[0] + k, size - k) +
                           loops.dot(whitened_[1], whitened_[1] + k, size - k) + 1e-30;
    if (k == 0) variance = product;
    squares += (k ? 2 : 1) * product * product;
  }
  const double count = coarse * variance * variance / squares;
  const double freedom = usual_freedom * std::pow(count / 4, freedom_power);
  stretch_ = {whitened_[0], whitened_[1], size,
              std::min(freedom, freedom_by_width * (band.high - band.low) * period_)};
}

bool Arrival::prepare(const Motion& raw, double pick, const BandChoice& choice) {
  const Band& band = choice.band;
  const double size = static_cast<double>(raw.size());
  const double longest = most_change * choice.period;
  const double settling = std::min(3 / band.low, 100 * choice.period);
  origin_ = std::max(std::floor(pick - noise_periods * longest - settling), 0.0);
  const double end = std::min(std::ceil(pick + (wave_periods + 1) * longest + 16), size);
  filtered_.bandpass(raw, static_cast<Index>(origin_), static_cast<Index>(end), band);
  for (spacing_ = 1; choice.period > most_samples * spacing_; spacing_ *= 2) {
    spare_.halve(filtered_);
    std::swap(spare_, filtered_);
  }
  // A four-pole low-pass holds a wave back by 0.42 of its corner's period, and its onset by half
  // that.
  pick_ = pick + 0.21 * pi / std::tan(pi * band.high);
  period_ = std::min(std::max(choice.period, 1 / band.high), 1 / band.low);
  find_period(band);
  before_ = std::min<double>((pick_ - origin_) / period_, noise_periods);
  after_ = std::min<double>((end - spacing_ - pick_) / period_, wave_periods);
  if (before_ < fewest_before || after_ < fewest_after) return false;
  resample(-noise_periods, (noise_periods + wave_periods) * coarse, coarse);
  const Lagged filter = whitening_filter();
  whiten(filter, 1, order);
  failed_ = has_failed_channel();
  snr_ = std::max(rise(resampled_), rise(whitened_));
  make_stretch(filter, band);
  return true;
}

}  // namespace anisotropy::splitting
