// What the bindings of rays and of first arrivals share.
#pragma once

#include "bindings/bindings.hpp"
#include "rays/batch.hpp"

namespace anisotropy::bindings {

using rays::Vector;

// A model, with the arrays that it points into.
struct Held {
  rays::Model model;
  Input<> first, second;
};

inline const rays::Gridded& grid_of(const Held& held) {
  require(std::holds_alternative<rays::Gridded>(held.model), "the model must be a grid");
  return std::get<rays::Gridded>(held.model);
}

inline std::span<const Vector> vectors(const Input<>& array, const char* name, Index count = -1) {
  require_shape(array, {count, 3}, name);
  return {reinterpret_cast<const Vector*>(array.data()), static_cast<std::size_t>(array.shape(0))};
}

inline rays::Wave wave_of(int wave) {
  require(wave >= 0 && wave < 3, "wave must be 0, 1 or 2");
  return static_cast<rays::Wave>(wave);
}

inline rays::Pairs pairs_of(const Input<>& from, const Input<>& to,
                            const Input<std::int64_t>& bounds) {
  const Index count = std::ssize(vectors(from, "from"));
  const std::span<const std::int64_t> groups(bounds.data(), bounds.size());
  require(
      !groups.empty() && groups.front() == 0 && groups.back() == count &&
          std::adjacent_find(groups.begin(), groups.end(), std::greater_equal()) == groups.end(),
      "bounds must rise from 0 to the number of pairs");
  return {vectors(from, "from").data(), vectors(to, "to", count).data(), groups};
}

}  // namespace anisotropy::bindings
