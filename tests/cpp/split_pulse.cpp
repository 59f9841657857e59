// Measures a synthetic pulse that was split by 0.04 s along 30 degrees. Fails if that is not found.
#include <anisotropy/splitting/automatic.hpp>
#include <cmath>
#include <cstdio>
#include <vector>

namespace an = anisotropy;

double ricker(double time) {
  const double x = std::pow(an::pi * 10 * time, 2);
  return (1 - 2 * x) * std::exp(-x);
}

an::Rows one_record(const std::vector<double>& samples) {
  return {reinterpret_cast<const char*>(samples.data()),
          an::Rows::Type::float64,
          {std::ssize(samples)},
          {sizeof(double)}};
}

int main() {
  constexpr double rate = 200, fast = 30 * an::degree, delay = 0.04;
  std::vector<double> north, east;
  for (int sample = 0; sample < 2000; ++sample) {
    const double early = ricker(sample / rate - 5), late = ricker(sample / rate - 5 - delay);
    north.push_back(early * std::cos(fast) - late * std::sin(fast));
    east.push_back(early * std::sin(fast) + late * std::cos(fast));
  }

  const double pick = 4.92, polarization = an::not_a_number;
  const an::splitting::Picks picks = {.north = one_record(north),
                                      .east = one_record(east),
                                      .rate = rate,
                                      .pick = &pick,
                                      .polarization = &polarization,
                                      .band = std::nullopt,
                                      .max_delay = 1};
  an::splitting::AutoMeasurement found;
  const auto keep = [&](an::Index, const auto& result) { found = result; };
  an::splitting::measure_auto(picks, {0.8, 0.7, 10}, {}, keep, {});

  std::printf("fast %.1f, delay %.4f s, grade %c\n", found.fast, found.delay, found.grade);
  return std::abs(found.fast - 30) < 2 && std::abs(found.delay - delay) < 0.002 ? 0 : 1;
}
