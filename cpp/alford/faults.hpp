// Faults of the field. The record is R(turn) S diag(1, balance * delay(lateness)), where S is what
// sound receivers and sources would give.
#pragma once

#include <array>

#include "common/buffer.hpp"

namespace anisotropy::alford {

using Four = std::array<const double*, 4>;  // s11, s12, s21, s22

struct SourceFault {
  double lateness = 0, balance = 1;  // of the second source; the first is in samples
};

// The fault under which each of two receivers at right angles sees one series from both sources.
// `count` samples are used, and statics of up to `reach` are tried.
SourceFault fit_sources(const Four& window, Index count, Index reach, Buffer& memory);

// Writes the second source's two components without the fault.
void mend_sources(const Four& given, Index count, SourceFault fault, double* s12, double* s22);

// Turns the receivers by an angle in radians. The output may be the input.
void turn_receivers(const Four& given, Index count, double angle, std::array<double*, 4> out);

}  // namespace anisotropy::alford
