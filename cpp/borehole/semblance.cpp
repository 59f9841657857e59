#include "borehole/semblance.hpp"

#include <algorithm>
#include <cmath>

#include "common/buffer.hpp"
#include "simd/semblance.hpp"
#include "simd/series.hpp"

namespace anisotropy::borehole {

void semblance(const Rows& waveforms, Index receivers, std::span<const double> moveouts,
               Index window, double* coherence, double* start, const Execution& execution) {
  const Index length = waveforms.length(), blocks = round_up(length, simd::widest) / simd::widest;
  // Each trace has a zero before it, and zeros after it for any shift.
  const Index stride = 2 * blocks * simd::widest + simd::widest, count = std::ssize(moveouts);
  const Index between_checks = 1 + (Index{1} << 22) / (receivers * length);
  parallel(waveforms.count() / receivers, 1, execution, [&](Worker& worker) {
    Buffer traces(receivers * stride), taps(4 * receivers), coherent(blocks), total(blocks);
    std::vector<const double*> starts(receivers);
    for (Index item; worker.next(item);) {
      for (Index r = 0; r < receivers; ++r)
        waveforms.read(item * receivers + r, 0, length, &traces[r * stride + 1]);
      const auto extent = simd::series_loops().extent(traces.data(), receivers * stride);
      const double peak = std::max(extent.high, -extent.low);
      if (!std::isfinite(extent.sum) || !std::isnormal(peak)) continue;
      simd::series_loops().normalize(traces.data(), receivers * stride, 0, 1 / peak);
      for (Index k = 0; k < count; ++k) {
        for (Index r = 0; r < receivers; ++r) {
          const double shift =
              std::clamp(moveouts[k] * static_cast<double>(r), 0.0, static_cast<double>(length));
          const double t = shift - std::floor(shift);
          starts[r] = &traces[r * stride + static_cast<Index>(shift)];
          // Cubic: a straight line would weaken some receivers, and so move the peak.
          const double cubic[] = {-t * (t - 1) * (t - 2) / 6, (t * t - 1) * (t - 2) / 2,
                                  -t * (t + 1) * (t - 2) / 2, t * (t * t - 1) / 6};
          std::copy_n(cubic, 4, &taps[4 * r]);
        }
        simd::semblance_loops().stack(starts.data(), taps.data(), receivers, blocks,
                                      coherent.data(), total.data());
        double power = 0, best = -1;
        Index first = 0;
        for (Index block = 0; block < blocks; ++block) {
          power += coherent[block] - (block >= window ? coherent[block - window] : 0);
          if (block < window - 1 || power <= best) continue;
          best = power;
          first = block + 1 - window;
        }
        const double energy = simd::series_loops().extent(&total[first], window).sum;
        coherence[item * count + k] =
            std::min(best / (static_cast<double>(receivers) * energy + 1e-300), 1.0);
        start[item * count + k] = static_cast<double>(first * simd::widest);
        if (k % between_checks == 0) worker.check();
      }
    }
  });
}

}  // namespace anisotropy::borehole
