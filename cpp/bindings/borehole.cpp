#include <cmath>

#include "bindings/bindings.hpp"
#include "borehole/semblance.hpp"

namespace anisotropy::bindings {
namespace {

py::dict semblance(const py::array& waveforms, const std::vector<double>& moveouts, Index window,
                   int workers) {
  const Rows rows = rows_of(waveforms, "waveforms");
  require(rows.shape.size() > 1 && rows.shape.end()[-2] > 0, "waveforms must have receivers");
  require(window > 0 && window * simd::widest <= rows.length(), "the window must fit the traces");
  for (const double each : moveouts) require(std::isfinite(each), "moveouts must be finite");
  const Index receivers = rows.shape.end()[-2];
  const Shape shape = {rows.count() / receivers, std::ssize(moveouts)};
  py::dict results;
  double *coherence = blank_output(results, "coherence", shape),
         *start = blank_output(results, "start", shape);
  run(workers, [&](const Execution& on) {
    borehole::semblance(rows, receivers, moveouts, window, coherence, start, on);
  });
  return results;
}

}  // namespace

void bind_borehole(py::module_& module) { module.def("semblance", semblance); }

}  // namespace anisotropy::bindings
