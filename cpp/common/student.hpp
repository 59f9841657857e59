#pragma once

#include <algorithm>

namespace anisotropy {

// Widens an error that was itself estimated, so that two errors still hold 95.45%: half of
// Student's quantile, by Cornish and Fisher's series. Within 2% from two degrees of freedom up.
inline double student_factor(double degrees_of_freedom) {
  const double x = 1 / std::max(degrees_of_freedom, 1.0);
  return 1 + x * (1.25 + x * (1.53125 + x * (1.42969 + x * 0.92204)));
}

}  // namespace anisotropy
