#include "splitting/octaves.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace anisotropy::splitting {
namespace {

constexpr double root_two = std::numbers::sqrt2;
// A rise is a ratio of amplitudes, after the pick to before it. Noise alone seldom reaches a clear
// one, and all but never a sure one. Hills of rising octaves are parted where it falls to the foot.
constexpr double sure_rise = 4, clear_rise = 2.5, foot_rise = 1.7;
// They are parted too where the power falls to this share of the loudest so far.
constexpr double valley = 0.1;
// A neighbour joins the band if it rises this much, and its noise is under this share of the
// loudest octave's power. The band reaches at most this many half octaves either way.
constexpr double useful_rise = 2.4, useful_noise = 0.25;
constexpr Index most_neighbours = 4;

// Octaves lie half an octave apart. Each is filtered at the lowest sampling rate that leaves it
// 5.7 or 8 samples a period, so that all but the first two share two filters.
Index halvings(Index octave) { return std::max<Index>(octave / 2 - 1, 0); }
double period_of(Index octave) {
  return Octaves::quickest * std::exp2(0.5 * static_cast<double>(octave));
}

Band band_of(double slow, double quick) {
  return {1 / (root_two * slow), std::min(root_two / quick, 0.45)};
}

}  // namespace

void Octaves::measure(const Motion& raw, double pick, Index count) {
  halved_.resize(std::max(std::ssize(halved_), halvings(count - 1)));
  for (Index i = 0; i < halvings(count - 1); ++i) halved_[i].halve(i ? halved_[i - 1] : raw);
  octaves_.resize(count);
  for (Index kind = 0; kind < std::min<Index>(count, 4); ++kind) {
    const double period = period_of(kind);
    const Index members = kind < 2 ? 1 : (count - kind + 1) / 2;
    const Index width = round_up(2 * members, simd::widest);
    const Index length = std::llround((lead + tail) * period);
    const auto place = [&](Index member) {
      const Motion& motion = member ? halved_[member - 1] : raw;
      const double at = std::ldexp(pick, -static_cast<int>(member));
      const Index first = std::max<Index>(std::llround(at - lead * period), 0);
      return std::tuple{&motion, first, std::min(length, motion.size() - first),
                        at - static_cast<double>(first)};
    };
    lanes_.assign(length * width, 0.0);
    for (Index member = 0; member < members; ++member) {
      const auto [motion, first, size, at] = place(member);
      for (int c = 0; c < 2; ++c) {
        const double* x = (*motion)[c] + first;
        for (Index t = 0; t < size; ++t) lanes_[t * width + 2 * member + c] = x[t] - x[0];
      }
    }
    simd::filter_loops().bandpass(design(band_of(period, period)), lanes_.data(), length, width);
    running_.assign(length + 1, 0.0);
    for (Index member = 0; member < members; ++member) {
      const auto [motion, first, size, at] = place(member);
      for (Index t = 0; t < size; ++t) {
        const double* x = &lanes_[t * width + 2 * member];
        running_[t + 1] = running_[t] + x[0] * x[0] + x[1] * x[1];
      }
      const auto power = [&, size = size, at = at](double from, double to) {
        const Index begin = std::clamp<Index>(std::llround(at + from * period), 0, size - 1);
        const Index end = std::clamp<Index>(std::llround(at + to * period), begin + 1, size);
        return (running_[end] - running_[begin]) / static_cast<double>(end - begin);
      };
      // The slow wave may be the louder, and the P coda just before the pick counts as noise.
      double after = 1e-200;
      for (double start = -0.5; start <= 2.5; start += 0.5) {
        after = std::max(after, power(start, start + 2));
      }
      const double before = std::max({power(-4, -0.75), power(-12, -0.75), 1e-12 * after});
      octaves_[kind + 2 * member] = {period_of(kind + 2 * member), after, before, 0};
    }
  }
}

// The quickest hill that is sure, or else the highest. A loud microseism may rise by chance, and a
// strong wave may jolt the sensor, but either makes a slower hill of its own.
Index Octaves::clearest(Index first, Index last) const {
  Index best = first;
  for (Index i = first; i <= last; ++i) best = octaves_[i].rise > octaves_[best].rise ? i : best;
  const double sure = std::clamp(0.15 * octaves_[best].rise, sure_rise, 2 * sure_rise);
  for (Index i = first; i < best; ++i) {
    if (octaves_[i].rise >= std::max(sure, octaves_[i + 1].rise)) return i;
  }
  return best;
}

BandChoice Octaves::choose(const Motion& raw, double pick, double longest, const Band& within) {
  const auto index = [](double period) { return 2 * std::log2(period / quickest); };
  const Index count = 1 + static_cast<Index>(index(longest));
  measure(raw, pick, count);
  const auto ratio = [&](Index i) {
    const Octave& octave = octaves_[std::clamp<Index>(i, 0, count - 1)];
    return std::sqrt(octave.after / octave.before);
  };
  for (Index i = 0; i < count; ++i) {
    octaves_[i].rise = std::cbrt(ratio(i - 1) * ratio(i) * ratio(i + 1));
  }
  const auto nearest = [&](double frequency) {
    return std::llround(std::clamp(index(1 / frequency), 0.0, static_cast<double>(count - 1)));
  };
  const Index first = nearest(within.high), last = nearest(within.low), top = clearest(first, last);
  const double enough = std::min(clear_rise, 0.85 * octaves_[top].rise);
  Index loudest = top;
  for (const Index way : {-1, 1}) {
    for (Index i = top; i >= first && i <= last && octaves_[i].rise >= foot_rise; i += way) {
      if (octaves_[i].after < valley * octaves_[loudest].after) break;
      if (octaves_[i].rise >= enough && octaves_[i].after > octaves_[loudest].after) loudest = i;
    }
  }
  const Octave& centre = octaves_[loudest];
  const auto useful = [&](Index i) {
    return std::abs(i - loudest) <= most_neighbours && i >= 0 && i < count &&
           ratio(i) > std::min(useful_rise, 0.7 * centre.rise) &&
           octaves_[i].before < useful_noise * centre.after;
  };
  Index slow = loudest, quick = loudest;
  while (useful(slow + 1)) ++slow;
  while (useful(quick - 1)) --quick;
  return {band_of(octaves_[slow].period, octaves_[quick].period), centre.period};
}

}  // namespace anisotropy::splitting
