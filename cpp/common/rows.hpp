#pragma once

#include <vector>

#include "simd/loops.hpp"

namespace anisotropy {

// A batch of series of any strides and usual type, read in place. The last axis is the series.
struct Rows {
  enum class Type { float64, float32, int64, int32, int16 };

  const char* data;
  Type type;
  std::vector<Index> shape, strides;  // strides in bytes

  Index length() const { return shape.back(); }
  Index count() const;
  // The samples in place if they are aligned doubles in a run, or else read into `spare`.
  const double* view(Index row, Index begin, Index count, double* spare) const;
  void read(Index row, Index begin, Index count, double* out) const;
  // Starts to load the beginning of a row, if there is such a row.
  void prefetch(Index row) const;

 private:
  const char* address(Index row, Index begin) const;
};

}  // namespace anisotropy
