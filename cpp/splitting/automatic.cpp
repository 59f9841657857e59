#include "splitting/automatic.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "splitting/answer.hpp"
#include "splitting/defects.hpp"

namespace anisotropy::splitting {
namespace {

// No shear wave that is used for splitting has a longer period, in seconds.
constexpr double longest_period = 20;
// The probability that there is a wave is a logistic curve in the logarithm of `arrival_snr`, with
// this middle and slope. Steady noise passes the middle about once in 500 tries.
constexpr double even_snr = 2.25, snr_slope = 10;
constexpr double grade_a = 0.95, grade_b = 0.8, grade_null = 0.8;
// A wave near an axis is no null if its second wave still shows one answer this probable.
constexpr double seen_splitting = 0.6;
// A second answer with this probability makes the first ambiguous.
constexpr double least_rival = 0.1;

char grade(const AutoMeasurement& found) {
  if (found.arrival_snr < least_arrival_snr) return 'D';
  if (found.probability > grade_b) return found.probability > grade_a ? 'A' : 'B';
  if (found.null) return 'N';
  return found.at_edge ? 'D' : 'C';
}

// One thread's working memory.
class Measurer {
 public:
  Measurer(const Picks& picks, const Acceptance& rule, Likelihood& likelihood, Worker& worker)
      : picks_(picks), rule_(rule), likelihood_(likelihood), bench_(180, 1, worker) {}

  AutoMeasurement measure(Index row, const Posteriors& posteriors);

 private:
  Status prepare(Index row);
  void check(const Answer& answer, AutoMeasurement& out);
  // The time of a sample of `raw_`.
  double seconds(double sample) const {
    return (static_cast<double>(first_) + sample) / picks_.rate;
  }

