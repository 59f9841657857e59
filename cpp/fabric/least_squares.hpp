// Linear least squares for a batch of specimens that share their directions.
#pragma once

#include <cstdint>

#include "common/parallel.hpp"
#include "common/rows.hpp"

namespace anisotropy::fabric {

// Shared: the batch's one factorisation served. Own: this specimen needed its own.
enum class Solution : std::uint8_t { shared, own, too_few };

struct Design {
  const double* matrix;  // readings x terms
  Index terms;
  const double* weights;  // one for each reading; or, if `own_weights`, for each specimen too
  bool own_weights;
};

// One entry for each specimen. `cofactors` is written only where the solution is its own.
struct Fits {
  double *coefficients, *cofactors, *weighted_squares, *residual, *low, *high;
  std::int64_t *count, *lowest, *highest;
  std::uint8_t* solution;
};

// Readings that are not finite are left out.
void least_squares(const Design& design, const Rows& values, const Fits& out,
                   const Execution& execution);

}  // namespace anisotropy::fabric
