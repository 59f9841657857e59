#include <cstdint>
#include <cstdlib>

#include "bindings/bindings.hpp"
#include "common/dispatch.hpp"

namespace anisotropy::bindings {
namespace {

std::string describe(const Shape& shape) {
  std::string text;
  for (const auto length : shape) {
    text += (text.empty() ? "" : ", ") + (length < 0 ? "any" : std::to_string(length));
  }
  return "(" + text + ")";
}

}  // namespace

void require_shape(const py::array& array, const Shape& expected, const char* name) {
  const Shape actual(array.shape(), array.shape() + array.ndim());
  const auto fits = [](py::ssize_t want, py::ssize_t have) { return want < 0 || want == have; };
  if (std::equal(expected.begin(), expected.end(), actual.begin(), actual.end(), fits)) return;
  throw std::invalid_argument(std::string(name) + " must have shape " + describe(expected) +
                              ", not " + describe(actual));
}

Rows rows_of(const py::array& array, const char* name) {
  require(array.ndim() > 0, std::string(name) + " must have an axis");
  const auto rows = [&](Rows::Type type) {
    return Rows{static_cast<const char*>(array.data()),
                type,
                {array.shape(), array.shape() + array.ndim()},
                {array.strides(), array.strides() + array.ndim()}};
  };
  if (py::isinstance<py::array_t<double>>(array)) return rows(Rows::Type::float64);
  if (py::isinstance<py::array_t<float>>(array)) return rows(Rows::Type::float32);
  if (py::isinstance<py::array_t<std::int64_t>>(array)) return rows(Rows::Type::int64);
  if (py::isinstance<py::array_t<std::int32_t>>(array)) return rows(Rows::Type::int32);
  if (py::isinstance<py::array_t<std::int16_t>>(array)) return rows(Rows::Type::int16);
  throw std::invalid_argument(std::string(name) + " has a type that the kernels do not read");
}

void run(int workers, const std::function<void(const Execution&)>& kernel) {
  const Execution execution{workers, [] {
                              const py::gil_scoped_acquire held;
                              if (PyErr_CheckSignals() != 0) throw py::error_already_set();
                            }};
  const py::gil_scoped_release released;
  kernel(execution);
}

}  // namespace anisotropy::bindings

PYBIND11_MODULE(_core, module) {
  using namespace anisotropy;
  const char* forced = std::getenv("ANISOTROPY_SIMD");
  module.attr("variant") = simd::choose_variant(forced ? forced : "");
  module.attr("variants") = simd::available_variants();
  bindings::bind_elastic(module);
  bindings::bind_rays(module);
  bindings::bind_first_arrivals(module);
  bindings::bind_tubewave(module);
  bindings::bind_reflection(module);
  bindings::bind_borehole(module);
  bindings::bind_splitting(module);
  bindings::bind_tables(module);
}
