#include "tubewave/misfit.hpp"

#include <algorithm>
#include <cmath>

#include "common/buffer.hpp"

namespace anisotropy::tubewave {
namespace {

constexpr Index width = simd::dip_directions;

const Buffer& whole_degrees() {
  static const Buffer cosines = [] {
    Buffer table(width);
    for (Index i = 0; i < width; ++i) table[i] = std::cos(static_cast<double>(i) * degree);
    return table;
  }();
  return cosines;
}

double sine(Index angle) { return whole_degrees()[(angle + 270) % width]; }

}  // namespace

void misfit(const Shots& shots, Index items, const double* ratios, const double* weights,
            double* maps, std::int64_t* best, double* least, const Execution& execution) {
  const auto& loops = simd::tube_wave_loops();
  const Buffer& cosine = whole_degrees();
  Buffer cosines(shots.count * width), down(shots.count), out(shots.count);
  for (Index k = 0; k < shots.count; ++k) {
    const double c = std::cos(shots.azimuth[k]), s = std::sin(shots.azimuth[k]);
    for (Index i = 0; i < width; ++i) cosines[k * width + i] = cosine[i] * c + sine(i) * s;
    down[k] = std::cos(shots.inclination[k]);
    out[k] = std::sin(shots.inclination[k]);
  }
  // The arctangents do not depend on the data, so each row of them serves a whole run of items.
  parallel(items, maps ? 16 : 128, execution, [&](Worker& worker) {
    Buffer angles(shots.count * width), spare(width), observed, used;
    for (Index begin, end; worker.next(begin, end);) {
      observed.clear();
      used.clear();
      for (Index i = begin * shots.count; i < end * shots.count; ++i) {
        const bool known = !std::isnan(ratios[i]);
        observed.push_back(known ? std::atan(shots.is_signed ? ratios[i] : std::abs(ratios[i]))
                                 : 0);
        used.push_back(known ? weights[i] : 0);
      }
      std::fill(least + begin, least + end, infinity);
      for (Index dip = 0; dip < dips; ++dip) {
        const double c = cosine[dip], s = sine(dip);
        for (Index k = 0; k < shots.count; ++k) {
          const double d = shots.factor[k];
          loops.angles({d * down[k] * s, -d * out[k] * c, out[k] * s, down[k] * c},
                       &cosines[k * width], shots.is_signed, &angles[k * width]);
        }
        for (Index item = begin; item < end; ++item) {
          double* row = maps ? maps + item * nodes + dip * width : spare.data();
          const Index own = (item - begin) * shots.count;
          const double value = loops.misfit[shots.is_signed](angles.data(), &observed[own],
                                                             &used[own], shots.count, row);
          if (!(value < least[item])) continue;
          least[item] = value;
          if (!maps) best[item] = dip * width + (std::find(row, row + width - 1, value) - row);
        }
        if (dip % 8 == 7) worker.check();
      }
      for (Index item = begin; item < end; ++item) {
        const auto own = used.begin() + (item - begin) * shots.count;
        if (*std::max_element(own, own + shots.count) > 0) continue;
        least[item] = not_a_number;
        if (maps) std::fill_n(maps + item * nodes, nodes, not_a_number);
      }
    }
  });
}

}  // namespace anisotropy::tubewave
