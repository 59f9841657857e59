#include "bindings/bindings.hpp"
#include "tubewave/misfit.hpp"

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

}  // namespace

void bind_tubewave(py::module_& module) { module.def("tubewave_misfit", misfit); }

}  // namespace anisotropy::bindings
