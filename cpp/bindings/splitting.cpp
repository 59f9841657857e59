#include "bindings/bindings.hpp"
#include "splitting/batch.hpp"

namespace anisotropy::bindings {
namespace {

using Samples = Input<std::int64_t>;

splitting::Search search_of(const py::array& north, const py::array& east, Index lags, Index angles,
                            double angle_step) {
  splitting::Search search{rows_of(north, "north"), rows_of(east, "east"), lags, angles,
                           angle_step};
  require(search.north.shape == search.east.shape, "north and east must have one shape");
  require(lags > 0 && angles > 0, "the grid must have a node");
  return search;
}

splitting::Windows windows_of(const Samples& begin, const Samples& end, const Input<>& polarization,
                              Index count) {
  require_shape(begin, {count}, "begin");
  require_shape(end, {count}, "end");
  require_shape(polarization, {count}, "polarization");
  return {begin.data(), end.data(), polarization.data()};
}

py::dict measure(const py::array& north, const py::array& east, Index lags, Index angles,
                 double angle_step, const Samples& begin, const Samples& end,
                 const Input<>& polarization, int workers) {
  const auto search = search_of(north, east, lags, angles, angle_step);
  const Index count = search.north.count();
  const auto windows = windows_of(begin, end, polarization, count);
  py::dict results;
  splitting::Measurements out;
#define X(name) out.name = blank_output(results, #name, {count});
  ANISOTROPY_MEASUREMENT_FIELDS(X)
#undef X
  out.status = output<std::uint8_t>(results, "status", {count});
  run(workers, [&](const Execution& on) { splitting::measure(search, windows, out, on); });
  return results;
}

py::dict surfaces(const py::array& north, const py::array& east, Index lags, Index angles,
                  double angle_step, const Samples& begin, const Samples& end,
                  const Input<>& polarization, bool transverse, int workers) {
  const auto search = search_of(north, east, lags, angles, angle_step);
  const Index count = search.north.count();
  const auto windows = windows_of(begin, end, polarization, count);
  const Shape shape = {count, lags, angles};
  py::dict results;
  const splitting::Surfaces out = {
      output(results, "eigenvalue", shape), output(results, "correlation", shape),
      transverse ? output(results, "transverse", shape) : nullptr,
      output(results, "variance", {count}), output<std::uint8_t>(results, "status", {count})};
  run(workers, [&](const Execution& on) { splitting::surfaces(search, windows, out, on); });
  return results;
}

py::dict trials(const py::array& north, const py::array& east, Index lags, Index angles,
                double angle_step, const std::vector<Index>& starts, const std::vector<Index>& ends,
                Index shortest, int workers) {
  const auto search = search_of(north, east, lags, angles, angle_step);
  require(!starts.empty() && !ends.empty() && shortest > 1, "there must be a window");
  const Shape shape = {search.north.count(), std::ssize(starts), std::ssize(ends)};
  py::dict results;
  const splitting::Trials out = {blank_output(results, "fast", shape),
                                 blank_output(results, "lag", shape),
                                 blank_output(results, "rectilinearity", shape),
                                 output<std::uint8_t>(results, "status", {shape[0]})};
  run(workers,
      [&](const Execution& on) { splitting::trials(search, starts, ends, shortest, out, on); });
  return results;
}

}  // namespace

void bind_splitting(py::module_& module) {
  module.def("splitting_measure", measure);
  module.def("splitting_surfaces", surfaces);
  module.def("splitting_trials", trials);
}

}  // namespace anisotropy::bindings
