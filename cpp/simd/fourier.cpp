// A Stockham transform whose inner loop always runs along a register. Eigen's scalar transform
// would cost more than all the rest of a splitting measurement.
#include "simd/fourier.hpp"

#include "simd/floats.hpp"

namespace anisotropy::simd::ANISOTROPY_VARIANT {
namespace {

template <class T>
struct Complex {
  PackOf<T> real, imag;
};

template <class T>
inline Complex<T> get(ComplexesOf<T> from, Index at) {
  return {load(from.real + at), load(from.imag + at)};
}
template <class T>
inline Complex<T> root(ComplexesOf<T> from, Index at) {
  return {from.real[at], from.imag[at]};
}
template <class T>
inline Complex<T> operator+(Complex<T> a, Complex<T> b) {
  return {a.real + b.real, a.imag + b.imag};
}
template <class T>
inline Complex<T> operator-(Complex<T> a, Complex<T> b) {
  return {a.real - b.real, a.imag - b.imag};
}
template <class T>
inline Complex<T> operator*(Complex<T> a, Complex<T> b) {
  return {a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real};
}
template <class T>
inline void put(ComplexesOf<T> to, Index at, Complex<T> a) {
  store(to.real + at, a.real);
  store(to.imag + at, a.imag);
}

template <class T>
inline void four_points(Complex<T> a, Complex<T> b, Complex<T> c, Complex<T> d, Complex<T>* out) {
  const Complex<T> even = a + c, odd = b + d, x = a - c, y = b - d;
  out[0] = even + odd;
  out[1] = {x.real + y.imag, x.imag - y.real};
  out[2] = even - odd;
  out[3] = {x.real - y.imag, x.imag + y.real};
}

template <class T>
void radix2(Index stride, ComplexesOf<T> from, ComplexesOf<T> to) {
  for (Index q = 0; q < stride; q += lanes_of<T>) {
    const Complex<T> a = get(from, q), b = get(from, q + stride);
    put(to, q, a + b);
    put(to, q + stride, a - b);
  }
}

template <class T>
void radix3(const FourierPlanOf<T>& plan, Index length, Index stride, ComplexesOf<T> from,
            ComplexesOf<T> to) {
  const Index part = length / 3, turn = plan.size / length;
  const PackOf<T> sine = T(0.86602540378443865);
  for (Index p = 0; p < part; ++p) {
    const Complex<T> w1 = root(plan.roots, p * turn), w2 = root(plan.roots, 2 * p * turn);
    for (Index q = 0; q < stride; q += lanes_of<T>) {
      const Index in = q + stride * p, out = q + stride * 3 * p;
      const Complex<T> a = get(from, in), b = get(from, in + stride * part);
      const Complex<T> c = get(from, in + 2 * stride * part), both = b + c, apart = b - c;
      const Complex<T> middle = {a.real - both.real * T(0.5), a.imag - both.imag * T(0.5)};
      const Complex<T> side = {apart.imag * sine, -(apart.real * sine)};
      put(to, out, a + both);
      put(to, out + stride, w1 * (middle + side));
      put(to, out + 2 * stride, w2 * (middle - side));
    }
  }
}

template <class T>
void radix4(const FourierPlanOf<T>& plan, Index length, Index stride, ComplexesOf<T> from,
            ComplexesOf<T> to) {
  const Index part = length / 4, turn = plan.size / length;
  for (Index p = 0; p < part; ++p) {
    const Complex<T> w1 = root(plan.roots, p * turn), w2 = root(plan.roots, 2 * p * turn);
    const Complex<T> w3 = root(plan.roots, 3 * p * turn);
    for (Index q = 0; q < stride; q += lanes_of<T>) {
      const Index in = q + stride * p, out = q + stride * 4 * p;
      Complex<T> x[4];
      four_points(get(from, in), get(from, in + stride * part), get(from, in + 2 * stride * part),
                  get(from, in + 3 * stride * part), x);
      put(to, out, x[0]);
      put(to, out + stride, w1 * x[1]);
      put(to, out + 2 * stride, w2 * x[2]);
      put(to, out + 3 * stride, w3 * x[3]);
    }
  }
}

// Transforms the columns of a matrix that is `widest` wide, from `data` into the scratch array.
template <class T>
void columns(const FourierPlanOf<T>& plan, ComplexesOf<T> data) {
  ComplexesOf<T> from = data;
  for (Index length = plan.size / widest, stride = widest; length > 1;) {
    const Index radix = length % 4 == 0 ? 4 : length % 3 == 0 ? 3 : 2;
    // The last stage writes where it reads, and so can work in place.
    const ComplexesOf<T> to = from.real == data.real || length == radix ? plan.scratch : data;
    if (radix == 4) radix4(plan, length, stride, from, to);
    if (radix == 3) radix3(plan, length, stride, from, to);
    if (radix == 2) radix2(stride, from, to);
    from = to;
    length /= radix;
    stride *= radix;
  }
}

// Twiddles the rows, turns them into registers' lanes, and transforms along them, in one pass.
template <class T>
void rows(const FourierPlanOf<T>& given, ComplexesOf<T> data) {
  static_assert(widest == 8);
  const FourierPlanOf<T> plan = given;
  const Index count = plan.size / widest;
  const PackOf<T> half = T(0.70710678118654752);
  for (Index row = 0; row < count; row += lanes_of<T>) {
    PackOf<T> real[widest], imag[widest];
    for (Index column = 0; column < widest; column += lanes_of<T>) {
      for (Index i = 0; i < lanes_of<T>; ++i) {
        const Index at = (row + i) * widest + column;
        const Complex<T> x = get(plan.scratch, at) * get(plan.crossed, at);
        real[column + i] = x.real;
        imag[column + i] = x.imag;
      }
      transpose(real + column);
      transpose(imag + column);
    }
    const auto x = [&](Index i) { return Complex<T>{real[i], imag[i]}; };
    Complex<T> even[4], odd[4];
    four_points(x(0), x(2), x(4), x(6), even);
    four_points(x(1), x(3), x(5), x(7), odd);
    odd[1] = {(odd[1].real + odd[1].imag) * half, (odd[1].imag - odd[1].real) * half};
    odd[2] = {odd[2].imag, -odd[2].real};
    odd[3] = {(odd[3].imag - odd[3].real) * half, (odd[3].real + odd[3].imag) * -half};
    for (Index i = 0; i < 4; ++i) {
      put(data, row + i * count, even[i] + odd[i]);
      put(data, row + (i + 4) * count, even[i] - odd[i]);
    }
  }
}

template <class T>
void transform(const FourierPlanOf<T>& plan, ComplexesOf<T> data) {
  columns(plan, data);
  rows(plan, data);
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

const FourierLoops fourier_loops = {transform<double>, transform<float>, autocorrelation};

}  // namespace anisotropy::simd::ANISOTROPY_VARIANT
