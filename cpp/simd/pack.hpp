// One vector register of doubles, for the instruction set that this object is compiled for.
// Everything here has internal linkage: see cmake/no_weak_symbols.cmake.
#pragma once

#include "simd/loops.hpp"

#if defined(__x86_64__) || defined(_M_X64)
#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 warns about the deliberately undefined operands in its own intrinsics.
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#else
#error "anisotropy builds for x86-64 and 64-bit ARM"
#endif

namespace anisotropy::simd {
namespace {

#if defined(__AVX512F__)
using Register = __m512d;
#define INTRINSIC(x86, arm) _mm512_##x86##_pd
#elif defined(__AVX2__)
using Register = __m256d;
#define INTRINSIC(x86, arm) _mm256_##x86##_pd
#elif defined(__x86_64__) || defined(_M_X64)
using Register = __m128d;
#define INTRINSIC(x86, arm) _mm_##x86##_pd
#else
#define ANISOTROPY_NEON
using Register = float64x2_t;
#define INTRINSIC(x86, arm) v##arm##_f64
#endif

constexpr Index lanes = sizeof(Register) / sizeof(double);

struct Pack {
  Register value;
  Pack() = default;
  Pack(Register all) : value(all) {}
  Pack(double each) : value(INTRINSIC(set1, dupq_n)(each)) {}
};

inline Pack load(const double* from) { return INTRINSIC(loadu, ld1q)(from); }
inline Pack widened(const double* from) { return load(from); }
inline Pack widened(const float* from) {
#if defined(__AVX512F__)
  return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#elif defined(__AVX2__)
  return _mm256_cvtps_pd(_mm_loadu_ps(from));
#elif defined(ANISOTROPY_NEON)
  return vcvt_f64_f32(vld1_f32(from));
#else
  return _mm_set_pd(from[1], from[0]);
#endif
}
inline void store(double* to, Pack a) { INTRINSIC(storeu, st1q)(to, a.value); }
inline Pack operator+(Pack a, Pack b) { return INTRINSIC(add, addq)(a.value, b.value); }
inline Pack operator-(Pack a, Pack b) { return INTRINSIC(sub, subq)(a.value, b.value); }
inline Pack operator*(Pack a, Pack b) { return INTRINSIC(mul, mulq)(a.value, b.value); }
inline Pack operator/(Pack a, Pack b) { return INTRINSIC(div, divq)(a.value, b.value); }
inline Pack min(Pack a, Pack b) { return INTRINSIC(min, minq)(a.value, b.value); }
inline Pack max(Pack a, Pack b) { return INTRINSIC(max, maxq)(a.value, b.value); }
inline Pack sqrt(Pack a) { return INTRINSIC(sqrt, sqrtq)(a.value); }
inline Pack operator-(Pack a) { return Pack(0.0) - a; }
#if defined(ANISOTROPY_NEON)
inline Pack abs(Pack a) { return vabsq_f64(a.value); }
#else
inline Pack abs(Pack a) { return INTRINSIC(andnot, )(Pack(-0.0).value, a.value); }
#endif
inline void operator+=(Pack& a, Pack b) { a = a + b; }

// In each lane: a < b ? yes : no.
inline Pack if_less(Pack a, Pack b, Pack yes, Pack no) {
#if defined(__AVX512F__)
  return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a.value, b.value, _CMP_LT_OQ), no.value,
                              yes.value);
#elif defined(__AVX2__)
  return _mm256_blendv_pd(no.value, yes.value, _mm256_cmp_pd(a.value, b.value, _CMP_LT_OQ));
#elif defined(ANISOTROPY_NEON)
  return vbslq_f64(vcltq_f64(a.value, b.value), yes.value, no.value);
#else
  const Register mask = _mm_cmplt_pd(a.value, b.value);
  return _mm_or_pd(_mm_and_pd(mask, yes.value), _mm_andnot_pd(mask, no.value));
#endif
}

