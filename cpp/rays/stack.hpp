// First arrivals where the rock varies only along its symmetry axis, z, by intercept times.
// A wave of slowness p along the layers takes p x + tau(p) to cover an offset x, where tau is the
// integral of its slowness across them. That slowness's square is taken as linear between nodes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/buffer.hpp"
#include "rays/eikonal.hpp"

namespace anisotropy::rays {

// The rock at one depth.
struct Level {
  Level(double depth, const Moduli& moduli, Wave wave);

  // The squared slowness across the layers, and its derivative by p.
  struct Square {
    double value, slope;
  };
  Square square(double p, Wave wave) const;

  double depth;
  Moduli moduli;
  double grazing;  // the slowness of a level wave
};

// Nodes from the top down. Two at one depth make an interface. The ends of a path lie between them.
struct Stack {
  Stack(std::span<const double> depths, const Moduli* moduli, Wave wave);

  Wave wave;
  std::vector<Level> levels;
  bool folded = false;     // a wavefront has cusps
  bool overhangs = false;  // one has cusps about the level, and so two waves for some p
};

// The earliest path between two depths.
struct Route {
  double time = infinity, p = 0;
  int side = 0;       // 1 if it turns below both ends, -1 above, and 0 if it does not turn
  Index creeps = -1;  // the node along which it runs as a head wave, if there is one
  bool head = false;  // nothing just beyond that node is faster, so that no ray turns there
};

// One thread's search, which keeps what pairs share.
class Router {
 public:
  Router(const Stack& stack, double tolerance)
      : stack_(stack), tolerance_(tolerance), legs_(stack.levels.size()) {}

  Route earliest(double upper, double lower, double offset);

  // These describe the last route that was found.
  // The slowness across the layers, downward, at the upper and the lower end.
  std::pair<double, double> end_slownesses(const Route& route) const;
  // Offsets and depths, from the upper end.
  std::vector<Vector> path(const Route& route) const;
  // Adds the change in time that each node's change in moduli makes.
  void add_changes(const Route& route, const Moduli* changes, double* by_node) const;

 private:
  struct Leg {
    double tau = 0, offset = 0;
    Leg operator+(const Leg& other) const { return {tau + other.tau, offset + other.offset}; }
  };
  struct End {
    Level level;
    Index above;   // the node at the top of its cell
    double share;  // of the way down that cell
  };
  // The legs to a node from its neighbours, outward, at its own grazing slowness.
  struct Legs {
    std::vector<Leg> from_above, from_below;
  };

  End end_at(double depth) const;
  const Level& level(Index node) const;
  template <class Visit>
  void walk(double p, int side, Visit&& visit) const;
  Leg cell(Index from, Index to, double p) const;
  Leg traced(double p, int side) const;
  Leg leg_to(Index node, Index end, int side);
  void try_direct(double most, Index fastest, const Leg& grazing, Route& best) const;
  void try_turning(double most, int side, const Leg& grazing, Route& best);

  const Stack& stack_;
  double tolerance_, offset_ = 0;
  std::vector<Legs> legs_;
  std::optional<End> upper_, lower_;
};

}  // namespace anisotropy::rays
