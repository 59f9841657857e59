#pragma once

#include <span>

#include "common/parallel.hpp"
#include "common/rows.hpp"

namespace anisotropy::borehole {

// `waveforms` has `receivers` rows to an item. A moveout is in samples from one receiver to the
// next, and the window is in blocks of eight samples. For each item and moveout, gives the
// semblance in the window where the stack is strongest, and that window's first sample at the first
// receiver. An item that is silent or not finite is left untouched.
void semblance(const Rows& waveforms, Index receivers, std::span<const double> moveouts,
               Index window, double* coherence, double* start, const Execution& execution);

}  // namespace anisotropy::borehole
