#include <optional>

#include "bindings/bindings.hpp"
#include "fabric/least_squares.hpp"
#include "simd/regression.hpp"
#include "simd/waves.hpp"

namespace anisotropy::bindings {
namespace {

// For a loop that needs no memory of its own, and takes a run of items.
void in_runs(Index count, int workers, const std::function<void(Index, Index)>& loop) {
  run(workers, [&](const Execution& execution) {
    parallel(count, 8192, execution, [&](Worker& worker) {
      for (Index begin, end; worker.next(begin, end);) loop(begin, end - begin);
    });
  });
}

// The media share one list of directions, or each has its own.
py::dict waves(const Input<>& moduli, const std::optional<Input<>>& axis, const Input<>& directions,
               bool keep_group, int workers) {
  require_shape(moduli, {-1, 6, 6}, "moduli");
  require_shape(directions, {-1, -1, 3}, "directions");
  const Index media = moduli.shape(0), count = directions.shape(1);
  const bool shared = directions.shape(0) == 1;
  if (!shared) require_shape(directions, {media, count, 3}, "directions");
  if (axis) require_shape(*axis, {3}, "axis");
  const double *given = directions.data(), *matrices = moduli.data();
  const double* about = axis ? axis->data() : nullptr;
  py::dict results;
  double* phase = output(results, "phase_velocity", {media, count, 3});
  double* motion = output(results, "polarization", {media, count, 3, 3});
  double* group = keep_group ? output(results, "group_velocity", {media, count, 3, 3}) : nullptr;
  in_runs(media * count, workers, [&](Index at, Index left) {
    for (Index size; left > 0; at += size, left -= size) {
      size = std::min(left, count - at % count);
      simd::Elastic medium{};
      const double* own = matrices + 36 * (at / count);
      for (int i = 0; i < 6; ++i) std::copy_n(own + 6 * i, 6, medium.moduli[i]);
      medium.has_axis = about != nullptr;
      if (about) std::copy_n(about, 3, medium.axis);
      simd::wave_loops().waves(medium, given + 3 * (shared ? at % count : at), size, phase + 3 * at,
                               motion + 9 * at, group ? group + 9 * at : nullptr);
    }
  });
  return results;
}

py::dict principal_axes(const Input<>& tensors, int workers) {
  require_shape(tensors, {-1, 6}, "tensors");
  const Index count = tensors.shape(0);
  const double* given = tensors.data();
  py::dict results;
  double* values = output(results, "values", {count, 3});
  double* axes = output(results, "axes", {count, 3, 3});
  in_runs(count, workers, [&](Index at, Index size) {
    simd::wave_loops().principal_axes(given + 6 * at, size, values + 3 * at, axes + 9 * at);
  });
  return results;
}

py::dict least_squares(const Input<>& design, const py::array& values, const Input<>& weights,
                       int workers) {
  const Rows rows = rows_of(values, "values");
  const Index count = rows.count(), readings = rows.length();
  require_shape(design, {readings, -1}, "design");
  const Index terms = design.shape(1);
  require(readings > 0 && terms > 0 && terms <= simd::most_terms,
          "design has too many or no terms");
  const bool own = weights.ndim() > 1;
  require_shape(weights, own ? Shape{count, readings} : Shape{readings}, "weights");
  py::dict results;
  const fabric::Fits out = {output(results, "coefficients", {count, terms}),
                            output(results, "cofactors", {count, terms, terms}),
                            output(results, "weighted_squares", {count}),
                            output(results, "residual", {count}),
                            output(results, "low", {count}),
                            output(results, "high", {count}),
                            output<std::int64_t>(results, "count", {count}),
                            output<std::int64_t>(results, "lowest", {count}),
                            output<std::int64_t>(results, "highest", {count}),
                            output<std::uint8_t>(results, "solution", {count})};
  const fabric::Design problem = {design.data(), terms, weights.data(), own};
  run(workers, [&](const Execution& on) { fabric::least_squares(problem, rows, out, on); });
  return results;
}

}  // namespace

void bind_elastic(py::module_& module) {
  module.def("waves", waves);
  module.def("principal_axes", principal_axes);
  module.def("least_squares", least_squares);
}

}  // namespace anisotropy::bindings
