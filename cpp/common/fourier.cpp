#include "common/fourier.hpp"

#include <complex>

namespace anisotropy {
namespace {

// Room for the repeated first element. It also keeps the arrays in different cache sets.
// The multiple is even, so that arrays of floats start on a cache line too.
constexpr Index spacing = 6 * simd::widest;

Index fast_size(Index count) {
  constexpr Index smallest = simd::widest * simd::widest;
  Index size = smallest;
  while (size < count) size *= 2;
  return size >= 4 * smallest && size / 4 * 3 >= count ? size / 4 * 3 : size;
}

}  // namespace

template <class T>
simd::ComplexesOf<T> FourierOf<T>::part(Index which) {
  T* real = memory_.data() + 2 * which * (plan_.size + spacing);
  return {real, real + plan_.size + spacing};
}

template <class T>
void FourierOf<T>::prepare(Index count) {
  const Index size = fast_size(count);
  if (size == plan_.size) return;
  memory_.assign(12 * (size + spacing), 0);
  plan_.size = size;
  plan_ = {size, part(0), part(1), part(2), part(3)};
  // Products of a few coarse and fine turns, since a sine for each would outlast a short transform.
  constexpr Index fine_turns = 32;
  const auto turn = [&](Index k) {
    return std::polar(1.0, -pi * static_cast<double>(k) / static_cast<double>(size));
  };
  std::complex<double> fine[fine_turns];
  for (Index k = 0; k < fine_turns; ++k) fine[k] = turn(k);
  for (Index first = 0; first < size; first += fine_turns) {
    const auto coarse = turn(first);
    for (Index k = 0; k < fine_turns; ++k) {
      const auto both = coarse * fine[k];
      plan_.halves.real[first + k] = static_cast<T>(both.real());
      plan_.halves.imag[first + k] = static_cast<T>(both.imag());
    }
  }
  for (Index k = 0; k < size / 2; ++k) {
    plan_.roots.real[k] = plan_.halves.real[2 * k];
    plan_.roots.imag[k] = plan_.halves.imag[2 * k];
    plan_.roots.real[k + size / 2] = -plan_.roots.real[k];
    plan_.roots.imag[k + size / 2] = -plan_.roots.imag[k];
  }
  for (Index k = 0; k < size; ++k) {
    const Index product = (k / simd::widest) * (k % simd::widest);
    plan_.crossed.real[k] = plan_.roots.real[product];
    plan_.crossed.imag[k] = plan_.roots.imag[product];
  }
}

template class FourierOf<double>;
template class FourierOf<float>;

}  // namespace anisotropy
