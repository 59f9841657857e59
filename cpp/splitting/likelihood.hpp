// The probability of every fast direction and delay, summed over onsets, pulse lengths and
// polarisations. The manual's page on splitting gives the model.
#pragma once

#include <array>
#include <vector>

#include "simd/likelihood.hpp"
#include "simd/surface.hpp"
#include "splitting/arrival.hpp"

namespace anisotropy::splitting {

using simd::delays;
using simd::directions;

// The trial delays, in steps, up to six periods. They lie closest where they are short, since a
// delay must be known to a share of itself.
constexpr Index trial_delay(Index i) { return i < 12 ? i : i < 24 ? 2 * i - 12 : 4 * i - 60; }
// The range of delays that one stands for.
constexpr double delay_cell(Index i) {
  return static_cast<double>(trial_delay(i + 1) - trial_delay(i - 1)) / 2;
}

struct Pulse {
  Index onset, length;  // of the fast wave, in steps of the stretch
};

struct Posterior {
  // These sum to one with `unseen`. The first row is that of no delay.
  std::array<std::array<double, directions>, delays> share;
  std::array<Pulse, delays> pulse;  // the likeliest at each delay
  double null;                      // the share with no splitting that could be seen
  double unseen;                    // the share of delays that the stretch has no room for
  Index reach;                      // the number of delays that the stretch has room for
};

class Likelihood {
 public:
  Likelihood();

  // Delays over `limit` steps are thought unlikely. `polarization` is in radians, or NaN.
  const Posterior& weigh(const Stretch& stretch, double limit, double polarization);

 private:
  struct Candidate {
    simd::PulseWindow window;
    Pulse pulse;
    std::array<float, delays / simd::widest> best;
  };

  void set_polarization(double polarization);
  double sum_squares(const Stretch& stretch);
  void fill_edges(const Stretch& stretch);
  void blur_edges();
  void fill_lengths(const Stretch& stretch, double limit, double coda);
  void list_candidates(const Stretch& stretch);
  void sum_weights(const Stretch& stretch);

  simd::TrialGrid grid_;
  // Running sums over the stretch: of the squares, and of their log likelihood as coda.
  std::vector<simd::Harmonic> squares_, coda_;
  std::vector<simd::Edge> sharp_edges_, edges_;
  std::vector<simd::Length> lengths_;
  std::vector<Candidate> candidates_;
  simd::Weights weights_;
  Posterior posterior_;
};

}  // namespace anisotropy::splitting