  const Picks& picks_;
  const Acceptance& rule_;
  Motion raw_;
  Index first_ = 0;  // the record's sample at which `raw_` starts
  std::vector<Index> gaps_;
  Band band_{};
  double snr_ = 0;
  Octaves octaves_;
  Arrival arrival_;
  Likelihood& likelihood_;
  Bench bench_;
};

Status Measurer::prepare(Index row) {
  const double size = static_cast<double>(picks_.north.length());
  double pick = picks_.pick[row] * picks_.rate;
  const Band within = picks_.band.value_or(every_frequency);
  // A band that is given may be of slower waves.
  const double usual = std::max(
      {longest_period * picks_.rate, 4 * Octaves::quickest, within.low > 0 ? 1 / within.low : 0});
  const double room = std::min(pick, size - pick) / Octaves::fewest;
  if (!(room >= Octaves::quickest)) return Status::outside_record;
  const double longest = std::min({room, usual, Octaves::slowest});
  first_ = static_cast<Index>(std::max(pick - Octaves::lead * longest, 0.0));
  const auto last = static_cast<Index>(std::min(pick + 12 * longest, size));
  raw_.read(picks_.north, picks_.east, row, first_, last, gaps_);
  pick -= static_cast<double>(first_);

  BandChoice choice = octaves_.choose(raw_, pick, longest, within);
  band_ = choice.band = picks_.band.value_or(choice.band);
  bench_.worker.check();
  const bool fits = arrival_.prepare(raw_, pick, choice);
  const auto sample = [&](double step) {
    return static_cast<Index>(
        std::clamp(arrival_.time(step), 0.0, static_cast<double>(raw_.size())));
  };
  const Index begin = sample(-steps), end = sample(Stretch::most);
  if (std::ranges::any_of(gaps_, [&](Index t) { return t >= begin && t < end; })) {
    return Status::not_finite;
  }
  if (!fits) return Status::outside_record;
  const Inspection found = inspect(raw_, begin, end);
  // A wave of a few counts is no larger than their rounding, however still the trace was before.
  snr_ = found.rounding ? std::min(arrival_.snr(), 1.0) : arrival_.snr();
  return found.status == Status::ok && arrival_.failed() ? Status::dead_channel : found.status;
}

// Runs the correlation method, and describes the corrected motion. Their window holds both waves at
// every delay up to half a period beyond the answer's.
void Measurer::check(const Answer& answer, AutoMeasurement& out) {
  const Motion& motion = arrival_.filtered();
  const double spacing = arrival_.spacing(), step = arrival_.period() / steps / spacing;
  const auto sample = [&](double at) {
    return std::llround((arrival_.time(at) - arrival_.origin()) / spacing);
  };
  const auto onset = static_cast<double>(answer.pulse.onset);
  const double reach = std::min(answer.delay + steps / 2, answer.longest);
  const Index lags = std::max<Index>(std::llround(std::ceil(reach * step)), 1) + 1;
  const Index begin = std::max<Index>(sample(onset - reach), 0);
  const Index end = std::min<Index>(
      std::max<Index>(sample(onset + static_cast<double>(answer.pulse.length) + answer.delay),
                      begin + 4),
      motion.size() - lags + 1);
  const auto rows = [&](int component) {
    return Rows{reinterpret_cast<const char*>(motion[component]),
                Rows::Type::float64,
                {motion.size()},
                {sizeof(double)}};
  };
  if (end - begin >= 4 && bench_.open(rows(0), rows(1), 0, lags, begin, end) == Status::ok) {
    bench_.measure(picks_.rate / spacing, rule_, not_a_number,
                   Splitting{answer.fast * degree, answer.delay * step}, out);
  }
  out.window_start = seconds(arrival_.origin() + static_cast<double>(begin) * spacing);
  out.window_end = seconds(arrival_.origin() + static_cast<double>(end) * spacing);
}

AutoMeasurement Measurer::measure(Index row, const Posteriors& posteriors) {
  AutoMeasurement out;
  out.status = prepare(row);
  if (out.status != Status::ok) return out;
  out.period = arrival_.period() / picks_.rate;
  const double step = out.period / steps, limit = picks_.max_delay / step;
  const Posterior& posterior =
      likelihood_.weigh(arrival_.stretch(), limit, picks_.polarization[row] * degree);
  const double trust = 1 / (1 + std::pow(even_snr / snr_, snr_slope));
  const Answer answer = choose_answer(posterior, limit, trust);
  check(answer, out);

  out.fast = wrap_axial(answer.fast);
  out.delay = answer.delay * step;
  out.fast_error = answer.fast_error;
  out.delay_error = answer.delay_error * step;
  out.period = steps * step;
  out.max_delay = answer.longest < limit ? answer.longest * step : picks_.max_delay;
  out.probability = answer.probability;
  out.null_probability = trust * posterior.null;
  out.arrival_snr = snr_;
  out.null = out.null_probability > grade_null && out.probability < seen_splitting;
  out.at_edge = answer.beyond > 0.5;
  out.ambiguous = answer.rival > least_rival;
  out.grade = grade(out);
  out.onset = seconds(arrival_.time(static_cast<double>(answer.pulse.onset)));
  out.pulse_end = out.onset + static_cast<double>(answer.pulse.length) * step;
  if (band_.low > 0) {
    out.band_low = band_.low * picks_.rate;
    out.band_high = band_.high * picks_.rate;
  }
  for (Index i = 0; posteriors.share && i < delays; ++i) {
    posteriors.delay[row * delays + i] = static_cast<double>(trial_delay(i)) * step;
    std::ranges::copy(posterior.share[i], posteriors.share + (row * delays + i) * directions);
  }
  return out;
}

}  // namespace

void measure_auto(const Picks& picks, const Acceptance& rule, const Posteriors& posteriors,
                  const Keep<AutoMeasurement>& keep, const Execution& execution) {
  parallel(picks.north.count(), 1, execution, [&](Worker& worker) {
    // New memory would cost a single record as much as its measurement, so each thread keeps its
    // tables, which are of one size. They are taken out, in case a signal handler calls this again.
    thread_local std::unique_ptr<Likelihood> kept;
    auto likelihood = kept ? std::move(kept) : std::make_unique<Likelihood>();
    Measurer measurer(picks, rule, *likelihood, worker);
    for (Index row; worker.next(row);) keep(row, measurer.measure(row, posteriors));
    kept = std::move(likelihood);
  });
}

void filter_record(const Rows& north, const Rows& east, const Band& band, double* out_north,
                   double* out_east) {
  Motion raw, filtered;
  std::vector<Index> gaps;
  const double unit = raw.read(north, east, 0, 0, north.length(), gaps);
  filtered.bandpass(raw, 0, raw.size(), band);
  for (Index t = 0; t < filtered.size(); ++t) {
    out_north[t] = unit * filtered[0][t];
    out_east[t] = unit * filtered[1][t];
  }
}

}  // namespace anisotropy::splitting
