// One ray, advanced by Dormand and Prince's Runge-Kutta pair with error control.
#pragma once

#include "rays/models.hpp"

namespace anisotropy::rays {

// Slowness, position and travel time. The time is integrated as (1 + G) / 2, which cancels the
// first-order effect of any drift in G. In this order, a model reads the pairs that a stage wrote.
using State = Eigen::Matrix<double, 7, 1>;

inline Vector slowness(const State& state) { return state.head<3>(); }
inline Vector position(const State& state) { return {state[3], state[4], state[5]}; }

struct Tracing {
  const Model& model;
  Wave wave;
  double tolerance;  // of one step, relative to the slowness and to the ray's length
};

class Ray {
 public:
  // `direction` is that of the phase. The ray ends at `duration`, and is expected to be about
  // `length` long.
  Ray(const Tracing& tracing, const Vector& start, const Vector& direction, double duration,
      double length);

  // Takes one step. False at the end, or if the model lets no step succeed.
  bool advance();

  const State& state() const { return state_; }
  Vector velocity() const { return position(slopes_[6]); }
  double clock() const { return clock_; }
  double last_step() const { return taken_; }
  // The state at a fraction of the last step.
  State within(double fraction);
  // The state where the last step crossed a plane along its normal, to within a distance.
  State crossing(const Vector& point, const Vector& normal, double tolerance);
  Local local(const State& state);
  bool holds(const Vector& position) const;

  double drift = 0;  // the largest |G - 1| so far
  int turns = 0;     // changes in the sign of dz/dt

 private:
  using Curve = std::array<State, 4>;  // the quartic through the last step

  const Curve& curve();
  template <class Kind>
  bool step(const Kind& model);

  const Tracing& tracing_;
  State state_, before_, slopes_[7];
  Curve curve_;
  double duration_, length_, clock_ = 0, taken_ = 0, step_;
  Index piece_ = 0;
  int attempts_ = 0;
  bool curve_known_ = false;
};

}  // namespace anisotropy::rays
