#include "tables/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <limits>

namespace anisotropy::tables {
namespace {

constexpr double odd = std::numeric_limits<double>::infinity();

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// Copies the cell at `at`, and leaves `at` on what ends it. The text ends with a line feed.
bool copy_cell(const char*& at, char delimiter, std::string& column) {
  const auto is_blank = [&](char c) { return c == ' ' || (c == '\t' && delimiter != '\t'); };
  const auto ends = [&](char c) {
    return c == '\n' || (delimiter == ' ' ? is_blank(c) : c == delimiter);
  };
  while (*at == ' ' || (delimiter == ' ' && *at == '\t')) ++at;
  const bool quoted = *at == '"';
  const char* first = at + quoted;
  for (at = first; quoted ? *at != '"' && *at != '\n' : !ends(*at);) ++at;
  const char* last = at;
  if (quoted && (*at == '\n' || !ends(*++at))) return false;
  while (first < last && is_blank(*first)) ++first;
  while (first < last && is_blank(last[-1])) --last;
  column.append(first, last).push_back('\0');
  return delimiter != ' ' || first < last;
}

// Some standard libraries cannot read a double, and `strtod` depends on the locale.
double long_number([[maybe_unused]] std::string_view cell) {
#ifdef __cpp_lib_to_chars
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  double value;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc()) return value;
#endif
  return odd;
}

double unsigned_number(std::string_view cell, char mark) {
  constexpr auto powers = [] {
    std::array<double, 23> made{1};
    for (std::size_t i = 1; i < made.size(); ++i) made[i] = 10 * made[i - 1];
    return made;
  }();
  std::size_t at = 0;
  std::uint64_t whole = 0;
  const auto take_digits = [&] {
    const std::size_t first = at;
    for (; at < cell.size() && is_digit(cell[at]); ++at) whole = 10 * whole + (cell[at] - '0');
    return at - first;
  };
  const auto take = [&](char one, char other) {
    const bool found = at < cell.size() && (cell[at] == one || cell[at] == other);
    at += found;
    return found;
  };
  const std::size_t before = take_digits(), after = take(mark, mark) ? take_digits() : 0;
  if (before + after == 0) return odd;
  // Both numbers are exact, so that their quotient is correctly rounded.
  if (at == cell.size() && before + after <= 15) return whole / powers[after];
  if (take('e', 'E')) {
    take('+', '-');
    if (take_digits() == 0) return odd;
  }
  return at == cell.size() ? long_number(cell) : odd;
}

}  // namespace

bool cut_columns(std::string_view lines, char delimiter, std::span<std::string> columns) {
  if (columns.empty() || !lines.ends_with('\n')) return false;
  for (auto& column : columns) column.reserve(2 * lines.size() / columns.size());
  for (const char *at = lines.data(), *end = at + lines.size(); at < end;) {
    for (auto& column : columns) {
      if (!copy_cell(at, delimiter, column)) return false;
      while (delimiter == ' ' && (*at == ' ' || *at == '\t')) ++at;
      if ((*at == '\n') != (&column == &columns.back())) return false;
      if (delimiter != ' ' || *at == '\n') ++at;
    }
  }
  return true;
}

void read_numbers(std::string_view column, char mark, std::span<double> values) {
  for (double& value : values) {
    std::size_t length = 0;
    while (length < column.size() && column[length] != '\0') ++length;
    const std::string_view cell = column.substr(0, length);
    column.remove_prefix(std::min(length + 1, column.size()));
    if (cell.empty()) {
      value = std::numeric_limits<double>::quiet_NaN();
      continue;
    }
    const double size = unsigned_number(cell.substr(cell[0] == '-' || cell[0] == '+'), mark);
    value = cell[0] == '-' && size != odd ? -size : size;
  }
}

}  // namespace anisotropy::tables
