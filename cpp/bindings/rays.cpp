#include "bindings/rays.hpp"

namespace anisotropy::bindings {
namespace {

Held layered(const Input<>& breaks, const Input<>& cubics, const Input<>& moduli, double scale) {
  require(breaks.ndim() == 1 && breaks.size() > 1, "breaks must bound a piece");
  require_shape(cubics, {breaks.size() - 1, 4}, "cubics");
  require_shape(moduli, {3, 5}, "moduli");
  rays::Layered model = {breaks.data(), cubics.data(), breaks.size() - 1, {}, scale};
  for (int i = 0; i < 3; ++i) model.moduli[i] = rays::Moduli(moduli.data(i));
  return {model, breaks, cubics};
}

Held gridded(const Input<>& coefficients, const Input<>& spacing, std::array<bool, 3> stepped,
             double scale) {
  require_shape(coefficients, {-1, -1, -1, rays::Gridded::fields}, "coefficients");
  require_shape(spacing, {3}, "spacing");
  rays::Gridded model = {coefficients.data(), {}, {}, stepped, Vector(spacing.data()), scale};
  for (int i = 0; i < 3; ++i) {
    const Index size = coefficients.shape(i);
    require(size >= 4 || (i == 1 && size == 1), "coefficients must span a cell");
    model.extents[i] = size;
    model.nodes[i] = size == 1 ? 1 : stepped[i] ? size / 2 : size - 2;
  }
  return {model, coefficients, spacing};
}

rays::Tracing tracing_of(const Held& held, int wave, double tolerance) {
  return {held.model, wave_of(wave), tolerance};
}

py::dict grid_fields(const Held& held, const Input<>& points) {
  const rays::Gridded& grid = grid_of(held);
  const auto places = vectors(points, "points");
  py::dict results;
  double* values = output(results, "fields", {std::ssize(places), grid.fields});
  for (const Vector& place : places) {
    std::copy_n(grid.values(grid.stencils(place)).data(), grid.fields, values);
    values += grid.fields;
  }
  return results;
}

py::dict two_point(const Held& held, int wave, double tolerance, const Input<>& from,
                   const Input<>& to, const Input<std::int64_t>& bounds, double slowest,
                   int most_turns, Index plane_rays, const Input<>& fan,
                   const std::vector<std::array<Index, 3>>& triangles, const Input<>& hints,
                   Index branches, int workers) {
  const Index count = std::ssize(vectors(from, "from"));
  const rays::Pairs pairs = pairs_of(from, to, bounds);
  const rays::Search search = {slowest,    most_turns,
                               plane_rays, vectors(fan, "fan"),
                               triangles,  vectors(hints, "hints", hints.size() ? count : 0)};
  for (const auto& corners : triangles) {
    for (const Index i : corners) require(i >= 0 && i < fan.shape(0), "a corner is not in the fan");
  }
  py::dict results;
  const auto slowness = [&](const char* name) {
    return reinterpret_cast<Vector*>(blank_output(results, name, {count, branches, 3}));
  };
  const rays::Arrivals out = {branches,
                              blank_output(results, "time", {count, branches}),
                              blank_output(results, "drift", {count, branches}),
                              blank_output(results, "turns", {count, branches}),
                              slowness("source_slowness"),
                              slowness("receiver_slowness"),
                              output<std::int64_t>(results, "branches", {count}),
                              output<std::uint8_t>(results, "status", {count})};
  const auto tracing = tracing_of(held, wave, tolerance);
  run(workers, [&](const Execution& on) { rays::two_point(tracing, pairs, search, out, on); });
  return results;
}

py::dict paths(const Held& held, int wave, double tolerance, const Input<>& starts,
               const Input<>& directions, const Input<>& durations, Index samples, int workers) {
  const auto from = vectors(starts, "starts");
  const Index count = std::ssize(from);
  const Vector* toward = vectors(directions, "directions", count).data();
  require_shape(durations, {count}, "durations");
  require(samples > 1, "samples must be two or more");
  const double* times = durations.data();
  py::dict results;
  const rays::Paths out = {
      samples, reinterpret_cast<Vector*>(blank_output(results, "position", {count, samples, 3})),
      reinterpret_cast<Vector*>(blank_output(results, "slowness", {count, samples, 3})),
      reinterpret_cast<rays::Moduli*>(blank_output(results, "by_moduli", {count, samples, 5})),
      blank_output(results, "drift", {count})};
  const auto tracing = tracing_of(held, wave, tolerance);
  run(workers, [&](const Execution& on) { rays::paths(tracing, from, toward, times, out, on); });
  return results;
}

}  // namespace

void bind_rays(py::module_& module) {
  py::class_<Held>(module, "RayModel")
      .def_static("layered", layered)
      .def_static("gridded", gridded);
  module.def("ray_two_point", two_point);
  module.def("ray_paths", paths);
  module.def("grid_fields", grid_fields);
}

}  // namespace anisotropy::bindings
