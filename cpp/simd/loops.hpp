// The hot loops. Each topic has a table of them, filled once for each instruction set.
// These headers hold plain data only, since the vector objects include them.
#pragma once

#include <stddef.h>

namespace anisotropy {

using Index = ptrdiff_t;

namespace simd {

// Lanes of the widest variant. Buffers are padded to a multiple of it.
constexpr Index widest = 8;

}  // namespace simd
}  // namespace anisotropy

#define ANISOTROPY_DECLARE_LOOPS(Table, name) \
  namespace baseline {                        \
  extern const Table name;                    \
  }                                           \
  namespace avx2 {                            \
  extern const Table name;                    \
  }                                           \
  namespace avx512 {                          \
  extern const Table name;                    \
  }                                           \
  const Table& name();
