#pragma once

#include "common/fourier.hpp"
#include "splitting/refinement.hpp"

namespace anisotropy::splitting {

struct Intensity {
  double value, error;  // samples
};

// Chevrot's splitting intensity of the uncorrected window. `memory` is four series to work in.
Intensity intensity(const Record& record, double polarization, const simd::Residuals& memory,
                    Fourier& fourier);

}  // namespace anisotropy::splitting
