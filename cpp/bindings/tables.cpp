#include <array>

#include "bindings/bindings.hpp"
#include "tables/text.hpp"

namespace anisotropy::bindings {
namespace {

// Each call takes one block of a table, which is too short to be worth releasing the GIL for.
std::vector<std::string> cut_columns(std::string_view lines, char delimiter, Index width) {
  require(width > 0 && width <= std::ssize(lines), "the width must fit the lines");
  require(delimiter != '\n' && delimiter != '"', "the delimiter must not end a line or a quote");
  std::vector<std::string> columns(width);
  if (!tables::cut_columns(lines, delimiter, columns)) columns.clear();
  return columns;
}

py::array_t<double> read_numbers(std::string_view column, char mark) {
  py::array_t<double> values(std::count(column.begin(), column.end(), '\0'));
  tables::read_numbers(column, mark, {values.mutable_data(), std::size_t(values.size())});
  return values;
}

// Names repeat down a column, and one object for each saves most of the time and the memory.
py::list split_cells(std::string_view column) {
  std::array<std::pair<std::string_view, py::object>, 256> recent;
  py::list cells(std::count(column.begin(), column.end(), '\0'));
  for (py::ssize_t index = 0; index < py::ssize_t(cells.size()); ++index) {
    std::size_t length = 0, hash = 0;
    for (; column[length] != '\0'; ++length) hash = 31 * hash + column[length];
    const std::string_view cell = column.substr(0, length);
    auto& [text, object] = recent[hash % recent.size()];
    if (!object || text != cell) {
      text = cell;
      object = py::str(cell.data(), length);
    }
    PyList_SET_ITEM(cells.ptr(), index, object.inc_ref().ptr());
    column.remove_prefix(length + 1);
  }
  return cells;
}

}  // namespace

void bind_tables(py::module_& module) {
  module.def("cut_columns", cut_columns);
  module.def("split_cells", split_cells);
  module.def("read_numbers", read_numbers);
}

}  // namespace anisotropy::bindings
