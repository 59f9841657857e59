// Searches over the nodes of angle and lag.
#pragma once

#include <vector>

#include "common/buffer.hpp"
#include "common/parallel.hpp"
#include "simd/surface.hpp"

namespace anisotropy::splitting {

using Moments = std::vector<simd::LagMoments>;

struct Node {
  double angle;  // radians
  Index lag;
  double value;
};

// The nodes at or below a level.
struct Region {
  double angle_width, lag_width;
  bool parted;  // it has separate pieces
};

class Grid {
 public:
  // Angles run from -90 degrees in `count` steps.
  Grid(Index count, double step);

  double step() const { return step_; }

  // A row of a surface, valid until the next call. A finite `polarization` asks for the energy
  // normal to it in place of the smaller eigenvalue, here and below.
  const double* misfit_row(const simd::LagMoments& moments, double polarization);
  const double* correlation_row(const simd::LagMoments& moments);

  Node least_misfit(const Moments& moments, double polarization, Worker& worker);
  Node greatest_correlation(const Moments& moments, Worker& worker);
  // Uses the bounds that `least_misfit` found, so call that first.
  Region region(const Moments& moments, double polarization, double level, Worker& worker);

 private:
  class Table {
   public:
    Table(Index count, double step);
    simd::Angles view() const {
      const double* first = values_.data();
      return {first, first + padded_, first + 2 * padded_, first + 3 * padded_, padded_};
    }

   private:
    Index padded_;
    Buffer values_;
  };

  simd::Angles angles() const { return nodes_.view(); }
  // Fills the row and gives its least value.
  double misfit(const simd::LagMoments& moments, double polarization);
  // No misfit at this lag is under the result. It is above `level` if the eigenvalues all are.
  double lower_bound(const simd::LagMoments& moments, double level) const;
  double angle_of(double value) const;

  Index count_;
  double step_;
  Table nodes_, probes_;
  Buffer row_, lowest_, bounds_;
};

}  // namespace anisotropy::splitting
