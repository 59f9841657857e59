#include "common/rows.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace anisotropy {
namespace {

// memcpy, because the caller's array need not be aligned.
template <class T>
void convert(const char* from, Index stride, Index count, double* out) {
  const auto copy = [&](Index step) {
    for (Index i = 0; i < count; ++i) {
      T value;
      std::memcpy(&value, from + i * step, sizeof value);
      out[i] = static_cast<double>(value);
    }
  };
  // A constant step lets the compiler vectorise the usual case.
  stride == sizeof(T) ? copy(sizeof(T)) : copy(stride);
}

}  // namespace

Index Rows::count() const {
  Index total = 1;
  for (std::size_t axis = 0; axis + 1 < shape.size(); ++axis) total *= shape[axis];
  return total;
}

const char* Rows::address(Index row, Index begin) const {
  const char* from = data + begin * strides.back();
  for (std::size_t axis = shape.size() - 1; axis-- > 0;) {
    from += row % shape[axis] * strides[axis];
    row /= shape[axis];
  }
  return from;
}

const double* Rows::view(Index row, Index begin, Index count, double* spare) const {
  const char* from = address(row, begin);
  const bool aligned = reinterpret_cast<std::uintptr_t>(from) % alignof(double) == 0;
  if (type == Type::float64 && strides.back() == sizeof(double) && aligned)
    return reinterpret_cast<const double*>(from);
  read(row, begin, count, spare);
  return spare;
}

void Rows::prefetch([[maybe_unused]] Index row) const {
#if defined(__GNUC__)
  if (row >= count()) return;
  const char* from = address(row, 0);
  const Index bytes = std::min<Index>(length() * strides.back(), 2048);
  for (Index i = 0; i < bytes; i += 64) __builtin_prefetch(from + i);
#endif
}

void Rows::read(Index row, Index begin, Index count, double* out) const {
  const Index stride = strides.back();
  const char* from = address(row, begin);
  switch (type) {
    case Type::float64:
      return convert<double>(from, stride, count, out);
    case Type::float32:
      return convert<float>(from, stride, count, out);
    case Type::int64:
      return convert<std::int64_t>(from, stride, count, out);
    case Type::int32:
      return convert<std::int32_t>(from, stride, count, out);
    case Type::int16:
      return convert<std::int16_t>(from, stride, count, out);
  }
}

}  // namespace anisotropy
