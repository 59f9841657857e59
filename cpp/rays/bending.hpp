// A polyline whose inner points are moved until its time is least.
#pragma once

#include "common/parallel.hpp"
#include "rays/rock.hpp"

namespace anisotropy::rays {

// The share of its time that a first, rough bending may leave to be gained.
inline constexpr double rough_gain = 2e-5;

struct Polyline {
  std::vector<Vector> points;
  std::vector<Index> zones;  // one for each piece
  // The time along the pieces, and the part of it that is put down to their being straight.
  double time = infinity, excess = 0;
  double gain_left = 1;  // the share of the time that one more step promised
  double doubt = 0;      // of that excess, which is well known only where the line turns gently
  Vector start, end;     // slownesses
  bool pressed = false;  // a face of a zone's box holds it back

  double smooth_time() const { return time - excess; }
};

// Points at even distances along a polyline, with both of its ends.
std::vector<Vector> evenly(std::span<const Vector> points, Index count);

class Bender {
 public:
  Bender(const Rock& rock, Worker& worker) : rock_(rock), worker_(worker) {}

  // Newton's method, until a step would gain under `tolerance` of the time.
  void relax(Polyline& line, double tolerance);
  // Halves the pieces where a relaxed line turns most, until its excess is well known.
  void refine(Polyline& line, double tolerance);
  bool folds(const Polyline& line) const;

 private:
  // The time's gradient, and a positive definite stand-in for its Hessian, which is block
  // tridiagonal.
  struct Model {
    double time;
    std::vector<Vector> gradient;
    std::vector<Matrix> own, next;
  };

  void expand(const Polyline& line, std::span<const Vector> points, Model& model) const;
  double solve(Polyline& line, double damping);
  std::pair<double, double> excess_at(const Polyline& line, std::size_t point) const;

  const Rock& rock_;
  Worker& worker_;
  std::vector<int> rules_;
  std::vector<Box> boxes_;
  std::vector<Vector> step_, tried_;
  std::vector<Matrix> inverses_, links_;
  Model model_, trial_;
};

}  // namespace anisotropy::rays
