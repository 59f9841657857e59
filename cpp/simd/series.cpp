#include "simd/series.hpp"

#include "simd/floats.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

Extent extent(const double* series, Index count) {
  Pack low = series[0], high = series[0], total = 0.0;
  Index i = 0;
  for (; i + lanes <= count; i += lanes) {
    const Pack x = load(series + i);
    low = min(low, x);
    high = max(high, x);
    total += x;
  }
  Extent result = {least(low), greatest(high), sum(total)};
  for (; i < count; ++i) {
    if (series[i] < result.low) result.low = series[i];
    if (series[i] > result.high) result.high = series[i];
    result.sum += series[i];
  }
  return result;
}

void normalize(double* series, Index count, double offset, double scale) {
#pragma omp simd
  for (Index i = 0; i < count; ++i) series[i] = (series[i] - offset) * scale;
}

void combine(const double* a, double scale, const double* b, Index count, double* out) {
#pragma omp simd
  for (Index i = 0; i < count; ++i) out[i] = a[i] + scale * b[i];
}

double dot(const double* a, const double* b, Index count) {
  Pack even = 0.0, odd = 0.0;
  Index i = 0;
  for (; i + 2 * lanes <= count; i += 2 * lanes) {
    even += load(a + i) * load(b + i);
    odd += load(a + i + lanes) * load(b + i + lanes);
  }
  double total = sum(even + odd);
  for (; i < count; ++i) total += a[i] * b[i];
  return total;
}

// `width` registers of lags at a time. Samples one register apart need the same late vectors,
// moved on by one, so each unaligned load serves up to four products.
template <Index width, class T>
void correlate_tile(const T* early, const T* late, Index count, T* products) {
  constexpr Index step = lanes_of<T>;
  PackOf<T> even[width], odd[width];
  for (Index j = 0; j < width; ++j) {
    even[j] = load(products + j * step);
    odd[j] = T(0);
  }
  Index t = 0;
  for (; t + 4 * step <= count; t += 4 * step) {
    for (Index i = t; i < t + step; ++i) {
      const PackOf<T> a = early[i], b = early[i + step];
      const PackOf<T> c = early[i + 2 * step], d = early[i + 3 * step];
      for (Index j = 0; j < width + 3; ++j) {
        const PackOf<T> x = load(late + i + j * step);
        if (j < width) even[j] += a * x;
        if (j >= 1 && j < width + 1) odd[j - 1] += b * x;
        if (j >= 2 && j < width + 2) even[j - 2] += c * x;
        if (j >= 3) odd[j - 3] += d * x;
      }
    }
  }
  for (; t < count; ++t) {
    for (Index j = 0; j < width; ++j) even[j] += load(late + t + j * step) * early[t];
  }
  for (Index j = 0; j < width; ++j) store(products + j * step, even[j] + odd[j]);
}

template <class T>
void correlate(const T* early, const T* late, Index count, Index lags, T* products) {
  constexpr Index step = lanes_of<T>;
  // Wide tiles need the 32 registers of AVX-512.
  constexpr Index width = lanes == 8 ? 7 : 5;
  constexpr decltype(&correlate_tile<1, T>) tiles[] = {
      correlate_tile<1, T>, correlate_tile<2, T>, correlate_tile<3, T>, correlate_tile<4, T>,
      correlate_tile<5, T>, correlate_tile<6, T>, correlate_tile<7, T>};
  // Tiles of even width, since a narrow last one would wait on its own sums.
  Index left = (lags + step - 1) / step;
  for (Index more = (left + width - 1) / width, k = 0; more > 0; --more) {
    const Index taken = left / more;
    tiles[taken - 1](early, late + k, count, products + k);
    k += taken * step;
    left -= taken;
  }
}

void interpolate(const double* series, const double* weights, double first, double step,
                 Index count, double* out) {
  for (Index t = 0; t < count; ++t) {
    const double place = 128 * (first + static_cast<double>(t) * step);
    const auto fine = static_cast<Index>(place);
    const Pack share = place - static_cast<double>(fine);
    const double *x = series + (fine >> 7), *low = weights + 8 * (fine & 127);
    Pack total = 0.0;
    for (Index i = 0; i < 8; i += lanes)
      total += load(x + i) * (load(low + i) + share * (load(low + 8 + i) - load(low + i)));
    out[t] = sum(total);
  }
}

}  // namespace

const SeriesLoops series_loops = {extent,           normalize,  combine, dot, correlate<double>,
                                  correlate<float>, interpolate};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
