// One two-component record, and its lagged second moments in any of a set of windows.
#pragma once

#include <span>
#include <vector>

#include "common/buffer.hpp"
#include "common/parallel.hpp"
#include "common/rows.hpp"
#include "simd/correction.hpp"
#include "simd/surface.hpp"

namespace anisotropy::splitting {

enum class Status { ok, not_finite, dead_channel, outside_record, gap, clipped, glitch };

using TapMoments = simd::Harmonic[simd::taps][simd::taps];

class Record {
 public:
  // Reads a row and sums it between the `edges`: rising sample numbers, where windows may start or
  // end. Two edges are one window.
  Status read(const Rows& north, const Rows& east, Index row, Index lags,
              std::span<const Index> edges, Worker& worker);

  // The covariances at every lag, in the window between two edges. False if a channel is flat.
  bool moments(Index first_edge, Index last_edge, std::vector<simd::LagMoments>& out) const;

  // The covariances of the slow component with itself, at `taps` lags from `first_tap` on.
  void slow_moments(Index first_edge, Index last_edge, Index first_tap, TapMoments& out) const;

  // Samples from an edge on, with the offset removed and the peak near one.
  const double* north(Index edge) const { return north_.data() + edges_[edge]; }
  const double* east(Index edge) const { return east_.data() + edges_[edge]; }
  Index samples(Index first_edge, Index last_edge) const {
    return edges_[last_edge] - edges_[first_edge];
  }
  // What one of those units is in the caller's.
  double unit() const { return unit_; }
  Index lags() const { return lags_; }

 private:
  struct Powers {
    double n = 0, e = 0, nn = 0, ne = 0, ee = 0;
  };

  Status normalize(Index window, Index span);
  void accumulate(Worker& worker);
  void add_slow_sums(Index edge, Index first_tap, double sign, TapMoments& sums) const;

  Index lags_ = 0, padded_lags_ = 0;
  double unit_ = 1;
  std::vector<Index> edges_;
  Buffer north_, east_, sum_, difference_;
  // Running sums for each edge and lag. A window is the difference of two edges'.
  std::vector<Powers> powers_;
  Buffer products_;
  Buffer traces_;  // north-north plus east-east, at the first `widest` lags
};

}  // namespace anisotropy::splitting
