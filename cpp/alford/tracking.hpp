// The lag between two series as it changes with time.
#pragma once

#include <vector>

#include "common/buffer.hpp"
#include "common/parallel.hpp"

namespace anisotropy::alford {

struct Track {
  // Sums of products along the best lags that never fall, that never rise, and that do either for
  // the second series reversed.
  double rising, falling, reversed;
  double lag, spread;  // the mean and the deviation of the better of the first two, by its products
  bool at_edge;
};

class Tracker {
 public:
  // Lags go `reach` either way, and `late` has that many zeros before it and more after it.
  // `ratio` is the amplitude of `early` over that of `late`.
  Track follow(const float* early, const float* late, Index count, Index reach, double ratio,
               Worker& worker);

 private:
  float best_path(float sign, bool rising, BufferOf<float>& scores);

  Index windows_ = 0, lags_ = 0, stride_ = 0, slope_ = 0;
  Buffer energies_;
  BufferOf<float> products_, costs_, rising_, falling_, spare_, reached_;
};

}  // namespace anisotropy::alford
