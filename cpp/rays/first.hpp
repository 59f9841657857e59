// First arrivals over batches. All vectors are in the model's own frame.
#pragma once

#include "rays/batch.hpp"
#include "rays/graph.hpp"
#include "rays/stack.hpp"

namespace anisotropy::rays {

// One entry for each pair. A time stays untouched where a folded wavefront leaves it in doubt.
struct Firsts {
  double *time, *turns;
  Vector *start, *end;  // slownesses
  bool* pressed;        // it runs along a grid's edge, or is a head wave in a stack
  Index samples;        // of each path, evenly spaced; there may be none
  Vector* path;
};

// The time's change when one node's moduli change, for each pair and node.
struct NodeChanges {
  const Moduli* changes = nullptr;
  double* times = nullptr;
};

void first_in_rock(const Moduli& moduli, const Vector& axis, Wave wave, const Pairs& pairs,
                   const Firsts& out, const Execution& execution);
void first_in_stack(const Stack& stack, double tolerance, const Pairs& pairs, const Firsts& out,
                    const NodeChanges& by_node, const Execution& execution);
void first_in_beds(std::span<const Bed> beds, Wave wave, const Pairs& pairs, const Firsts& out,
                   const Execution& execution);
void first_in_grid(const GridRock& rock, const Lattice& lattice, const Pairs& pairs,
                   const Firsts& out, const Execution& execution);

}  // namespace anisotropy::rays
