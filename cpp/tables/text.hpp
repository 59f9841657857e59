// The two loops of reading a large table. Whatever is not plain is left to the caller.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace anisotropy::tables {

// Cuts whole lines into columns, in each of which every cell ends with a zero byte. A delimiter of
// ' ' is any run of blanks. False where a line has another number of cells, or odd quotes.
bool cut_columns(std::string_view lines, char delimiter, std::span<std::string> columns);

// Reads a column's cells as decimal numbers with this mark, or as integers if that is zero. An
// empty cell gives NaN, and one that is not a plain number gives infinity.
void read_numbers(std::string_view column, char mark, std::span<double> values);

}  // namespace anisotropy::tables
