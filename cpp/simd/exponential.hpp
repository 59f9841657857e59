// Logarithms and powers of two for a register of floats, good to about 1e-4: enough for weights.
#pragma once

#include "simd/floats.hpp"

namespace anisotropy::simd {
namespace {

// The bits of a positive float, read as a whole number, rise nearly as its logarithm does.
#if defined(__AVX2__)
inline Floats exponent_of(Floats a) {
  return _mm256_cvtepi32_ps(_mm256_srli_epi32(_mm256_castps_si256(a.value), 23));
}
inline Floats mantissa_of(Floats a) {
  const __m256 bits = _mm256_castsi256_ps(_mm256_set1_epi32(0x7fffff));
  return _mm256_or_ps(_mm256_and_ps(a.value, bits), _mm256_set1_ps(1));
}
inline Floats with_exponent(Floats a) {
  return _mm256_castsi256_ps(_mm256_slli_epi32(_mm256_cvttps_epi32(a.value), 23));
}
inline bool any_above(Floats a, Floats b) {
  return _mm256_movemask_ps(_mm256_cmp_ps(a.value, b.value, _CMP_GT_OQ)) != 0;
}
#elif defined(ANISOTROPY_NEON)
inline Floats exponent_of(Floats a) {
  return vcvtq_f32_u32(vshrq_n_u32(vreinterpretq_u32_f32(a.value), 23));
}
inline Floats mantissa_of(Floats a) {
  return vbslq_f32(vdupq_n_u32(0x7fffff), a.value, vdupq_n_f32(1));
}
inline Floats with_exponent(Floats a) {
  return vreinterpretq_f32_u32(vshlq_n_u32(vcvtq_u32_f32(a.value), 23));
}
inline bool any_above(Floats a, Floats b) { return vmaxvq_u32(vcgtq_f32(a.value, b.value)) != 0; }
#else
inline Floats exponent_of(Floats a) {
  return _mm_cvtepi32_ps(_mm_srli_epi32(_mm_castps_si128(a.value), 23));
}
inline Floats mantissa_of(Floats a) {
  return _mm_or_ps(_mm_and_ps(a.value, _mm_castsi128_ps(_mm_set1_epi32(0x7fffff))), _mm_set1_ps(1));
}
inline Floats with_exponent(Floats a) {
  return _mm_castsi128_ps(_mm_slli_epi32(_mm_cvttps_epi32(a.value), 23));
}
inline bool any_above(Floats a, Floats b) {
  return _mm_movemask_ps(_mm_cmpgt_ps(a.value, b.value)) != 0;
}
#endif

// For positive, normal numbers.
inline Floats log2(Floats a) {
  const Floats x = mantissa_of(a) - 1.0f;
  const Floats series = ((x * -0.0806532f + 0.3181545f) * x - 0.6758807f) * x + 1.4383793f;
  return series * x + (exponent_of(a) - 127.0f);
}

// Powers under -100 give 2^-100, so that no later product is subnormal. They must be under 127.
inline Floats exp2(Floats a) {
  const Floats biased = max(a, -100.0f) + 127.0f, whole = with_exponent(biased);
  const Floats x = biased - exponent_of(whole);
  return whole * (((x * 0.0791450f + 0.2249982f) * x + 0.6958569f) * x + 1.0f);
}

}  // namespace
}  // namespace anisotropy::simd
