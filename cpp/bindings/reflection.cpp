#include <pybind11/complex.h>

#include "alford/rotation.hpp"
#include "bindings/bindings.hpp"
#include "reflection/delays.hpp"
#include "reflection/interface.hpp"

namespace anisotropy::bindings {
namespace {

// NumPy asks for huge pages from 4 MiB up, but gets them only where a whole one fits. The small
// pages at both ends would cost a quarter of a rotation's time.
double* large_output(py::dict& results, const char* name, Index rows, Index length) {
  constexpr Index page = (Index{1} << 21) / sizeof(double);
  if (rows * length < 2 * page) return output(results, name, {rows, length});
  py::array_t<double> room(rows * length + 2 * page);
  const auto past = reinterpret_cast<std::uintptr_t>(room.data()) / sizeof(double) % page;
  double* data = room.mutable_data() + (page - past);
  results[name] = py::array_t<double>(Shape{rows, length}, data, room);
  return data;
}

py::dict rotate(const std::array<py::array, 4>& components, Index begin, Index count, Index lags,
                const Input<>& known, bool keep_traces, int workers) {
  alford::Traces traces = {{}, begin, count, lags, known.data()};
  for (int i = 0; i < 4; ++i) {
    traces.components[i] = rows_of(components[i], "a component");
    require(traces.components[i].shape == traces.components[0].shape,
            "the components must have one shape");
  }
  const Index rows = traces.components[0].count(), length = traces.components[0].length();
  require(begin >= 0 && lags > 0 && lags < count && begin + count <= length,
          "the window must hold the lags");
  require_shape(known, {rows}, "known");
  py::dict results;
  const auto each = [&](const char* name) { return blank_output(results, name, {rows}); };
  const auto trace = [&](const char* name) {
    return keep_traces ? large_output(results, name, rows, length) : nullptr;
  };
  const alford::Rotations out = {each("fast"),
                                 each("fast_error"),
                                 each("delay"),
                                 each("delay_error"),
                                 each("correlation"),
                                 each("strength"),
                                 each("min_cross_energy"),
                                 each("max_cross_energy"),
                                 each("asymmetry"),
                                 each("turn"),
                                 each("source_static"),
                                 each("source_balance"),
                                 trace("fast_trace"),
                                 trace("slow_trace"),
                                 output<std::uint8_t>(results, "status", {rows}),
                                 output<std::uint8_t>(results, "at_edge", {rows})};
  run(workers, [&](const Execution& on) { alford::rotate(traces, out, on); });
  return results;
}

py::dict window_delays(const py::array& fast, const py::array& slow, Index size, Index back,
                       Index lags, int workers) {
  const Rows first = rows_of(fast, "fast"), second = rows_of(slow, "slow");
  require(first.shape == second.shape, "the series must have one shape");
  require(size > 1 && size <= first.length(), "the window must fit the series");
  require(back > 0 && lags > 0 && back + lags <= 3 * first.length(),
          "the lags must fit the series");
  const reflection::Windows windows = {size, back, lags};
  py::dict results;
  const auto each = [&](const char* name) {
    return blank_output(results, name, {first.count(), windows.count(first.length())});
  };
  const reflection::WindowDelays out = {each("centre"), each("lag"), each("error"), each("height"),
                                        each("energy")};
  run(workers,
      [&](const Execution& on) { reflection::window_delays(first, second, windows, out, on); });
  return results;
}

py::dict unstretch(const py::array& slow, const Input<>& times, const Input<>& delays,
                   int workers) {
  const Rows rows = rows_of(slow, "slow");
  require_shape(times, {rows.count(), -1}, "times");
  const Index knots = times.shape(1);
  require_shape(delays, {rows.count(), knots}, "delays");
  py::dict results;
  double* out = large_output(results, "moved", rows.count(), rows.length());
  const double *when = times.data(), *late = delays.data();
  run(workers,
      [&](const Execution& on) { reflection::unstretch(rows, when, late, knots, out, on); });
  return results;
}

reflection::Rock rock_of(const Input<>& stiffness, double density) {
  require_shape(stiffness, {6, 6}, "stiffness");
  return {reflection::Stiffness(stiffness.data()), density};
}

py::dict scatter(const Input<>& upper, double upper_density, const Input<>& lower,
                 double lower_density, const Input<>& waves, bool keep_shares, int workers) {
  require_shape(waves, {-1, 6}, "waves");
  const Index count = waves.shape(0);
  const auto first = rock_of(upper, upper_density), second = rock_of(lower, lower_density);
  py::dict results;
  const auto blank = [&](const char* name, Index size) {
    auto* data = output<reflection::Complex>(results, name, {count, size});
    std::fill_n(data, count * size, reflection::Complex(not_a_number, not_a_number));
    return data;
  };
  const reflection::Scattered out = {blank("reflected", 3),
                                     blank("transmitted", 3),
                                     keep_shares ? blank("shares", 6) : nullptr,
                                     blank_output(results, "reflected_energy", {count, 3}),
                                     blank_output(results, "transmitted_energy", {count, 3}),
                                     output<std::uint8_t>(results, "status", {count})};
  const auto* given = reinterpret_cast<const reflection::Incidence*>(waves.data());
  run(workers,
      [&](const Execution& on) { reflection::scatter(first, second, given, count, out, on); });
  return results;
}

}  // namespace

void bind_reflection(py::module_& module) {
  module.def("alford_rotate", rotate);
  module.def("window_delays", window_delays);
  module.def("unstretch", unstretch);
  module.def("reflection_scatter", scatter);
}

}  // namespace anisotropy::bindings
