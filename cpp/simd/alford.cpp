#include "simd/alford.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

// The components must be padded by a register.
FourSums sums(const double* const* s, Index begin, Index count) {
  Pack aa = 0.0, bb = 0.0, ab = 0.0, mm = 0.0, skew = 0.0;
  for (Index t = 0; t < count; t += lanes) {
    const auto get = [&](int i) {
      return if_less(lane_numbers(), static_cast<double>(count - t), load(s[i] + begin + t), 0.0);
    };
    const Pack s11 = get(0), s12 = get(1), s21 = get(2), s22 = get(3);
    const Pack a = s11 - s22, b = s12 + s21, m = s11 + s22, k = s12 - s21;
    aa += a * a;
    bb += b * b;
    ab += a * b;
    mm += m * m;
    skew += k * k;
  }
  return {sum(aa), sum(bb), sum(ab), sum(mm), sum(skew)};
}

void principal(const double* const* s, Index count, double cosine, double sine, double* first,
               double* second, double* cross) {
  const double *s11 = s[0], *s12 = s[1], *s21 = s[2], *s22 = s[3];
#pragma omp simd
  for (Index t = 0; t < count; ++t) {
    const double a = s11[t] - s22[t], b = s12[t] + s21[t], m = s11[t] + s22[t];
    first[t] = (m + a * cosine + b * sine) / 2;
    second[t] = (m - a * cosine - b * sine) / 2;
    cross[t] = b * cosine - a * sine;
  }
}

FourSpectra spectra(Complexes pair, Complexes total, Index size, double leverage) {
  Pack sums[8] = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
  for (Index k = 1; k <= size / 2; k += lanes) {
    Pack real[2], imag[2];
    part_pair(pair.real, pair.imag, k, size, real, imag);
    const Pack m_real = load(total.real + k), m_imag = load(total.imag + k);
    const Pack d = real[0] * real[0] + imag[0] * imag[0], x = real[1] * real[1] + imag[1] * imag[1];
    const Pack m = m_real * m_real + m_imag * m_imag, bin = lane_numbers() + static_cast<double>(k);
    sums[0] += d * x / max(1.0 - d * leverage, 0.1);
    sums[1] += d * d;
    sums[2] += d * d * (d * d);
    sums[3] += bin * bin * (m + d) * x;
    sums[4] += m * m * (m * m);
    sums[5] += m * m * (m * m) * bin * bin;
    sums[6] += m * (imag[0] * m_real - real[0] * m_imag);
    sums[7] += m * m * m * x;
  }
  return {sum(sums[0]), sum(sums[1]), sum(sums[2]), sum(sums[3]),
          sum(sums[4]), sum(sums[5]), sum(sums[6]), sum(sums[7]) / 2};
}

}  // namespace

const AlfordLoops alford_loops = {sums, principal, spectra};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
