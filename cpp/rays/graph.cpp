#include "rays/graph.hpp"

#include <bit>
#include <functional>
#include <numeric>

namespace anisotropy::rays {
namespace {

constexpr float never = std::numeric_limits<float>::infinity();
// Edges span up to this many cells. Between their directions, a path is 1.3% or 5% too long.
constexpr Index section_span = 3, volume_span = 2;
constexpr std::size_t most_edges = 98;
constexpr double section_slack = 0.03, volume_slack = 0.06;
constexpr std::size_t most_section_ways = 6, most_volume_ways = 12;
// A way of its own is the shortest path, from both ends, for at least this share of its time.
constexpr double least_plateau = 0.1, sure_plateau = 0.6;

// A fixed jitter of a part in 10,000, so that no two paths tie and both trees choose alike.
float jitter(std::uint64_t key) {
  key = (key ^ (key >> 15)) * 0x9E3779B97F4A7C15u;
  key = (key ^ (key >> 31)) * 0xBF58476D1CE4E5B9u;
  return 1 + 2e-4f * static_cast<float>(key >> 40) / (1 << 24);
}

}  // namespace

Index Graph::node(const Cell& cell) const {
  return ((cell[0] + padding_[0]) * extents_[1] + cell[1] + padding_[1]) * extents_[2] + cell[2] +
         padding_[2];
}

Vector Graph::place(Index node) const {
  const Eigen::Matrix<Index, 3, 1> cell(node / (extents_[1] * extents_[2]) - padding_[0],
                                        node / extents_[2] % extents_[1] - padding_[1],
                                        node % extents_[2] - padding_[2]);
  return lattice_.corner + cell.cast<double>().cwiseProduct(lattice_.spacing);
}

template <class Visit>
void Graph::each_node(Visit&& visit) const {
  for (Index i = 0; i < lattice_.counts[0]; ++i) {
    for (Index j = 0; j < lattice_.counts[1]; ++j) {
      const Index first = node({i, j, 0});
      for (Index k = 0; k < lattice_.counts[2]; ++k) visit(first + k);
    }
  }
}

// By the trapezoid rule, with a point wherever the edge's longest side passes a node.
void Graph::add_edges(std::size_t way, const Cell& step, std::span<const float> slowness) {
  const Index count = std::max({std::abs(step[0]), std::abs(step[1]), std::abs(step[2])});
  const Vector cells = Eigen::Matrix<Index, 3, 1>(step.data()).cast<double>();
  const double length = cells.cwiseProduct(lattice_.spacing).norm() / static_cast<double>(count);
  std::vector<std::pair<Index, float>> weights;
  for (Index point = 0; point <= count; ++point) {
    const Vector at = cells * static_cast<double>(point) / static_cast<double>(count);
    for (int corner = 0; corner < 8; ++corner) {
      Cell cell;
      double weight = point % count ? length : length / 2;
      for (int axis = 0; axis < 3; ++axis) {
        cell[axis] = static_cast<Index>(std::floor(at[axis])) + (corner >> axis & 1);
        weight *= 1 - std::abs(at[axis] - static_cast<double>(cell[axis]));
      }
      if (weight > 0)
        weights.emplace_back(node(cell) - node({0, 0, 0}), static_cast<float>(weight));
    }
  }
  each_node([&](Index from) {
    float time = 0;
    for (const auto& [offset, weight] : weights) time += weight * slowness[from + offset];
    const std::size_t edge = from * strides_.size() + way;
    times_[edge] = time * jitter(edge);
  });
}

Graph::Graph(const GridRock& rock, const Lattice& lattice, const Execution& execution)
    : rock_(rock), lattice_(lattice) {
  const bool section = lattice.counts[1] == 1;
  const Index span = section ? section_span : volume_span;
  padding_ = {span, section ? 0 : span, span};
  for (int i = 0; i < 3; ++i) extents_[i] = lattice.counts[i] + 2 * padding_[i];
  cell_size_ =
      std::max({lattice.spacing.x(), lattice.spacing.z(), section ? 0 : lattice.spacing.y()});
  std::vector<Cell> steps;
  for (Index i = 0; i <= span; ++i) {
    for (Index j = -padding_[1]; j <= padding_[1]; ++j) {
      for (Index k = -span; k <= span; ++k) {
        const Index stride = node({i, j, k}) - node({0, 0, 0});
        if (stride <= 0 || std::gcd(i, std::gcd(j, k)) != 1) continue;
        steps.push_back({i, j, k});
        strides_.push_back(stride);
      }
    }
  }
  const std::size_t size = extents_[0] * extents_[1] * extents_[2];
  const bool repeats = !section && rock.box(0).max().y() == infinity;
  const auto sampled = [&](const Vector& direction) {
    std::vector<float> slowness(size, never);
    each_node([&](Index at) {
      // A section that is drawn out along y repeats itself.
      const float beside = repeats ? slowness[at - extents_[2]] : never;
      slowness[at] = beside < never
                         ? beside
                         : static_cast<float>(std::abs(rock.slowness(place(at), direction)));
    });
    return slowness;
  };
  const std::vector<float> level = sampled(Vector::UnitX());
  float least = never, most = 0;
  each_node([&](Index at) {
    least = std::min(least, level[at]);
    most = std::max(most, level[at]);
  });
  contrast_ = most - least;
  times_.assign(size * steps.size(), never);
  parallel(std::ssize(steps), 1, execution, [&](Worker& worker) {
    for (Index way; worker.next(way);) {
      const Vector cells = Eigen::Matrix<Index, 3, 1>(steps[way].data()).cast<double>();
      if (rock.isotropic()) {
        add_edges(way, steps[way], level);
      } else {
        add_edges(way, steps[way], sampled(cells.cwiseProduct(lattice.spacing).normalized()));
      }
    }
  });
}

Sweep::Sweep(const Graph& graph, Worker& worker) : graph_(graph), worker_(worker) {
  for (Tree* tree : {&forward_, &backward_}) {
    tree->time.assign(graph.times_.size() / graph.strides_.size(), never);
    tree->parent.resize(tree->time.size());
  }
}

// How much later than the graph's best a path may seem, and still be the earliest. The graph errs
// in its directions, at each end, and wherever a path crosses a step.
double Sweep::allowance(double time) const {
  const double slack = graph_.lattice_.counts[1] == 1 ? section_slack : volume_slack;
  return slack * time + std::min(graph_.contrast_ * graph_.lattice_.spacing.minCoeff(), 0.2 * time);
}

// Dijkstra's method. Given the tree from the other end, it keeps to paths that are nearly the best.
void Sweep::grow(Tree& tree, const Vector& root, const Tree* other) {
  for (const Index node : tree.reached) tree.time[node] = never;
  tree.reached.clear();
  heap_.clear();
  float limit = never;
  const auto offer = [&](Index node, float time, Index parent) {
    if (!(time < tree.time[node]) || (other && !(time + other->time[node] <= limit))) return;
    tree.time[node] = time;
    tree.parent[node] = static_cast<std::int32_t>(parent);
    // Positive floats sort as their bits do.
    heap_.push_back(std::uint64_t{std::bit_cast<std::uint32_t>(time)} << 32 |
                    static_cast<std::uint64_t>(node));
    std::push_heap(heap_.begin(), heap_.end(), std::greater());
  };
  const Lattice& lattice = graph_.lattice_;
  std::vector<std::pair<Index, float>> corners;
  for (int corner = 0; corner < 8; ++corner) {
    if (lattice.counts[1] == 1 && (corner & 2)) continue;
    Graph::Cell cell;
    for (int i = 0; i < 3; ++i) {
      const double cells = (root[i] - lattice.corner[i]) / lattice.spacing[i];
      const double last = static_cast<double>(std::max<Index>(lattice.counts[i] - 2, 0));
      cell[i] = static_cast<Index>(std::clamp(cells, 0.0, last)) + (corner >> i & 1);
    }
    const Index node = graph_.node(cell);
    Vector piece = graph_.place(node) - root;
    if (lattice.counts[1] == 1) piece.y() = 0;
    const double length = piece.norm();
    const double time =
        length > 0 ? length * graph_.rock_.slowness(root + piece / 2, piece / length) : 0;
    corners.emplace_back(node, static_cast<float>(time));
    if (other) limit = std::min(limit, corners.back().second + other->time[node]);
  }
  if (other) limit += static_cast<float>(allowance(limit));
  for (const auto& [node, time] : corners) offer(node, time, -1);
  const std::size_t edges = graph_.strides_.size();
  std::array<std::pair<Index, float>, most_edges + 1> passed;
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater());
    const Index node = static_cast<Index>(heap_.back() & 0xFFFFFFFF);
    const float time = std::bit_cast<float>(static_cast<std::uint32_t>(heap_.back() >> 32));
    heap_.pop_back();
    if (time > tree.time[node]) continue;
    tree.reached.push_back(static_cast<std::int32_t>(node));
    if (tree.reached.size() % 4096 == 0) worker_.check();
    // Nearly all edges fail, so that the test is made with no branch, and the few are offered
    // after.
    const float *times = graph_.times_.data(), *own = tree.time.data();
    const float* rest = other ? other->time.data() : nullptr;
    std::size_t count = 0;
    const auto test = [&](Index to, float arrival) {
      passed[count] = {to, arrival};
      count += (arrival < own[to]) & (!rest || arrival + rest[to] <= limit);
    };
    for (std::size_t way = 0; way < edges; ++way) {
      const Index stride = graph_.strides_[way];
      test(node + stride, time + times[node * edges + way]);
      test(node - stride, time + times[(node - stride) * edges + way]);
    }
    for (std::size_t i = 0; i < count; ++i) offer(passed[i].first, passed[i].second, node);
  }
}

