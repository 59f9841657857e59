#include "alford/faults.hpp"

#include <algorithm>
#include <cmath>

#include "common/resample.hpp"
#include "simd/series.hpp"

namespace anisotropy::alford {
namespace {

// Sources that differ by more have failed, and are not balanced.
constexpr double most_imbalance = 5;
constexpr int trial_turns = 9;  // in a right angle

// The sum of products of two receivers' records, as both are turned: mean + cosine * cos 2a +
// sine * sin 2a for the first receiver, and with the opposite signs for the second.
struct Turning {
  double mean, cosine, sine;

  static Turning of(double first, double second, double crossed) {
    return {(first + second) / 2, (first - second) / 2, crossed / 2};
  }
  double at(double cos_twice, double sin_twice) const {
    return mean + cosine * cos_twice + sine * sin_twice;
  }
};

// Of the first source with itself, the second with itself, and one with the other.
struct Products {
  Turning first, second, mixed;

  // How much of both turned receivers' energy lies along their major axes, but for a constant.
  double linearity(double cos_twice, double sin_twice) const {
    double sum = 0;
    for (const double sign : {1.0, -1.0}) {
      const double c = sign * cos_twice, s = sign * sin_twice;
      const double spread = first.at(c, s) - second.at(c, s), both = 2 * mixed.at(c, s);
      sum += std::sqrt(spread * spread + both * both);
    }
    return sum;
  }
  double linearity(double turn) const { return linearity(std::cos(2 * turn), std::sin(2 * turn)); }
  // From the first source toward the second.
  double major_axis(double turn) const {
    const double c = std::cos(2 * turn), s = std::sin(2 * turn);
    return std::atan2(2 * mixed.at(c, s), first.at(c, s) - second.at(c, s)) / 2;
  }
};

// Moves toward the top of a parabola through three points, by at most their spacing.
double climb(double place, double step, const auto& height) {
  const double before = height(place - step), here = height(place), after = height(place + step);
  const double bend = 2 * here - before - after;
  if (!(bend > 0)) return place + (after > before ? step : after < before ? -step : 0);
  return place + step * std::clamp((after - before) / (2 * bend), -1.0, 1.0);
}

}  // namespace

SourceFault fit_sources(const Four& window, Index count, Index reach, Buffer& memory) {
  const auto& loops = simd::series_loops();
  const Index margin = reach + Resampler::taps, lags = 2 * margin + 1;
  const Index stride = round_up(lags, 4 * simd::widest), length = count + stride;
  memory.assign(3 * stride + 2 * length, 0.0);
  double *same = memory.data(), *other = same + stride, *crossed = other + stride;
  double *s12 = crossed + stride, *s22 = s12 + length;
  const double scale =
      1 / (loops.dot(window[0], window[0], count) + loops.dot(window[2], window[2], count));
  loops.combine(s12 + margin, scale, window[1], count, s12 + margin);
  loops.combine(s22 + margin, scale, window[3], count, s22 + margin);
  loops.correlate(window[0], s12, count, lags, same);
  loops.correlate(window[2], s22, count, lags, other);
  loops.correlate(window[0], s22, count, lags, crossed);
  loops.correlate(window[2], s12, count, lags, crossed);
  const auto own = [&](const double* one, const double* two) {
    return Turning::of(scale * loops.dot(one, one, count), scale * loops.dot(two, two, count),
                       2 * scale * loops.dot(one, two, count));
  };
  Products products = {own(window[0], window[2]), own(window[1], window[3]), {}};

  double turn = 0, lateness = 0, best = -1;
  for (int trial = 0; trial < trial_turns; ++trial) {
    const double angle = trial * pi / 2 / trial_turns, c = std::cos(2 * angle),
                 s = std::sin(2 * angle);
    for (Index k = margin - reach; k <= margin + reach; ++k) {
      products.mixed = Turning::of(same[k], other[k], crossed[k]);
      const double found = products.linearity(c, s);
      if (found > best) best = found, turn = angle, lateness = static_cast<double>(k - margin);
    }
  }
  const auto late_by = [&](double lag) {
    const auto at = [&](const double* series) {
      return resampler().at({series, static_cast<std::size_t>(lags)}, lag + margin);
    };
    products.mixed = Turning::of(at(same), at(other), at(crossed));
  };
  for (double step = 1; step > 0.02; step *= 0.5) {
    lateness =
        climb(lateness, step, [&](double lag) { return late_by(lag), products.linearity(turn); });
    late_by(lateness);
    turn =
        climb(turn, step * pi / 4 / trial_turns, [&](double at) { return products.linearity(at); });
  }
  const double squared =
      -std::tan(products.major_axis(turn)) * std::tan(products.major_axis(turn + pi / 2));
  const bool plausible =
      squared < most_imbalance * most_imbalance && squared * most_imbalance * most_imbalance > 1;
  return {lateness, plausible ? std::sqrt(squared) : 1};
}

void mend_sources(const Four& given, Index count, SourceFault fault, double* s12, double* s22) {
  const auto size = static_cast<std::size_t>(count);
  for (const auto& [from, to] : {std::pair{given[1], s12}, std::pair{given[3], s22}}) {
    resampler().read({from, size}, fault.lateness, 1, {to, size});
    simd::series_loops().normalize(to, count, 0, 1 / fault.balance);
  }
}

void turn_receivers(const Four& given, Index count, double angle, std::array<double*, 4> out) {
  const double cosine = std::cos(angle), sine = std::sin(angle);
  for (const int source : {0, 1}) {
    const double *first = given[source], *second = given[source + 2];
    double *along = out[source], *across = out[source + 2];
    for (Index t = 0; t < count; ++t) {
      const double one = first[t], two = second[t];
      along[t] = cosine * one + sine * two;
      across[t] = cosine * two - sine * one;
    }
  }
}

}  // namespace anisotropy::alford
