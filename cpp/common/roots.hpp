// A root between two points where a function's signs differ.
#pragma once

#include <cmath>

namespace anisotropy {

struct Known {
  double at, value;
};

// Anderson and Bjorck's false position, which halves the bracket now and then in case of a jump.
// It returns the last point tried, where the function is within `small` of zero or the bracket is
// under `narrow`.
template <class Function>
double root_between(Function&& function, Known a, Known b, double small, double narrow) {
  for (int tries = 1;; ++tries) {
    double c = b.at - b.value * (b.at - a.at) / (b.value - a.value);
    if ((tries > 6 && tries % 2 == 0) || !((c - a.at) * (c - b.at) <= 0)) c = (a.at + b.at) / 2;
    const double value = function(c);
    if ((value < 0) != (b.value < 0)) {
      a = b;
    } else {
      a.value *= value / b.value < 1 ? 1 - value / b.value : 0.5;
    }
    b = {c, value};
    if (!(std::abs(value) > small) || !(std::abs(b.at - a.at) > narrow) || tries == 150) return c;
  }
}

}  // namespace anisotropy
