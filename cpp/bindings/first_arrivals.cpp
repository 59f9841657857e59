#include "bindings/rays.hpp"
#include "rays/first.hpp"
#include "rays/guided.hpp"

namespace anisotropy::bindings {
namespace {

// The starts, the ends and the bounds of their groups; the samples of each path; the threads.
using Request = std::tuple<Input<>, Input<>, Input<std::int64_t>, Index, int>;

template <class Kernel>
py::dict firsts(const Request& request, Kernel&& kernel) {
  const auto& [from, to, bounds, samples, workers] = request;
  const rays::Pairs pairs = pairs_of(from, to, bounds);
  const Index count = pairs.bounds.back();
  require(samples == 0 || samples > 1, "a path needs two samples");
  for (Index i = 0; i < count; ++i)
    require(pairs.from[i].allFinite() && pairs.to[i].allFinite(), "the ends must be finite");
  py::dict results;
  const auto points = [&](const char* name, const Shape& shape) {
    return reinterpret_cast<Vector*>(blank_output(results, name, shape));
  };
  const rays::Firsts out = {
      blank_output(results, "time", {count}), blank_output(results, "turns", {count}),
      points("source_slowness", {count, 3}),  points("receiver_slowness", {count, 3}),
      output<bool>(results, "held", {count}), samples,
      points("path", {count, samples, 3})};
  std::fill_n(out.pressed, count, false);
  run(workers, [&](const Execution& on) { kernel(pairs, out, on); });
  return results;
}

const rays::Moduli* moduli_of(const Input<>& array, Index count) {
  require_shape(array, {count, 5}, "moduli");
  return reinterpret_cast<const rays::Moduli*>(array.data());
}

py::dict first_in_rock(const Input<>& moduli, const Input<>& axes, int wave,
                       const Request& request) {
  const rays::Moduli rock = *moduli_of(moduli, 1);
  const Vector axis = vectors(axes, "axes", 1)[0];
  const rays::Wave kind = wave_of(wave);
  return firsts(request,
                [&](const auto&... rest) { rays::first_in_rock(rock, axis, kind, rest...); });
}

py::dict first_in_stack(const Input<>& depths, const Input<>& moduli, int wave, double tolerance,
                        const std::optional<Input<>>& changes, const Request& request) {
  require(depths.ndim() == 1 && depths.size() > 1, "a stack needs two nodes");
  const Index nodes = depths.size();
  const rays::Stack stack({depths.data(), static_cast<std::size_t>(nodes)},
                          moduli_of(moduli, nodes), wave_of(wave));
  py::dict extra;
  rays::NodeChanges by_node;
  if (changes) {
    const Index count = std::ssize(vectors(std::get<0>(request), "from"));
    by_node = {moduli_of(*changes, nodes), output(extra, "by_node", {count, nodes})};
    std::fill_n(by_node.times, count * nodes, 0.0);
  }
  py::dict results = firsts(request, [&](const auto& pairs, const auto& out, const auto& on) {
    rays::first_in_stack(stack, tolerance, pairs, out, by_node, on);
  });
  if (changes) results["by_node"] = extra["by_node"];
  return results;
}

// Each row is a `Bed`, field by field.
py::dict first_in_beds(const Input<>& table, int wave, const Request& request) {
  require_shape(table, {-1, 12}, "beds");
  require(table.size() > 0, "there must be a bed");
  std::vector<rays::Bed> beds;
  for (Index i = 0; i < table.shape(0); ++i) {
    const double* row = table.data(i);
    beds.push_back({row[0], row[1], rays::Moduli(row + 2), Vector(row + 7), row[10], row[11]});
  }
  const rays::Wave kind = wave_of(wave);
  return firsts(request, [&](const auto&... rest) { rays::first_in_beds(beds, kind, rest...); });
}

// The rows of `lengths` are the sampling, and the lattice's corner and spacing.
py::dict first_in_grid(const Held& held, int wave, bool isotropic, const Input<>& lengths,
                       std::array<Index, 3> counts, const Request& request) {
  const auto rows = vectors(lengths, "lengths", 3);
  require(counts[0] > 1 && counts[1] > 0 && counts[2] > 1 && rows[1].allFinite() &&
              rows[2].allFinite() && rows[2].minCoeff() > 0,
          "the lattice must span a cell");
  require(1e8 / static_cast<double>(counts[0] + 6) / static_cast<double>(counts[1] + 4) >
              static_cast<double>(counts[2] + 6),
          "the lattice is too large");
  const rays::GridRock rock(grid_of(held), wave_of(wave), isotropic, rows[0]);
  const rays::Lattice lattice = {rows[1], rows[2], counts};
  return firsts(request, [&](const auto&... rest) { rays::first_in_grid(rock, lattice, rest...); });
}

py::dict love_modes(const Input<>& sheets, const Input<>& frequencies, Index modes, int workers) {
  require_shape(sheets, {-1, 4}, "sheets");
  require_shape(frequencies, {-1}, "frequencies");
  require(sheets.shape(0) > 1, "a guide needs two walls");
  py::dict results;
  double* phase = blank_output(results, "phase_velocity", {modes, frequencies.size()});
  double* group = blank_output(results, "group_velocity", {modes, frequencies.size()});
  const std::span guide(reinterpret_cast<const rays::Sheet*>(sheets.data()), sheets.shape(0));
  const std::span hertz(frequencies.data(), frequencies.size());
  run(workers,
      [&](const Execution& on) { rays::love_modes(guide, hertz, modes, phase, group, on); });
  return results;
}

}  // namespace

void bind_first_arrivals(py::module_& module) {
  module.def("first_in_rock", first_in_rock);
  module.def("first_in_stack", first_in_stack);
  module.def("first_in_beds", first_in_beds);
  module.def("first_in_grid", first_in_grid);
  module.def("love_modes", love_modes);
}

}  // namespace anisotropy::bindings
