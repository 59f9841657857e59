// The wave at a pick, filtered and resampled so that every record is one problem of one size.
#pragma once

#include <array>

#include "common/fourier.hpp"
#include "splitting/octaves.hpp"

namespace anisotropy::splitting {

// Steps in a dominant period, after resampling.
constexpr Index steps = 48;

// The part of the record that every hypothesis must explain, in steps.
struct Stretch {
  static constexpr Index lead = 3 * steps, most = lead + 10 * steps;

  const double* north;  // whitened, and scaled to the arrival's power
  const double* east;
  Index size;      // under `most` where the record ends early. The pick is at `lead`
  double freedom;  // independent values in a period
};

// A mean of second moments.
struct Covariance {
  double nn, ne, ee;

  double power() const { return nn + ee; }
  // The variances along another's major and minor axes.
  std::array<double, 2> on_axes_of(const Covariance& other) const;
};

class Arrival {
 public:
  static constexpr Index order = 8;  // of the whitening filter
  using Lagged = std::array<double, order + 1>;

  // False if the record holds too little on either side of the pick, for a wave of this period.
  bool prepare(const Motion& raw, double pick, const BandChoice& choice);

  const Stretch& stretch() const { return stretch_; }
  // The dominant period, in the raw record's samples.
  double period() const { return period_; }
  // The raw record's sample at a step of the stretch.
  double time(double step) const { return pick_ + (step - Stretch::lead) * period_ / steps; }
  // The root-mean-square amplitude of the wave over that of the noise before it.
  double snr() const { return snr_; }
  // Whether the record has motion along one line only, in the noise as well as the wave.
  bool failed() const { return failed_; }

  // The filtered record, with its sample i at `origin() + i * spacing()` of the raw one.
  const Motion& filtered() const { return filtered_; }
  double origin() const { return origin_; }
  double spacing() const { return spacing_; }

 private:
  void resample(double from, Index count, Index per_period);
  void find_period(const Band& band);
  Covariance between(const Motion& motion, double from, double to) const;
  Covariance loudest(const Motion& motion) const;
  double rise(const Motion& motion) const;
  bool has_failed_channel() const;
  Lagged autocorrelation(double from, double to);
  Lagged whitening_filter();
  void whiten(const Lagged& filter, Index stride, Index offset);
  void make_stretch(const Lagged& filter, const Band& band);

  Motion filtered_, spare_, resampled_, whitened_;
  Fourier fourier_;
  Stretch stretch_{};
  double pick_ = 0, period_ = 0, origin_ = 0, spacing_ = 1, snr_ = 0;
  double before_ = 0, after_ = 0;  // the periods of record on each side of the pick that are used
  bool failed_ = false;
};

}  // namespace anisotropy::splitting
