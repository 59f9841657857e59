#pragma once

#include "common/buffer.hpp"
#include "simd/fourier.hpp"

namespace anisotropy {

// Tables and working memory for transforms. Not to be shared between threads.
class Fourier {
 public:
  // Makes ready for series of `count` samples, padded to the next fast size.
  void prepare(Index count);

  const simd::FourierPlan& plan() const { return plan_; }
  Index size() const { return plan_.size; }

  // Two arrays to transform in.
  simd::Complexes first() { return part(4); }
  simd::Complexes second() { return part(5); }

 private:
  simd::Complexes part(Index which);

  simd::FourierPlan plan_{};
  Buffer memory_;
};

}  // namespace anisotropy