void Sweep::from(const Vector& source) { grow(forward_, source_ = source, nullptr); }

// A plateau is a run of edges that both trees hold. The path through a long one is the quickest of
// its neighbourhood.
std::vector<std::vector<Vector>> Sweep::ways_to(const Vector& receiver) {
  grow(backward_, receiver, &forward_);
  struct Plateau {
    float length, time;
    Index node;
  };
  std::vector<Plateau> plateaus;
  const auto shared = [&](Index node) {
    const Index before = forward_.parent[node];
    return before >= 0 && backward_.time[before] < never && backward_.parent[before] == node;
  };
  for (const Index last : backward_.reached) {
    const Index after = backward_.parent[last];
    if (after >= 0 && forward_.parent[after] == last) continue;
    Index first = last;
    while (shared(first)) first = forward_.parent[first];
    plateaus.push_back({forward_.time[last] - forward_.time[first],
                        forward_.time[last] + backward_.time[last], last});
  }
  std::erase_if(plateaus,
                [](const Plateau& each) { return !(each.length > least_plateau * each.time); });
  std::sort(plateaus.begin(), plateaus.end(), [](const Plateau& a, const Plateau& b) {
    return a.length / a.time > b.length / b.time;
  });
  const bool section = graph_.lattice_.counts[1] == 1;
  plateaus.resize(std::min(plateaus.size(), section ? most_section_ways : most_volume_ways));
  std::vector<std::vector<Vector>> ways;
  for (const Plateau& plateau : plateaus) {
    std::vector<Vector>& way = ways.emplace_back();
    for (Index node = plateau.node; node >= 0; node = forward_.parent[node])
      way.push_back(graph_.place(node));
    way.push_back(source_);
    std::reverse(way.begin(), way.end());
    for (Index node = backward_.parent[plateau.node]; node >= 0; node = backward_.parent[node])
      way.push_back(graph_.place(node));
    way.push_back(receiver);
  }
  // Ends that are too close for the graph to say anything.
  if (plateaus.empty() || plateaus[0].length < sure_plateau * plateaus[0].time)
    ways.push_back({source_, receiver});
  return ways;
}

}  // namespace anisotropy::rays
