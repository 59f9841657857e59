#include "common/dispatch.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>

#include "simd/alford.hpp"
#include "simd/correction.hpp"
#include "simd/filter.hpp"
#include "simd/fourier.hpp"
#include "simd/likelihood.hpp"
#include "simd/regression.hpp"
#include "simd/semblance.hpp"
#include "simd/series.hpp"
#include "simd/surface.hpp"
#include "simd/tubewave.hpp"
#include "simd/waves.hpp"

#if defined(ANISOTROPY_X86) && defined(_MSC_VER)
#include <intrin.h>
#elif defined(ANISOTROPY_X86)
#include <cpuid.h>
#endif

namespace anisotropy::simd {
namespace {

std::ptrdiff_t chosen = std::ssize(available_variants()) - 1;

#ifdef ANISOTROPY_X86
std::array<unsigned, 4> cpuid(unsigned leaf) {
  std::array<unsigned, 4> r{};
#ifdef _MSC_VER
  __cpuidex(reinterpret_cast<int*>(r.data()), static_cast<int>(leaf), 0);
#else
  __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3]);
#endif
  return r;
}

// The registers that the operating system saves on a context switch.
std::uint64_t saved_registers() {
#ifdef _MSC_VER
  return _xgetbv(0);
#else
  unsigned low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#endif
}

bool has(std::uint64_t bits, std::uint64_t wanted) { return (bits & wanted) == wanted; }
#endif

}  // namespace

std::vector<std::string> available_variants() {
  std::vector<std::string> names = {"baseline"};
#ifdef ANISOTROPY_X86
  constexpr unsigned fma_xsave_avx = 1u << 12 | 1u << 27 | 1u << 28;
  // MSVC's flags for the two sets also allow it BMI, and AVX-512's CD and BW.
  constexpr unsigned avx2_bmi = 1u << 3 | 1u << 5 | 1u << 8;
  constexpr unsigned avx512_parts = 1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31;
  if (cpuid(0)[0] < 7 || !has(cpuid(1)[2], fma_xsave_avx)) return names;
  if (!has(saved_registers(), 0x06) || !has(cpuid(7)[1], avx2_bmi)) return names;
  names.push_back("avx2");
  if (has(saved_registers(), 0xe6) && has(cpuid(7)[1], avx512_parts)) names.push_back("avx512");
#endif
  return names;
}

std::string choose_variant(const std::string& name) {
  const auto names = available_variants();
  const auto found = name.empty() ? names.end() - 1 : std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    std::string list;
    for (const auto& each : names) list += (list.empty() ? "" : ", ") + each;
    throw std::invalid_argument("ANISOTROPY_SIMD is '" + name + "', but this machine runs only " +
                                list + ". Use one of those, or unset it.");
  }
  chosen = found - names.begin();
  return *found;
}

#ifdef ANISOTROPY_X86
#define DISPATCH(Table, name) \
  const Table& name() { return chosen == 2 ? avx512::name : chosen ? avx2::name : baseline::name; }
#else
#define DISPATCH(Table, name) \
  const Table& name() { return baseline::name; }
#endif

DISPATCH(CorrectionLoops, correction_loops)
DISPATCH(FilterLoops, filter_loops)
DISPATCH(FourierLoops, fourier_loops)
DISPATCH(LikelihoodLoops, likelihood_loops)
DISPATCH(WaveLoops, wave_loops)
DISPATCH(RegressionLoops, regression_loops)
DISPATCH(TubeWaveLoops, tube_wave_loops)
DISPATCH(AlfordLoops, alford_loops)
DISPATCH(SemblanceLoops, semblance_loops)
DISPATCH(SeriesLoops, series_loops)
DISPATCH(SurfaceLoops, surface_loops)

}  // namespace anisotropy::simd