// Whether a <= b in any lane.
inline bool any_at_most(Pack a, Pack b) {
#if defined(__AVX512F__)
  return _mm512_cmp_pd_mask(a.value, b.value, _CMP_LE_OQ) != 0;
#elif defined(__AVX2__)
  return _mm256_movemask_pd(_mm256_cmp_pd(a.value, b.value, _CMP_LE_OQ)) != 0;
#elif defined(ANISOTROPY_NEON)
  return vmaxvq_u32(vreinterpretq_u32_u64(vcleq_f64(a.value, b.value))) != 0;
#else
  return _mm_movemask_pd(_mm_cmple_pd(a.value, b.value)) != 0;
#endif
}

inline Pack reversed(Pack a) {
#if defined(__AVX512F__)
  return _mm512_permutexvar_pd(_mm512_set_epi64(0, 1, 2, 3, 4, 5, 6, 7), a.value);
#elif defined(__AVX2__)
  return _mm256_permute4x64_pd(a.value, 0x1b);
#elif defined(ANISOTROPY_NEON)
  return vextq_f64(a.value, a.value, 1);
#else
  return _mm_shuffle_pd(a.value, a.value, 1);
#endif
}

// Exchanges rows and columns of a square of `lanes` registers.
inline void transpose(Pack* square) {
#if defined(ANISOTROPY_NEON)
  const Register a = square[0].value, b = square[1].value;
  square[0] = vzip1q_f64(a, b);
  square[1] = vzip2q_f64(a, b);
#else
  for (Index i = 0; i < lanes; i += 2) {
    const Register a = square[i].value, b = square[i + 1].value;
    square[i] = INTRINSIC(unpacklo, )(a, b);
    square[i + 1] = INTRINSIC(unpackhi, )(a, b);
  }
#endif
#if defined(__AVX512F__)
  for (Index apart = 2; apart <= 4; apart += 2) {
    for (Index i = 0; i < lanes; ++i) {
      if (i & apart) continue;
      const Register a = square[i].value, b = square[i + apart].value;
      square[i] = _mm512_shuffle_f64x2(a, b, 0x88);
      square[i + apart] = _mm512_shuffle_f64x2(a, b, 0xdd);
    }
  }
#elif defined(__AVX2__)
  for (Index i = 0; i < 2; ++i) {
    const Register a = square[i].value, b = square[i + 2].value;
    square[i] = _mm256_permute2f128_pd(a, b, 0x20);
    square[i + 2] = _mm256_permute2f128_pd(a, b, 0x31);
  }
#endif
}

// Folds the lanes in halves, which is quicker than one after another.
template <class Combine>
inline double fold(Pack a, Combine combine) {
  double each[lanes];
  store(each, a);
  for (Index half = lanes / 2; half > 0; half /= 2) {
    for (Index i = 0; i < half; ++i) each[i] = combine(each[i], each[i + half]);
  }
  return each[0];
}

inline double sum(Pack a) {
  return fold(a, [](double x, double y) { return x + y; });
}
inline double least(Pack a) {
  return fold(a, [](double x, double y) { return x < y ? x : y; });
}
inline double greatest(Pack a) { return -least(-a); }

inline Pack lane_numbers() {
  static const double ramp[widest] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(ramp);
}

// Parts the transform of a + i b at one register of frequencies.
template <class T>
inline void part_pair(const T* both_real, const T* both_imag, Index k, Index size, Pack* real,
                      Pack* imag) {
  const Pack a = widened(both_real + k), b = widened(both_imag + k);
  const Index mirror = size - k - (lanes - 1);
  const Pack c = reversed(widened(both_real + mirror)), d = reversed(widened(both_imag + mirror));
  real[0] = (a + c) * 0.5;
  imag[0] = (b - d) * 0.5;
  real[1] = (b + d) * 0.5;
  imag[1] = (c - a) * 0.5;
}

// One in the first `count` lanes and zero in the others: the weights of a loop's last pass.
inline Pack first_lanes(Index count) {
  return if_less(lane_numbers(), static_cast<double>(count), 1.0, 0.0);
}

}  // namespace
}  // namespace anisotropy::simd
