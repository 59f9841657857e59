#include <pybind11/complex.h>

#include "bindings/bindings.hpp"
#include "tubewave/misfit.hpp"
#include "tubewave/section.hpp"

namespace anisotropy::bindings {
namespace {

py::dict misfit(const Input<>& rays, bool is_signed, const Input<>& ratios, const Input<>& weights,
                bool keep_maps, int workers) {
  require_shape(rays, {3, -1}, "rays");
  const Index count = rays.shape(1);
  require(count > 0, "there must be a shot");
  require_shape(ratios, {-1, count}, "ratios");
  const Index items = ratios.shape(0);
  require_shape(weights, {items, count}, "weights");
  const tubewave::Shots shots = {count, rays.data(0), rays.data(1), rays.data(2), is_signed};
  py::dict results;
  double* maps =
      keep_maps ? output(results, "maps", {items, tubewave::dips, simd::dip_directions}) : nullptr;
  auto* best = output<std::int64_t>(results, "best", {items});
  std::fill_n(best, items, 0);
  double* least = output(results, "least", {items});
  const double *given = ratios.data(), *weight = weights.data();
  run(workers, [&](const Execution& on) {
    tubewave::misfit(shots, items, given, weight, maps, best, least, on);
  });
  return results;
}

template <class T>
Eigen::Map<const tubewave::Table<T>> table_of(const Input<T>& array, Index rows, Index columns,
                                              const char* name) {
  require_shape(array, {rows, columns}, name);
  return {array.data(), array.shape(0), array.shape(1)};
}

py::dict tubewave_section(const Input<tubewave::Complex>& data,
                          const Input<tubewave::Complex>& omegas, const Input<>& weights,
                          const std::vector<Input<>>& bodies, const std::vector<Index>& body_of,
                          const std::vector<double>& levels, const std::vector<double>& nodes,
                          const std::vector<std::pair<Index, bool>>& kinds,
                          const Input<>& level_moves, const Input<>& node_moves) {
  const Index count = std::ssize(levels), frequencies = std::ssize(body_of);
  require(count > 0, "there must be a level");
  require_shape(omegas, {2, frequencies}, "omegas");
  require_shape(weights, {count}, "weights");
  std::vector<Eigen::Map<const tubewave::Table<double>>> tables;
  for (const auto& body : bodies) tables.push_back(table_of(body, -1, count, "a body"));
  for (const Index i : body_of) require(i >= 0 && i < std::ssize(tables), "a body is not listed");
  std::vector<tubewave::Pattern> patterns;
  for (const auto& [node, odd] : kinds) {
    require(node >= 0 && node < std::ssize(nodes), "a node is not listed");
    patterns.push_back({node, odd});
  }
  const auto by_level = table_of(level_moves, -1, count, "level_moves");
  const tubewave::Hole hole = {
      levels, nodes, patterns, by_level,
      table_of(node_moves, by_level.rows(), std::ssize(nodes), "node_moves")};
  const tubewave::Spectra spectra = {table_of(data, frequencies, count, "data"),
                                     omegas.data(),
                                     omegas.data() + frequencies,
                                     weights.data(),
                                     tables,
                                     body_of};
  const Index waves = std::ssize(patterns) + 2, sides = by_level.rows() + 2;
  py::dict results;
  const tubewave::SectionFit out = {
      output<tubewave::Complex>(results, "amounts", {frequencies, waves}),
      output<tubewave::Complex>(results, "tubes", {frequencies, count}),
      output<tubewave::Complex>(results, "covariances", {frequencies, waves, waves}),
      output(results, "misfit", {frequencies}),
      output(results, "products", {frequencies, sides, sides})};
  run(1, [&](const Execution& on) { tubewave::fit_section(spectra, hole, out, on); });
  return results;
}

}  // namespace

void bind_tubewave(py::module_& module) {
  module.def("tubewave_misfit", misfit);
  module.def("tubewave_section", tubewave_section);
}

}  // namespace anisotropy::bindings
