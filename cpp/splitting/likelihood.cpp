// A hypothesis parts the stretch into four sets of samples: noise before the onset; the pulse,
// along the corrected motion's major axis; what should be quiet, which is the minor axis and the
// slow component before its wave; and coda. Each set is Gaussian. Every hypothesis explains the
// same samples, so that all can be compared.
//
// Variances are shares of the arrival's power. The constants gave the truth the most probability on
// synthetic records, among values that did as well on the real ones of the manual.
#include "splitting/likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "simd/series.hpp"

namespace anisotropy::splitting {
namespace {

constexpr double log2_e = std::numbers::log2e;

// Windows start and end on multiples of an eighth of a period. Onsets lie a quarter of a period
// apart, from 1.5 periods before the pick to one after it.
constexpr Index grain = steps / 8;
constexpr Index first_onset = Stretch::lead - 12 * grain, onset_count = 11;
constexpr Index pulse_grains[] = {4, 6, 9, 13, 19};
constexpr Index edge_count = 2 * (onset_count - 1) + pulse_grains[4] + 1;
// In noise, a pulse's weak flanks would be left outside a sharp window, and would turn the answer.
// So the edges are spread over this many grains either way, by half where the noise has this power.
constexpr Index blur = 3, first_edge = first_onset - blur * grain;
constexpr double blurring_noise = 0.1;

// Priors, in periods: Student's for the onset, log-normal for the length, and a power of
// 1 + delay² for the delay.
constexpr double usual_onset = -0.1, onset_width = 0.3, usual_length = 1.2, delay_falloff = 1.25;
constexpr double unsplit_share = 0.1;
// A limit on the delay may be wrong. This much is left beyond it, so that a clear wave shows there.
constexpr double beyond_limit = 0.01;
// A known polarisation is within about 5 degrees, unless the sensor is turned or the wave another.
constexpr double known_sharpness = 33, known_doubt = 0.02;
// A null's polarisation is within 10 degrees of an axis, or its splitting intensity is under this
// many periods.
constexpr double null_sine = 0.35, null_intensity = 0.05;

// The variances of the pulse and of the quiet set have inverse-gamma priors, worth this many values
// at these levels. The quiet level rises with the noise.
constexpr double pulse_values = 1, pulse_level = 4;
constexpr double quiet_values = 2, quiet_level = 0.02, quiet_by_noise = 1.3;
// No real wave is perfectly linear, and no variance is taken to be under these.
constexpr double noise_floor = 0.003, quiet_floor = 0.005, coda_floor = 0.005;
// The coda has hardly begun while the slow component waits, so that it is quieter by this factor.
constexpr double waiting_weight = 1.4;
// A late slow wave rides on the fast one's coda, of which this share stays in the minor axis from
// this delay on. A closer match than that is chance.
constexpr double coda_left = 0.05, coda_delay = 1.5;

// The coda's variance is a running median of the power, so that a slow wave that is left
// unexplained cannot pass for coda. Where the coda is still growing, a local mean holds it down.
constexpr Index coda_cell = steps / 4, median_cells = 9, local_cells = 2;
constexpr double coda_by_median = 1.2, coda_by_local = 0.8;

// Blocks of hypotheses whose best score at a few directions is this far under the top are skipped.
constexpr float hopeless = 20;

// Stirling's series, less its constant. The library's own writes to a global.
double log_gamma(double x) {
  const double y = x + 2;
  return (y - 0.5) * std::log(y) - y + 1 / (12 * y) - std::log(x * (x + 1));
}

double in_periods(Index count) { return static_cast<double>(count) / steps; }

void set(simd::Sums& sums, Index i, double scale, const simd::Harmonic& value,
         const simd::Harmonic& base) {
  sums.mean[i] = static_cast<float>(scale * (value.mean - base.mean));
  sums.cosine[i] = static_cast<float>(scale * (value.cosine - base.cosine));
  sums.sine[i] = static_cast<float>(scale * (value.sine - base.sine));
}

// The logarithms of the delays' prior probabilities, but for a constant.
std::array<double, delays> delay_priors(double limit) {
  static const auto unlimited = [] {
    std::array<double, delays> priors{};
    for (Index i = 1; i < delays; ++i) {
      const double x = in_periods(trial_delay(i));
      priors[i] = delay_cell(i) * std::pow(1 + x * x, -delay_falloff);
    }
    priors[0] = std::reduce(priors.begin(), priors.end()) * unsplit_share / (1 - unsplit_share);
    for (double& prior : priors) prior = std::log(prior);
    return priors;
  }();
  auto priors = unlimited;
  for (Index i = 1; i < delays; ++i) {
    const double over = (static_cast<double>(trial_delay(i)) - limit) / delay_cell(i) + 0.5;
    if (over > 0) priors[i] += std::log(std::max(1 - over, beyond_limit));
  }
  return priors;
}

}  // namespace

Likelihood::Likelihood()
    : sharp_edges_(edge_count + 2 * blur), edges_(edge_count), lengths_(std::size(pulse_grains)) {
  for (Index i = 0; i < directions; ++i) {
    const double twice = 2 * pi * static_cast<double>(i) / directions - pi;
    grid_.cosine[i] = static_cast<float>(std::cos(twice));
    grid_.sine[i] = static_cast<float>(std::sin(twice));
  }
  for (Index i = 0; i < delays; ++i) {
    const double sine = null_intensity / (in_periods(trial_delay(i)) + 1e-9);
    grid_.null_sine[i] = static_cast<float>(std::clamp(sine, null_sine, 2.0));
  }
}

void Likelihood::set_polarization(double polarization) {
  const bool known = std::isfinite(polarization);
  const double c = known ? known_sharpness * std::cos(2 * polarization) : 0;
  const double s = known ? known_sharpness * std::sin(2 * polarization) : 0;
  for (Index i = 0; i < directions; ++i) {
    grid_.known_cosine[i] = static_cast<float>(c * grid_.cosine[i] + s * grid_.sine[i]);
    grid_.known_sine[i] = static_cast<float>(s * grid_.cosine[i] - c * grid_.sine[i]);
  }
  const double peak = std::sqrt(1 + 2 * pi * known_sharpness);
  grid_.known_length = static_cast<float>(known ? known_sharpness : 0);
  grid_.known_gain = static_cast<float>((1 - known_doubt) * peak);
  grid_.free_gain = static_cast<float>(known ? known_doubt : 1);
}

// Gives the coda's variance just after the pulse.
double Likelihood::sum_squares(const Stretch& stretch) {
  const double *n = stretch.north, *e = stretch.east;
  squares_.resize(stretch.size + 1);
  simd::Harmonic sum = squares_[0] = {};
  for (Index t = 0; t < stretch.size; ++t) {
    sum = {sum.mean + (n[t] * n[t] + e[t] * e[t]) / 2, sum.cosine + (n[t] * n[t] - e[t] * e[t]) / 2,
           sum.sine + n[t] * e[t]};
    squares_[t + 1] = sum;
  }
  const Index cells = (stretch.size + coda_cell - 1) / coda_cell;
  std::array<double, Stretch::most / coda_cell + 1> power, near;
  for (Index i = 0; i < cells; ++i) {
    const Index first = std::max<Index>(i * coda_cell - coda_cell / 2, 0);
    const Index last = std::min(i * coda_cell + 3 * coda_cell / 2, stretch.size);
    power[i] = (squares_[last].mean - squares_[first].mean) / static_cast<double>(last - first);
  }
  const auto about = [&](Index i, Index reach) {
    return std::span(power.data() + std::max<Index>(i - reach, 0),
                     power.data() + std::min(i + reach + 1, cells));
  };
  coda_.assign(stretch.size + 1, {});
  const double weight = -0.5 * log2_e * stretch.freedom / steps;
  double after_pulse = 0;
  sum = {};
  for (Index i = first_edge / coda_cell; i < cells; ++i) {
    const auto wide = about(i, median_cells), local = about(i, local_cells);
    const auto middle = near.begin() + std::ssize(wide) / 2;
    std::nth_element(near.begin(), middle, std::copy(wide.begin(), wide.end(), near.begin()));
    const double mean = std::reduce(local.begin(), local.end()) / static_cast<double>(local.size());
    const double variance = std::min(coda_by_median * *middle, coda_by_local * mean) + coda_floor;
    if (in_periods(i * coda_cell - Stretch::lead) <= coda_delay) after_pulse = variance;
    const double scale = weight / variance, cost = weight * std::log(variance);
    for (Index t = i * coda_cell; t < std::min((i + 1) * coda_cell, stretch.size); ++t) {
      const simd::Harmonic &a = squares_[t], &b = squares_[t + 1];
      sum = {sum.mean + cost + scale * (b.mean - a.mean),
             sum.cosine + scale * (b.cosine - a.cosine), sum.sine + scale * (b.sine - a.sine)};
      coda_[t + 1] = sum;
    }
  }
  return after_pulse;
}

// Energies are halves of sums of squares, over independent values.
void Likelihood::fill_edges(const Stretch& stretch) {
  constexpr Index lags = round_up(trial_delay(delays - 1) + 1, simd::widest);
  constexpr Index span = (edge_count + 2 * blur) * grain + lags;
  std::array<float, span> n{}, e{}, negated{};
  for (Index t = 0; t < std::min(span, stretch.size - first_edge); ++t) {
    n[t] = static_cast<float>(stretch.north[first_edge + t]);
    e[t] = static_cast<float>(stretch.east[first_edge + t]);
    negated[t] = -n[t];
  }
  const auto correlate = simd::series_loops().correlate_floats;
  const double scale = stretch.freedom / steps / 2;
  std::array<float, lags> ne{}, en{}, difference{};
  for (Index i = 0; i < std::ssize(sharp_edges_); ++i) {
    simd::Edge& edge = sharp_edges_[i];
    for (Index j = 0; j < delays; ++j) {
      const Index k = trial_delay(j), t = std::min(first_edge + i * grain + k, stretch.size);
      set(edge.squares, j, scale, squares_[t], squares_[first_edge]);
      set(edge.coda, j, 1, coda_[t], {});
      set(edge.products, j, scale / 2, {ne[k] - en[k], ne[k] + en[k], difference[k]}, {});
    }
    const Index t = i * grain;
    correlate(&n[t], &e[t], grain, lags, ne.data());
    correlate(&e[t], &n[t], grain, lags, en.data());
    correlate(&e[t], &e[t], grain, lags, difference.data());
    correlate(&negated[t], &n[t], grain, lags, difference.data());
  }
}

// A window with spread edges is a mean of sharp windows, and so are its sums.
void Likelihood::blur_edges() {
  const double noise = squares_[2 * steps].mean / (2 * steps);
  const double blurred = noise * noise / (noise * noise + blurring_noise * blurring_noise);
  const auto each = static_cast<float>(blurred / (2 * blur + 1));
  const auto own = static_cast<float>(1 - blurred);
  for (const auto sums : {&simd::Edge::squares, &simd::Edge::coda, &simd::Edge::products}) {
    for (const auto part : {&simd::Sums::mean, &simd::Sums::cosine, &simd::Sums::sine}) {
      for (Index i = 0; i < edge_count; ++i) {
        float values[delays];
        for (Index j = 0; j < delays; ++j) {
          float total = 0;
          for (Index k = i; k <= i + 2 * blur; ++k) total += (sharp_edges_[k].*sums.*part)[j];
          values[j] = each * total + own * (sharp_edges_[i + blur].*sums.*part)[j];
        }
        std::copy_n(values, delays, edges_[i].*sums.*part);
      }
    }
  }
}

// A set of 2 m values with energy E, both with its prior's added, has the likelihood Γ(m) / E^m
// once its variance is integrated out.
void Likelihood::fill_lengths(const Stretch& stretch, double limit, double coda) {
  const auto priors = delay_priors(limit);
  const double half = stretch.freedom / 2;
  for (Index i = 0; i < std::ssize(lengths_); ++i) {
    simd::Length& out = lengths_[i];
    const double length = in_periods(pulse_grains[i] * grain);
    const double pulse_count = half * length + pulse_values / 2;
    const double common = log_gamma(pulse_count) - std::pow(std::log(length / usual_length), 2) / 2;
    out.pulse_count = static_cast<float>(pulse_count);
    for (Index j = 0; j < delays; ++j) {
      const double delay = in_periods(trial_delay(j));
      const double count = half * (length + delay) + quiet_values / 2;
      const double left = coda_left * coda * std::min(std::pow(delay / coda_delay, 2), 1.0);
      const double score =
          common + priors[j] + log_gamma(count) + half * delay * std::log(waiting_weight);
      out.quiet_count[j] = static_cast<float>(count);
      out.quiet_energy[j] =
          static_cast<float>(half * (quiet_floor * (length + delay) + left * length));
      out.score[j] = static_cast<float>(log2_e * score);
    }
  }
}

void Likelihood::list_candidates(const Stretch& stretch) {
  candidates_.clear();
  for (Index edge = 0; edge < 2 * onset_count; edge += 2) {
    const Index onset = first_onset + edge * grain;
    const double later = edges_[edge].squares.mean[0] * 2 * steps / stretch.freedom;
    const double noise = (squares_[first_edge].mean + later) / static_cast<double>(onset);
    const double variance = noise + noise_floor, values = 2 * stretch.freedom * in_periods(onset);
    const double quiet_energy = quiet_values * (quiet_level + quiet_by_noise * noise) / 2;
    const double late = (in_periods(onset - Stretch::lead) - usual_onset) / onset_width;
    const double score =
        -(values * (std::log(variance) + noise / variance) + std::log(values)) / 2 +
        quiet_values / 2 * std::log(quiet_energy) - 2.5 * std::log1p(late * late / 4);
    for (Index i = 0; i < std::ssize(lengths_); ++i) {
      const simd::PulseWindow window = {
          .start = &edges_[edge],
          .end = &edges_[edge + pulse_grains[i]],
          .length = &lengths_[i],
          .pulse_energy = static_cast<float>(pulse_values * pulse_level / 2),
          .quiet_energy = static_cast<float>(quiet_energy),
          .waiting_weight = static_cast<float>(waiting_weight),
          .score = static_cast<float>(log2_e * score)};
      candidates_.push_back({window, {onset, pulse_grains[i] * grain}, {}});
    }
  }
}

void Likelihood::sum_weights(const Stretch& stretch) {
  const auto& loops = simd::likelihood_loops();
  // Where the record ends early, a slow wave's window may not reach beyond it.
  simd::Length cut;
  const auto within_stretch = [&](const Candidate& candidate) {
    simd::PulseWindow window = candidate.window;
    const Index room = stretch.size - candidate.pulse.onset - candidate.pulse.length;
    if (trial_delay(delays - 1) <= room) return window;
    cut = *window.length;
    for (Index i = 0; i < delays; ++i) {
      if (trial_delay(i) > room) cut.score[i] = -1e29f;
    }
    window.length = &cut;
    return window;
  };
  float level = -1e30f;
  for (Candidate& candidate : candidates_) {
    const simd::PulseWindow window = within_stretch(candidate);
    for (Index first = 0; first < delays; first += simd::widest) {
      level =
          std::max(level, candidate.best[first / simd::widest] = loops.best(window, grid_, first));
    }
  }
  weights_ = {};
  std::array<float, delays> likeliest{};
  posterior_.pulse.fill({Stretch::lead, steps});
  for (const Candidate& candidate : candidates_) {
    const simd::PulseWindow window = within_stretch(candidate);
    for (Index first = 0; first < delays; first += simd::widest) {
      if (candidate.best[first / simd::widest] < level - hopeless) continue;
      loops.weigh(window, grid_, first, level, weights_);
      for (Index i = first; i < first + simd::widest; ++i) {
        if (weights_.window[i] <= likeliest[i]) continue;
        likeliest[i] = weights_.window[i];
        posterior_.pulse[i] = candidate.pulse;
      }
    }
  }
}

const Posterior& Likelihood::weigh(const Stretch& stretch, double limit, double polarization) {
  set_polarization(polarization);
  const double coda = sum_squares(stretch);
  fill_edges(stretch);
  blur_edges();
  fill_lengths(stretch, limit, coda);
  list_candidates(stretch);
  sum_weights(stretch);

  // A trace of weight on every node keeps the sum above zero, whatever rounding has done.
  constexpr double trace = 1e-60;
  double total = 0, null = 0;
  posterior_.reach = 0;
  for (Index i = 0; i < delays; ++i) {
    double row = 0;
    for (Index j = 0; j < directions; ++j) {
      row += posterior_.share[i][j] = weights_.by_node[j][i] + trace;
    }
    total += row;
    null += weights_.null[i];
    posterior_.reach += Stretch::lead + steps + trial_delay(i) <= stretch.size;
  }
  // A slow wave that comes after the record's end explains it as well as a null does. Half of the
  // prior on nulls is taken to be that of no delay.
  const auto priors = delay_priors(limit);
  double unseen = 0;
  for (Index i = posterior_.reach; i < delays; ++i)
    unseen += null / 2 * std::exp(priors[i] - priors[0]);
  total += unseen;
  posterior_.unseen = unseen / total;
  for (auto& row : posterior_.share) {
    for (double& share : row) share *= 1 / total;
  }
  posterior_.null = std::min(null / total, 1.0);
  return posterior_;
}

}  // namespace anisotropy::splitting
