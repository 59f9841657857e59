// The one answer that a posterior gives most reason to believe.
#pragma once

#include "splitting/likelihood.hpp"

namespace anisotropy::splitting {

// Angles are degrees, and delays are steps.
struct Answer {
  double fast, delay, fast_error, delay_error;
  double probability;  // that it is within 15 degrees, and a quarter of the delay, of the truth
  double rival;        // the probability that lies away from its peak, and has a delay
  double longest;      // the limit, or the longest delay that was weighed if that is less
  double beyond;       // the probability of a delay over that
  Pulse pulse;
};

// `trust` is the probability that there is a wave at all. The rest is spread evenly.
Answer choose_answer(const Posterior& posterior, double limit, double trust);

}  // namespace anisotropy::splitting
