// What the binding files share. They guard memory; the Python layer words the users' errors.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "common/buffer.hpp"
#include "common/parallel.hpp"
#include "common/rows.hpp"

namespace anisotropy::bindings {

namespace py = pybind11;

// NumPy's NPY_ARRAY_ALIGNED: a view into a file's bytes need not be.
inline constexpr int aligned = 0x0100;

template <class T = double>
using Input = py::array_t<T, py::array::c_style | py::array::forcecast | aligned>;
using Shape = std::vector<py::ssize_t>;

inline void require(bool holds, const std::string& message) {
  if (!holds) throw std::invalid_argument(message);
}

// -1 stands for any length.
void require_shape(const py::array& array, const Shape& expected, const char* name);

Rows rows_of(const py::array& array, const char* name);

// Adds an array to a kernel's results, and gives its memory.
template <class T = double>
T* output(py::dict& results, const char* name, const Shape& shape) {
  py::array_t<T> array(shape);
  results[name] = array;
  return array.mutable_data();
}

// The same, for a kernel that leaves out what it cannot compute.
inline double* blank_output(py::dict& results, const char* name, const Shape& shape) {
  double* data = output(results, name, shape);
  std::fill_n(data, results[name].cast<py::array>().size(), not_a_number);
  return data;
}

// Runs a kernel without the GIL, and lets Ctrl-C stop it.
void run(int workers, const std::function<void(const Execution&)>& kernel);

void bind_elastic(py::module_& module);
void bind_rays(py::module_& module);
void bind_first_arrivals(py::module_& module);
void bind_tubewave(py::module_& module);
void bind_reflection(py::module_& module);
void bind_borehole(py::module_& module);
void bind_splitting(py::module_& module);
void bind_tables(py::module_& module);

}  // namespace anisotropy::bindings
