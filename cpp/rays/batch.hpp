// The ray kernels, over batches. All vectors are in the model's own frame.
#pragma once

#include <cstdint>

#include "rays/shooter.hpp"

namespace anisotropy::rays {

enum class Status : std::uint8_t { ok, shadow, left_grid };

// Pairs that share a start lie together: group g is pairs bounds[g] up to bounds[g + 1].
struct Pairs {
  const Vector *from, *to;
  std::span<const std::int64_t> bounds;
};

struct Search {
  double slowest;
  int most_turns;
  Index plane_rays;  // used if there is no fan in space
  std::span<const Vector> fan;
  std::span<const std::array<Index, 3>> triangles;
  // If there are any, each pair is a group of its own, and is sought only near its direction.
  std::span<const Vector> hints;
};

// Pairs x branches, earliest first; and one count and status for each pair.
struct Arrivals {
  Index branches;
  double *time, *drift, *turns;
  Vector *start, *end;
  std::int64_t* count;
  std::uint8_t* status;
};

// Rays x samples, evenly spaced in time. They stay untouched from where a ray leaves the model.
struct Paths {
  Index samples;
  Vector *position, *slowness;
  Moduli* by_moduli;
  double* drift;
};

void two_point(const Tracing& tracing, const Pairs& pairs, const Search& search,
               const Arrivals& out, const Execution& execution);

void paths(const Tracing& tracing, std::span<const Vector> starts, const Vector* directions,
           const double* durations, const Paths& out, const Execution& execution);

}  // namespace anisotropy::rays
