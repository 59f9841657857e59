#include "bindings/bindings.hpp"
#include "splitting/automatic.hpp"
#include "splitting/likelihood.hpp"
#include "splitting/station.hpp"

namespace anisotropy::bindings {
namespace {

using Samples = Input<std::int64_t>;
using Rule = std::array<double, 3>;
using splitting::AutoMeasurement;
using splitting::Measurement;
using splitting::WindowMeasurement;

// The arrays that a batch of results is kept in, one for each field.
template <class Result>
class Columns {
 public:
  explicit Columns(Index count) : count_(count) {
#define X(name) add(#name, &Result::name);
    ANISOTROPY_MEASUREMENT_NUMBERS(X)
    ANISOTROPY_MEASUREMENT_FLAGS(X)
#undef X
    status_ = output<std::uint8_t>(arrays, "status", {count});
  }

  void add(const char* name, double Result::* field) {
    numbers_.emplace_back(field, output(arrays, name, {count_}));
  }
  void add(const char* name, bool Result::* field) {
    flags_.emplace_back(field, output<bool>(arrays, name, {count_}));
  }

  void operator()(Index row, const Result& result) const {
    for (const auto& [field, array] : numbers_) array[row] = result.*field;
    for (const auto& [field, array] : flags_) array[row] = result.*field;
    status_[row] = static_cast<std::uint8_t>(result.status);
  }

  py::dict arrays;

