// A Stockham transform whose inner loop always runs along a register. Eigen's scalar transform
// would cost more than all the rest of a splitting measurement.
#include "simd/fourier.hpp"

#include "simd/pack.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

struct Complex {
  Pack real, imag;
};

inline Complex get(Complexes from, Index at) { return {load(from.real + at), load(from.imag + at)}; }
inline Complex root(Complexes from, Index at) { return {from.real[at], from.imag[at]}; }
inline Complex operator+(Complex a, Complex b) { return {a.real + b.real, a.imag + b.imag}; }
inline Complex operator-(Complex a, Complex b) { return {a.real - b.real, a.imag - b.imag}; }
inline Complex operator*(Complex a, Complex b) {
  return {a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real};
}
inline void put(Complexes to, Index at, Complex a) {
  store(to.real + at, a.real);
  store(to.imag + at, a.imag);
}

void radix2(Index stride, Complexes from, Complexes to) {
  for (Index q = 0; q < stride; q += lanes) {
    const Complex a = get(from, q), b = get(from, q + stride);
    put(to, q, a + b);
    put(to, q + stride, a - b);
  }
}

void radix3(const FourierPlan& plan, Index length, Index stride, Complexes from, Complexes to) {
  const Index part = length / 3, turn = plan.size / length;
  const Pack sine = 0.86602540378443865;
  for (Index p = 0; p < part; ++p) {
    const Complex w1 = root(plan.roots, p * turn), w2 = root(plan.roots, 2 * p * turn);
    for (Index q = 0; q < stride; q += lanes) {
      const Index in = q + stride * p, out = q + stride * 3 * p;
      const Complex a = get(from, in), b = get(from, in + stride * part);
      const Complex c = get(from, in + 2 * stride * part), both = b + c, apart = b - c;
      const Complex middle = {a.real - both.real * 0.5, a.imag - both.imag * 0.5};
      const Complex side = {apart.imag * sine, -(apart.real * sine)};
      put(to, out, a + both);
      put(to, out + stride, w1 * (middle + side));
      put(to, out + 2 * stride, w2 * (middle - side));
    }
  }
}

void radix4(const FourierPlan& plan, Index length, Index stride, Complexes from, Complexes to) {
  const Index part = length / 4, turn = plan.size / length;
  for (Index p = 0; p < part; ++p) {
    const Complex w1 = root(plan.roots, p * turn), w2 = root(plan.roots, 2 * p * turn);
    const Complex w3 = root(plan.roots, 3 * p * turn);
    for (Index q = 0; q < stride; q += lanes) {
      const Index in = q + stride * p, out = q + stride * 4 * p;
      const Complex a = get(from, in), b = get(from, in + stride * part);
      const Complex c = get(from, in + 2 * stride * part), d = get(from, in + 3 * stride * part);
      const Complex even = a + c, odd = b + d, x = a - c, y = b - d;
      put(to, out, even + odd);
      put(to, out + stride, w1 * Complex{x.real + y.imag, x.imag - y.real});
      put(to, out + 2 * stride, w2 * (even - odd));
      put(to, out + 3 * stride, w3 * Complex{x.real - y.imag, x.imag + y.real});
    }
  }
}

void exchange(Complexes& a, Complexes& b) {
  const Complexes kept = a;
  a = b;
  b = kept;
}

// Transforms the columns of a `length` x `stride` matrix. `data` ends up naming the result.
void columns(const FourierPlan& plan, Index length, Index stride, Complexes& data,
             Complexes& spare) {
  while (length > 1) {
    const Index radix = length % 4 == 0 ? 4 : length % 3 == 0 ? 3 : 2;
    if (radix == 4) radix4(plan, length, stride, data, spare);
    if (radix == 3) radix3(plan, length, stride, data, spare);
    if (radix == 2) radix2(stride, data, spare);
    exchange(data, spare);
    length /= radix;
    stride *= radix;
  }
}

void transpose(const double* __restrict from, double* __restrict to, Index rows) {
#pragma omp simd
  for (Index row = 0; row < rows; ++row) {
    for (Index column = 0; column < widest; ++column) {
      to[column * rows + row] = from[row * widest + column];
    }
  }
}

void transform(const FourierPlan& plan, Complexes data) {
  const Index rows = plan.size / widest;
  Complexes now = data, spare = plan.scratch;
  columns(plan, rows, widest, now, spare);
  for (Index i = 0; i < plan.size; i += lanes) put(now, i, get(now, i) * get(plan.crossed, i));
  transpose(now.real, spare.real, rows);
  transpose(now.imag, spare.imag, rows);
  exchange(now, spare);
  columns(plan, widest, rows, now, spare);
  if (now.real != data.real) {
    for (Index i = 0; i < plan.size; i += lanes) put(data, i, get(now, i));
  }
  data.real[plan.size] = data.real[0];
  data.imag[plan.size] = data.imag[0];
}

// The series is padded to twice the size, with its even and odd samples as one complex series.
void autocorrelation(const FourierPlan& plan, const double* series, Index count, Complexes first,
                     Complexes second, double* result) {
  const Index size = plan.size, pairs = count / 2;
#pragma omp simd
  for (Index i = 0; i < pairs; ++i) {
    first.real[i] = series[2 * i];
    first.imag[i] = series[2 * i + 1];
  }
  for (Index i = pairs; i < size; ++i) first.real[i] = first.imag[i] = 0;
  if (count % 2) first.real[pairs] = series[count - 1];
  transform(plan, first);
  const double scale = 0.25 / static_cast<double>(size);
#pragma omp simd
  for (Index k = 0; k < size; ++k) {
    const double even_real = first.real[k] + first.real[size - k];
    const double even_imag = first.imag[k] - first.imag[size - k];
    const double odd_real = first.imag[k] + first.imag[size - k];
    const double odd_imag = first.real[size - k] - first.real[k];
    const double c = plan.halves.real[k], s = plan.halves.imag[k];
    const double x = c * odd_real - s * odd_imag, y = c * odd_imag + s * odd_real;
    const double mean = even_real * even_real + even_imag * even_imag + x * x + y * y;
    const double difference = 2 * (even_real * x + even_imag * y);
    second.real[k] = scale * (mean + s * difference);
    second.imag[k] = scale * c * difference;
  }
  transform(plan, {second.imag, second.real});  // exchanging the parts inverts it
#pragma omp simd
  for (Index i = 0; i < pairs; ++i) {
    result[2 * i] = second.real[i];
    result[2 * i + 1] = second.imag[i];
  }
  if (count % 2) result[count - 1] = second.real[pairs];
}

}  // namespace

const FourierLoops fourier_loops = {transform, autocorrelation};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
