// A coarse graph over a grid, whose shortest paths show which ways are worth bending.
#pragma once

#include <cstdint>

#include "common/parallel.hpp"
#include "rays/rock.hpp"

namespace anisotropy::rays {

// Evenly spaced nodes that fill a box. With one node along y it is a section, and y is ignored.
struct Lattice {
  Vector corner, spacing;
  std::array<Index, 3> counts;
};

class Graph {
 public:
  Graph(const GridRock& rock, const Lattice& lattice, const Execution& execution);

  double cell_size() const { return cell_size_; }

 private:
  friend class Sweep;
  using Cell = std::array<Index, 3>;

  Index node(const Cell& cell) const;
  Vector place(Index node) const;
  template <class Visit>
  void each_node(Visit&& visit) const;
  void add_edges(std::size_t way, const Cell& step, std::span<const float> slowness);

  const GridRock& rock_;
  Lattice lattice_;
  Cell padding_, extents_;       // the padding keeps every edge's far end in memory
  std::vector<Index> strides_;   // to the far end of each edge. Edges back are left out
  std::vector<float> times_;     // nodes x edges
  double cell_size_, contrast_;  // the latter is the range of the slowness
};

// One thread's searches of a graph.
class Sweep {
 public:
  Sweep(const Graph& graph, Worker& worker);

  // Finds the least time from a source to every node.
  void from(const Vector& source);
  // Paths from that source, each the quickest of its own neighbourhood, that may be the earliest.
  std::vector<std::vector<Vector>> ways_to(const Vector& receiver);

 private:
  struct Tree {
    std::vector<float> time;
    std::vector<std::int32_t> parent;
    std::vector<std::int32_t> reached;  // in order of time
  };

  void grow(Tree& tree, const Vector& root, const Tree* other);
  double allowance(double time) const;

  const Graph& graph_;
  Worker& worker_;
  Vector source_;
  Tree forward_, backward_;
  std::vector<std::uint64_t> heap_;
};

}  // namespace anisotropy::rays
