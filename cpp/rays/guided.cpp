#include "rays/guided.hpp"

#include <algorithm>
#include <cmath>

#include "common/buffer.hpp"
#include "common/roots.hpp"

namespace anisotropy::rays {
namespace {

// The step in frequency, as a share, over which the group velocity is taken.
constexpr double frequency_step = 2e-7;

// Pruefer's angle of the motion u and the traction over the frequency, from the first wall to the
// last, less the angle that decays in the last. It falls as the squared slowness grows, and is
// n pi for mode n.
double phase_gained(std::span<const Sheet> sheets, double omega, double square) {
  const auto decay = [&](const Sheet& wall) {
    return std::sqrt(std::max(wall.across * (wall.along * square - wall.density), 0.0));
  };
  const double scale = std::sqrt(sheets.back().across * sheets.back().density);
  double u = 1, traction = decay(sheets.front()), zeros = 0;
  for (const Sheet& sheet : sheets.subspan(1, sheets.size() - 2)) {
    const double excess = (sheet.density - sheet.along * square) / sheet.across;
    const double slowness = std::max(std::sqrt(std::abs(excess)), 1e-30);
    const double impedance = sheet.across * slowness, angle = omega * slowness * sheet.thickness;
    double even = 1, odd;
    if (excess > 0) {
      const double whole = std::floor(angle / pi);
      zeros += whole;
      even = std::cos(angle - whole * pi);
      odd = std::sin(angle - whole * pi);
    } else {
      odd = std::tanh(angle);
    }
    const double moved = even * u + odd * traction / impedance;
    traction = even * traction + (excess > 0 ? -odd : odd) * impedance * u;
    zeros += moved < 0;
    const double size = std::copysign(std::abs(moved) + std::abs(traction) / scale + 1e-300, moved);
    u = moved / size;
    traction /= size;
  }
  return zeros * pi + std::atan2(scale * u, traction) - std::atan2(scale, -decay(sheets.back()));
}

}  // namespace

void love_modes(std::span<const Sheet> sheets, std::span<const double> frequencies, Index modes,
                double* phase, double* group, const Execution& execution) {
  const auto level = [](const Sheet& sheet) {
    return sheet.along > 0 ? sheet.density / sheet.along : 0;
  };
  const double least = std::max(level(sheets.front()), level(sheets.back()));
  double most = 0;
  for (const Sheet& sheet : sheets) most = std::max(most, level(sheet));
  if (!(most > least)) return;
  const Index count = std::ssize(frequencies);
  parallel(modes * count, 1, execution, [&](Worker& worker) {
    for (Index item; worker.next(item);) {
      const auto slowness = [&](double omega) {
        const auto miss = [&](double square) {
          return phase_gained(sheets, omega, square) - pi * static_cast<double>(item / count);
        };
        const Known fastest = {least, miss(least)};
        if (!(fastest.value > 0)) return not_a_number;
        return std::sqrt(root_between(miss, fastest, {most, miss(most)}, 0, 1e-15 * most));
      };
      const double omega = 2 * pi * frequencies[item % count];
      if (!(omega > 0)) continue;
      const double here = slowness(omega), above = slowness(omega * (1 + frequency_step));
      phase[item] = 1 / here;
      group[item] = 1 / (above + (above - here) / frequency_step);
    }
  });
}

}  // namespace anisotropy::rays
