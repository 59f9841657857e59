// Faults in raw samples that a likelihood would take for a wave.
#pragma once

#include "splitting/motion.hpp"
#include "splitting/record.hpp"

namespace anisotropy::splitting {

struct Inspection {
  Status status;
  bool rounding;  // both components take so few values that they show only their rounding
};

// Looks at samples `begin` to `end`, which run from the noise before a wave into its coda.
Inspection inspect(const Motion& raw, Index begin, Index end);

}  // namespace anisotropy::splitting
