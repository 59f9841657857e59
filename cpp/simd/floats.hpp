// A register of floats, for work that needs no more precision: searches, and sizes of errors.
// It holds at most `widest`, so that buffers and transforms have one layout for both types.
#pragma once

#include "simd/pack.hpp"

namespace anisotropy::simd {
namespace {

#if defined(__AVX2__)
using FloatRegister = __m256;
#define FLOAT_INTRINSIC(x86, arm) _mm256_##x86##_ps
#elif defined(ANISOTROPY_NEON)
using FloatRegister = float32x4_t;
#define FLOAT_INTRINSIC(x86, arm) v##arm##_f32
#else
using FloatRegister = __m128;
#define FLOAT_INTRINSIC(x86, arm) _mm_##x86##_ps
#endif

struct Floats {
  FloatRegister value;
  Floats() = default;
  Floats(FloatRegister all) : value(all) {}
  Floats(float each) : value(FLOAT_INTRINSIC(set1, dupq_n)(each)) {}
};

inline Floats load(const float* from) { return FLOAT_INTRINSIC(loadu, ld1q)(from); }
inline void store(float* to, Floats a) { FLOAT_INTRINSIC(storeu, st1q)(to, a.value); }
inline Floats operator+(Floats a, Floats b) { return FLOAT_INTRINSIC(add, addq)(a.value, b.value); }
inline Floats operator-(Floats a, Floats b) { return FLOAT_INTRINSIC(sub, subq)(a.value, b.value); }
inline Floats operator*(Floats a, Floats b) { return FLOAT_INTRINSIC(mul, mulq)(a.value, b.value); }
inline Floats operator/(Floats a, Floats b) { return FLOAT_INTRINSIC(div, divq)(a.value, b.value); }
inline Floats min(Floats a, Floats b) { return FLOAT_INTRINSIC(min, minq)(a.value, b.value); }
inline Floats max(Floats a, Floats b) { return FLOAT_INTRINSIC(max, maxq)(a.value, b.value); }
inline Floats sqrt(Floats a) { return FLOAT_INTRINSIC(sqrt, sqrtq)(a.value); }
inline Floats operator-(Floats a) { return Floats(0.0f) - a; }
inline void operator+=(Floats& a, Floats b) { a = a + b; }

// For loops that are written once for both types.
template <class T>
using PackOf = decltype(load(static_cast<const T*>(nullptr)));
template <class T>
constexpr Index lanes_of = sizeof(PackOf<T>) / sizeof(T);

inline void transpose(Floats* square) {
  for (Floats* four = square; four < square + lanes_of<float>; four += 4) {
    for (int pass = 0; pass < 2; ++pass) {
      const FloatRegister a = four[0].value, b = four[1].value;
      const FloatRegister c = four[2].value, d = four[3].value;
      four[0] = FLOAT_INTRINSIC(unpacklo, zip1q)(a, c);
      four[1] = FLOAT_INTRINSIC(unpackhi, zip2q)(a, c);
      four[2] = FLOAT_INTRINSIC(unpacklo, zip1q)(b, d);
      four[3] = FLOAT_INTRINSIC(unpackhi, zip2q)(b, d);
    }
  }
#if defined(__AVX2__)
  for (Index i = 0; i < 4; ++i) {
    const FloatRegister a = square[i].value, b = square[i + 4].value;
    square[i] = _mm256_permute2f128_ps(a, b, 0x20);
    square[i + 4] = _mm256_permute2f128_ps(a, b, 0x31);
  }
#endif
}

}  // namespace
}  // namespace anisotropy::simd
