#pragma once

#include "simd/loops.hpp"

namespace anisotropy::simd {

// The numbers of trial fast directions, evenly spread from -90 degrees, and of trial delays.
constexpr Index directions = 64, delays = 11 * widest;

// A sum of squares at each delay. Along a direction θ it is mean + cosine cos 2θ + sine sin 2θ.
struct Sums {
  float mean[delays], cosine[delays], sine[delays];
};

// Running sums, up to one edge of the fast wave's window moved later by each delay.
struct Edge {
  Sums squares;
  Sums coda;      // the log likelihood of the motion as coda
  Sums products;  // the fast component, not moved, times the slow one
};

// What depends on a window's length and the delay, but not on the record's samples.
struct Length {
  float pulse_count;
  float quiet_count[delays], quiet_energy[delays], score[delays];
};

// Scores are logarithms to base two. With E the energies of the pulse and of what should be quiet,
// a hypothesis scores its coda and priors, less count * log2(E) for each of the two.
struct PulseWindow {
  const Edge *start, *end;
  const Length* length;
  float pulse_energy, quiet_energy;  // of the priors on the two variances
  float waiting_weight;              // of the slow component before its wave, in the quiet energy
  float score;
};

struct TrialGrid {
  float cosine[directions], sine[directions];  // of twice each direction
  // A von Mises prior on twice the polarisation's angle from each direction, as a vector.
  float known_cosine[directions], known_sine[directions];
  float known_length;           // zero where the polarisation is not known
  float known_gain, free_gain;  // that prior's share over its mean, and a flat prior's share
  // A polarisation is a null's where the sine of twice its angle from an axis is under this.
  float null_sine[delays];
};

struct Weights {
  float by_node[directions][delays];
  float null[delays];
  float window[delays];  // of the last window alone
};

// Each takes the `widest` delays from `first` on.
struct LikelihoodLoops {
  // The greatest score at every fourth direction.
  float (*best)(const PulseWindow& window, const TrialGrid& grid, Index first);
  // Adds 2^(score - level), integrated over the polarisation.
  void (*weigh)(const PulseWindow& window, const TrialGrid& grid, Index first, float level,
                Weights& sums);
};

ANISOTROPY_DECLARE_LOOPS(LikelihoodLoops, likelihood_loops)

}  // namespace anisotropy::simd
