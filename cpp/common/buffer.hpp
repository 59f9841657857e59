#pragma once

#include <cstddef>
#include <limits>
#include <new>
#include <numbers>
#include <vector>

#include "simd/loops.hpp"

// Inlines all that a function calls, which keeps Eigen's small results out of memory.
#if defined(__GNUC__)
#define ANISOTROPY_FLATTEN [[gnu::flatten]]
#else
#define ANISOTROPY_FLATTEN
#endif

namespace anisotropy {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double pi = std::numbers::pi;
inline constexpr double degree = pi / 180;

constexpr Index round_up(Index count, Index block) { return (count + block - 1) / block * block; }

template <class T>
struct CacheAligned {
  using value_type = T;
  CacheAligned() = default;
  template <class U>
  CacheAligned(const CacheAligned<U>&) {}
  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), std::align_val_t{64}));
  }
  void deallocate(T* data, std::size_t) { ::operator delete(data, std::align_val_t{64}); }
  bool operator==(const CacheAligned&) const = default;
};

// Working memory for the vector loops, which are slower across cache lines.
template <class T>
using BufferOf = std::vector<T, CacheAligned<T>>;
using Buffer = BufferOf<double>;

}  // namespace anisotropy
