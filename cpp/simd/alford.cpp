#include "simd/alford.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

FourSums sums(const double* const* s, Index begin, Index count) {
  Pack aa = 0.0, bb = 0.0, ab = 0.0, mm = 0.0, skew = 0.0, km = 0.0, kb = 0.0, rate = 0.0;
  const auto add = [&](Pack s11, Pack s12, Pack s21, Pack s22) {
    const Pack a = s11 - s22, b = s12 + s21, m = s11 + s22, k = s12 - s21;
    aa += a * a;
    bb += b * b;
    ab += a * b;
    mm += m * m;
    skew += k * k;
    km += k * m;
    kb += k * b;
  };
  Index t = begin;
  for (; t + lanes <= begin + count; t += lanes)
    add(load(s[0] + t), load(s[1] + t), load(s[2] + t), load(s[3] + t));
  double rest[4][lanes] = {};
  for (int i = 0; i < 4; ++i) {
    for (Index j = 0; t + j < begin + count; ++j) rest[i][j] = s[i][t + j];
  }
  add(load(rest[0]), load(rest[1]), load(rest[2]), load(rest[3]));
  // By parts, half of the sum of k b' is that of s12 s21' less the reverse.
  for (t = begin; t + lanes < begin + count; t += lanes)
    rate += load(s[1] + t) * load(s[2] + t + 1) - load(s[2] + t) * load(s[1] + t + 1);
  return {sum(aa), sum(bb), sum(ab), sum(mm), sum(skew), sum(km), sum(kb), 2 * sum(rate)};
}

void principal(const double* const* s, Index begin, Index count, double cosine, double sine,
               double* first, double* second) {
  const double *s11 = s[0] + begin, *s12 = s[1] + begin, *s21 = s[2] + begin, *s22 = s[3] + begin;
#pragma omp simd
  for (Index t = 0; t < count; ++t) {
    const double a = s11[t] - s22[t], b = s12[t] + s21[t], m = s11[t] + s22[t];
    first[t] = (m + a * cosine + b * sine) / 2;
    second[t] = (m - a * cosine - b * sine) / 2;
  }
}

// Apart from the loop that makes the samples, since MSVC ignores `reduction` in `omp simd`.
double energy(const double* samples, Index count) {
  Pack even = 0.0, odd = 0.0;
  Index t = 0;
  for (; t + 2 * lanes <= count; t += 2 * lanes) {
    const Pack a = load(samples + t), b = load(samples + t + lanes);
    even += a * a;
    odd += b * b;
  }
  double total = sum(even + odd);
  for (; t < count; ++t) total += samples[t] * samples[t];
  return total;
}

Energies window(const double* const* s, Index begin, Index count, double cosine, double sine,
                double scale, const Turned& given) {
  const double *s11 = s[0] + begin, *s12 = s[1] + begin, *s21 = s[2] + begin, *s22 = s[3] + begin;
  const Turned out = given;
#pragma omp simd
  for (Index t = 0; t < count; ++t) {
    const double a = s11[t] - s22[t], b = s12[t] + s21[t], m = s11[t] + s22[t];
    const double difference = a * cosine + b * sine;
    const double x = (m + difference) / 2, y = (m - difference) / 2;
    out.first[t] = x;
    out.second[t] = y;
    out.early[t] = static_cast<float>(x * scale);
    out.late[t] = static_cast<float>(y * scale);
    out.pair.real[t] = static_cast<float>(difference * scale);
    out.pair.imag[t] = static_cast<float>((b * cosine - a * sine) * scale);
  }
  return {energy(out.first, count), energy(out.second, count)};
}

FourSpectra spectra(ComplexesOf<float> pair, Index size, double leverage) {
  Pack sums[6] = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
  for (Index k = 1; k <= size / 2; k += lanes) {
    Pack real[2], imag[2];
    part_pair(pair.real, pair.imag, k, size, real, imag);
    const Pack d = real[0] * real[0] + imag[0] * imag[0], x = real[1] * real[1] + imag[1] * imag[1];
    const Pack bin = lane_numbers() + static_cast<double>(k), weight = d * d;
    sums[0] += d * x / max(1.0 - d * leverage, 0.1);
    sums[1] += weight;
    sums[2] += weight * weight;
    sums[3] += weight * x;
    sums[4] += bin * bin * d * x;
    sums[5] += bin * bin * weight * weight;
  }
  return {sum(sums[0]), sum(sums[1]), sum(sums[2]), sum(sums[3]), sum(sums[4]), sum(sums[5])};
}

Lead lead(ComplexesOf<float> pair, ComplexesOf<float> total, Index size) {
  Pack value = 0.0, variance = 0.0;
  for (Index k = 1; k <= size / 2; k += lanes) {
    Pack real[2], imag[2];
    part_pair(pair.real, pair.imag, k, size, real, imag);
    const Pack m_real = widened(total.real + k), m_imag = widened(total.imag + k),
               m = m_real * m_real + m_imag * m_imag;
    value += m * (imag[0] * m_real - real[0] * m_imag);
    variance += m * m * m * (real[1] * real[1] + imag[1] * imag[1]);
  }
  return {sum(value), sum(variance) / 2};
}

}  // namespace

const AlfordLoops alford_loops = {sums, principal, window, spectra, lead};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
