#include "simd/likelihood.hpp"

#include "simd/exponential.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

constexpr Index step = lanes_of<float>;
constexpr float two_pi = 6.2831853f, log2_e = 1.4426950f;
// Scores this far under the level are left out of the sums.
constexpr float negligible = 22;

// One register of delays of a `Sums`.
struct Form {
  Floats mean, cosine, sine;

  Floats at(Floats c, Floats s) const { return mean + cosine * c + sine * s; }
  // The same sum along the slow direction.
  Form across() const { return {mean, -cosine, -sine}; }
};

inline Form operator+(const Form& a, const Form& b) {
  return {a.mean + b.mean, a.cosine + b.cosine, a.sine + b.sine};
}
inline Form operator-(const Form& a, const Form& b) {
  return {a.mean - b.mean, a.cosine - b.cosine, a.sine - b.sine};
}
inline Form operator+(const Form& a, Floats b) { return {a.mean + b, a.cosine, a.sine}; }
inline Form operator*(const Form& a, Floats b) { return {a.mean * b, a.cosine * b, a.sine * b}; }

inline Form delayed(const Sums& sums, Index i) {
  return {load(sums.mean + i), load(sums.cosine + i), load(sums.sine + i)};
}
inline Form undelayed(const Sums& sums) { return {sums.mean[0], sums.cosine[0], sums.sine[0]}; }

// At the best polarisation. The two eigenvalues lie `radius` either side of their mean.
struct Scored {
  Floats contrast, cross, radius, pulse, quiet, score;
};

struct Hypotheses {
  Form contrast, cross, pulse, quiet, rest;
  Floats pulse_count, quiet_count, least_quiet;

  Hypotheses(const PulseWindow& window, Index i) {
    const Edge &start = *window.start, &end = *window.end;
    const Length& length = *window.length;
    const Form fast = undelayed(end.squares) - undelayed(start.squares);
    const Form slow = (delayed(end.squares, i) - delayed(start.squares, i)).across();
    const Form waiting = (delayed(start.squares, i) - undelayed(start.squares)).across();
    const Form mean = (fast + slow) * 0.5f;
    contrast = (fast - slow) * 0.5f;
    cross = delayed(end.products, i) - delayed(start.products, i);
    pulse = mean + window.pulse_energy;
    least_quiet = load(length.quiet_energy + i) + window.quiet_energy;
    quiet = mean + waiting * window.waiting_weight + least_quiet;
    // Whatever follows each wave is coda, so the sums up to their ends are taken from the total.
    rest = (undelayed(end.coda) + delayed(end.coda, i).across()) * -1.0f +
           (load(length.score + i) + window.score);
    pulse_count = length.pulse_count;
    quiet_count = load(length.quiet_count + i);
  }

  Scored at(Floats c, Floats s) const {
    const Floats x = contrast.at(c, s), y = cross.at(c, s), radius = sqrt(x * x + y * y);
    const Floats major = max(pulse.at(c, s) + radius, 1e-3f);
    const Floats minor = max(quiet.at(c, s) - radius, least_quiet);
    return {x,     y,     radius,
            major, minor, rest.at(c, s) - log2(major) * pulse_count - log2(minor) * quiet_count};
  }
};

float best(const PulseWindow& window, const TrialGrid& grid, Index first) {
  Floats top = -1e30f;
  for (Index delay = first; delay < first + widest; delay += step) {
    const Hypotheses hypotheses(window, delay);
    for (Index i = 0; i < directions; i += 4) {
      top = max(top, hypotheses.at(grid.cosine[i], grid.sine[i]).score);
    }
  }
  float each[step];
  store(each, top);
  for (Index i = 1; i < step; ++i) each[0] = each[i] > each[0] ? each[i] : each[0];
  return each[0];
}

// The mean of a von Mises curve whose peak is one.
inline Floats breadth(Floats sharpness) { return Floats(1.0f) / sqrt(sharpness * two_pi + 1.0f); }

// One where a vector lies within this sine of the first axis, falling steeply to zero beyond.
inline Floats near_axis(Floats across, Floats length, Floats sine) {
  const Floats margin = sine - max(across, -across) / (length + 1e-12f);
  return min(max(margin * 20.0f + 0.5f, 0.0f), 1.0f);
}

void weigh(const PulseWindow& window, const TrialGrid& grid, Index first, float level,
           Weights& sums) {
  for (Index delay = first; delay < first + widest; delay += step) {
    const Hypotheses hypotheses(window, delay);
    const Floats null_sine = load(grid.null_sine + delay);
    Floats total = 0.0f, null = 0.0f;
    for (Index i = 0; i < directions; ++i) {
      const Scored x = hypotheses.at(grid.cosine[i], grid.sine[i]);
      if (!any_above(x.score, level - negligible)) continue;
      // Away from its best polarisation, the likelihood falls nearly as a von Mises curve.
      const Floats slope =
          max(hypotheses.quiet_count / x.quiet - hypotheses.pulse_count / x.pulse, 0.0f);
      const Floats sharpness = slope * x.radius, score = min(x.score - level, 60.0f);
      Floats weight = exp2(score) * breadth(sharpness) * grid.free_gain;
      null += weight * near_axis(x.cross, x.radius, null_sine);
      if (grid.known_length > 0) {
        const Floats along = x.contrast * slope + grid.known_cosine[i];
        const Floats across = x.cross * slope + grid.known_sine[i];
        const Floats both = sqrt(along * along + across * across);
        const Floats conflict = max(sharpness + grid.known_length - both, 0.0f) * log2_e;
        const Floats known = exp2(score - conflict) * breadth(both) * grid.known_gain;
        null += known * near_axis(across, both, null_sine);
        weight += known;
      }
      total += weight;
      store(sums.by_node[i] + delay, load(sums.by_node[i] + delay) + weight);
    }
    store(sums.window + delay, total);
    store(sums.null + delay, load(sums.null + delay) + null);
  }
}

}  // namespace

const LikelihoodLoops likelihood_loops = {best, weigh};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