 private:
  Index count_;
  std::vector<std::pair<double Result::*, double*>> numbers_;
  std::vector<std::pair<bool Result::*, bool*>> flags_;
  std::uint8_t* status_;
};

std::pair<Rows, Rows> components_of(const py::array& north, const py::array& east) {
  std::pair both{rows_of(north, "north"), rows_of(east, "east")};
  require(both.first.shape == both.second.shape, "north and east must have one shape");
  require(both.first.length() > 0, "the records must have a sample");
  return both;
}

splitting::Search search_of(const py::array& north, const py::array& east, double rate, Index lags,
                            Index angles, double angle_step) {
  auto [first, second] = components_of(north, east);
  require(lags > 0 && angles > 0, "the grid must have a node");
  return {std::move(first), std::move(second), rate, lags, angles, angle_step};
}

splitting::Windows windows_of(const Samples& begin, const Samples& end, const Input<>& polarization,
                              Index count) {
  require_shape(begin, {count}, "begin");
  require_shape(end, {count}, "end");
  require_shape(polarization, {count}, "polarization");
  return {begin.data(), end.data(), polarization.data()};
}

splitting::Acceptance acceptance_of(const Rule& rule) { return {rule[0], rule[1], rule[2]}; }

splitting::Band band_of(const std::pair<double, double>& corners) {
  const auto [low, high] = corners;
  require(low >= 0 && low < high && high <= 0.5, "the band must lie under half a cycle a sample");
  return {low, high};
}

py::dict measure(const py::array& north, const py::array& east, double rate, Index lags,
                 Index angles, double angle_step, const Samples& begin, const Samples& end,
                 const Input<>& polarization, bool transverse, const Rule& rule, int workers) {
  const auto search = search_of(north, east, rate, lags, angles, angle_step);
  const auto windows = windows_of(begin, end, polarization, search.north.count());
  Columns<Measurement> out(search.north.count());
  if (transverse) {
    out.add("intensity", &Measurement::intensity);
    out.add("intensity_error", &Measurement::intensity_error);
  }
  run(workers, [&](const Execution& on) {
    splitting::measure(search, windows, acceptance_of(rule), std::cref(out), on);
  });
  return out.arrays;
}

py::dict surfaces(const py::array& north, const py::array& east, double rate, Index lags,
                  Index angles, double angle_step, const Samples& begin, const Samples& end,
                  const Input<>& polarization, bool transverse, int workers) {
  const auto search = search_of(north, east, rate, lags, angles, angle_step);
  const Index count = search.north.count();
  const auto windows = windows_of(begin, end, polarization, count);
  const Shape shape = {count, lags, angles};
  py::dict results;
  const splitting::Surfaces out = {
      output(results, "eigenvalue", shape), output(results, "correlation", shape),
      transverse ? output(results, "transverse", shape) : nullptr,
      output(results, "variance", {count}), output<std::uint8_t>(results, "status", {count})};
  run(workers, [&](const Execution& on) { splitting::surfaces(search, windows, out, on); });
  return results;
}

py::tuple measure_windows(const py::array& north, const py::array& east, double rate, Index lags,
                          Index angles, double angle_step, const std::vector<Index>& starts,
                          const std::vector<Index>& ends, Index shortest, const Rule& rule,
                          int workers) {
  const auto search = search_of(north, east, rate, lags, angles, angle_step);
  require(!starts.empty() && !ends.empty() && shortest > 1, "there must be a window");
  const Shape shape = {search.north.count(), std::ssize(starts), std::ssize(ends)};
  py::dict table;
  const splitting::Trials trials = {
      blank_output(table, "fast", shape), blank_output(table, "delay", shape),
      blank_output(table, "rectilinearity", shape), output<std::int16_t>(table, "cluster", shape)};
  std::fill_n(trials.cluster, shape[0] * shape[1] * shape[2], -1);
  Columns<WindowMeasurement> out(shape[0]);
#define X(name) out.add(#name, &WindowMeasurement::name);
  ANISOTROPY_WINDOW_NUMBERS(X)
#undef X
  run(workers, [&](const Execution& on) {
    splitting::measure_windows(search, starts, ends, shortest, acceptance_of(rule), trials,
                               std::cref(out), on);
  });
  return py::make_tuple(out.arrays, table);
}

py::dict measure_auto(const py::array& north, const py::array& east, double rate,
                      const Input<>& pick, const Input<>& polarization,
                      const std::optional<std::pair<double, double>>& band, double max_delay,
                      const Rule& rule, bool posteriors, int workers) {
  auto [first, second] = components_of(north, east);
  const Index count = first.count();
  require_shape(pick, {count}, "pick");
  require_shape(polarization, {count}, "polarization");
  require(rate > 0 && max_delay > 0, "the rate and the largest delay must be above zero");
  const splitting::Picks picks = {
      std::move(first), std::move(second),   rate,
      pick.data(),      polarization.data(), band ? std::optional(band_of(*band)) : std::nullopt,
      max_delay};
  Columns<AutoMeasurement> out(count);
#define X(name) out.add(#name, &AutoMeasurement::name);
  ANISOTROPY_AUTO_NUMBERS(X)
#undef X
  auto* grades = output<std::uint32_t>(out.arrays, "grade", {count});
  splitting::Posteriors grid = {};
  if (posteriors) {
    grid = {blank_output(out.arrays, "shares", {count, splitting::delays, splitting::directions}),
            blank_output(out.arrays, "delays", {count, splitting::delays})};
  }
  const auto keep = [&](Index row, const AutoMeasurement& result) {
    out(row, result);
    grades[row] = static_cast<std::uint32_t>(result.grade);
  };
  run(workers, [&](const Execution& on) {
    splitting::measure_auto(picks, acceptance_of(rule), grid, keep, on);
  });
  return out.arrays;
}

py::array_t<double> filter_record(const py::array& north, const py::array& east,
                                  const std::pair<double, double>& corners) {
  const auto both = components_of(north, east);
  require(both.first.count() == 1, "north and east must be of one record");
  const splitting::Band band = band_of(corners);
  const Index length = both.first.length();
  py::array_t<double> result(Shape{2, length});
  double* out = result.mutable_data();
  run(1, [&](const Execution&) {
    splitting::filter_record(both.first, both.second, band, out, out + length);
  });
  return result;
}

// A row of `table` is a record's count of harmonics, its lowest frequency and their step, its
// projection, its polarisation and the spread of that, and its sensor.
py::dict station_misfits(const Input<>& harmonics, const Input<>& table, const Input<>& models,
                         int workers) {
  require_shape(harmonics, {-1, 7}, "harmonics");
  require_shape(table, {-1, 10}, "table");
  require(models.ndim() == 2 && models.shape(1) > 4, "models must have two layers and a turn");
  std::span left(reinterpret_cast<const splitting::Harmonic*>(harmonics.data()),
                 harmonics.shape(0));
  std::vector<splitting::StationRecord> records;
  for (py::ssize_t index = 0; index < table.shape(0); ++index) {
    const double* row = table.data(index);
    require(row[0] >= 0 && row[0] <= left.size(), "the records must fit the harmonics");
    require(row[9] >= 0 && row[9] < models.shape(1) - 4, "each sensor must have a turn");
    const auto count = static_cast<std::size_t>(row[0]);
    records.push_back({left.first(count), row[1], row[2], row + 3, row[7], row[8], Index(row[9])});
    left = left.subspan(count);
  }
  py::dict results;
  const Shape shape = {models.shape(0), table.shape(0)};
  double *misfits = output(results, "misfit", shape), *angles = output(results, "angle", shape);
  const std::span trials(models.data(), models.size());
  const Index width = models.shape(1);
  run(workers, [&](const Execution& on) {
    splitting::station_misfits(records, trials, width, misfits, angles, on);
  });
  return results;
}

}  // namespace

void bind_splitting(py::module_& module) {
  module.def("station_misfits", station_misfits);
  module.attr("least_arrival_snr") = splitting::least_arrival_snr;
  module.def("splitting_measure", measure);
  module.def("splitting_surfaces", surfaces);
  module.def("splitting_windows", measure_windows);
  module.def("splitting_auto", measure_auto);
  module.def("splitting_filter", filter_record);
}

}  // namespace anisotropy::bindings
