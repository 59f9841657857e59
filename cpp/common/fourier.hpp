#pragma once

#include "common/buffer.hpp"
#include "simd/fourier.hpp"

namespace anisotropy {

// Tables and working memory for transforms. Not to be shared between threads.
template <class T>
class FourierOf {
 public:
  // Makes ready for series of `count` samples, padded to the next fast size.
  void prepare(Index count);

  const simd::FourierPlanOf<T>& plan() const { return plan_; }
  Index size() const { return plan_.size; }

  // Two arrays to transform in.
  simd::ComplexesOf<T> first() { return part(4); }
  simd::ComplexesOf<T> second() { return part(5); }

 private:
  simd::ComplexesOf<T> part(Index which);

  simd::FourierPlanOf<T> plan_{};
  BufferOf<T> memory_;
};

using Fourier = FourierOf<double>;

}  // namespace anisotropy
