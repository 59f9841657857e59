#include "splitting/answer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace anisotropy::splitting {
namespace {

constexpr double direction_step = 180.0 / directions;
constexpr double right_angle = 15, right_share = 0.25;
// The errors are the spread within this angle and share of the delay.
constexpr double peak_angle = 25, peak_share = 0.4;
// Real fast and slow waves are not quite at right angles, nor quite alike. That adds these errors,
// in degrees and in steps.
constexpr double skew = 1, unlikeness = 0.24;
// Two errors hold at least this much of all the probability.
constexpr double least_held = 0.8;
// At a null, the second wave is so small that a scattered one can pass for it. In synthetic trials,
// this share of the answers that rested on such a wave were wrong.
constexpr double null_doubt = 0.25;

using ByDirection = std::array<double, directions>;
using ByDelay = std::array<double, delays>;

double delay_at(Index i) { return static_cast<double>(trial_delay(i)); }

// How far a trial direction lies clockwise of another direction.
double turn(Index j, double fast) {
  const double off = direction_step * static_cast<double>(j) - 90 - fast;
  return off - 180 * std::floor(off / 180 + 0.5);
}

// Each node stands for the cell about it. These give the share of every cell within a range.
ByDirection directions_within(double fast, double angle) {
  ByDirection shares;
  for (Index j = 0; j < directions; ++j) {
    shares[j] = std::clamp((angle - std::abs(turn(j, fast))) / direction_step + 0.5, 0.0, 1.0);
  }
  return shares;
}

ByDelay delays_within(double low, double high) {
  ByDelay shares{};
  for (Index i = 1; i < delays; ++i) {
    const double from = (delay_at(i - 1) + delay_at(i)) / 2,
                 to = (delay_at(i) + delay_at(i + 1)) / 2;
    shares[i] = std::max(std::min(high, to) - std::max(low, from), 0.0) / (to - from);
  }
  return shares;
}

ByDelay right_delays(double delay) {
  return delays_within(delay / (1 + right_share), delay / (1 - right_share));
}

// The probability within a box, summed over each of its sides.
struct Margins {
  ByDirection by_direction{};
  ByDelay by_delay{};
  double total = 0;

  Margins(const Posterior& posterior, const ByDirection& across, const ByDelay& along) {
    for (Index i = 0; i < delays; ++i) {
      if (along[i] == 0) continue;
      for (Index j = 0; j < directions; ++j) {
        const double share = posterior.share[i][j] * across[j] * along[i];
        by_direction[j] += share;
        by_delay[i] += share;
      }
      total += by_delay[i];
    }
  }
};

// The node whose neighbourhood holds the most probability.
void find_best_node(const Posterior& posterior, double limit, Answer& answer) {
  static_assert((directions & (directions - 1)) == 0);
  constexpr auto near = static_cast<Index>(right_angle / direction_step);
  std::array<ByDirection, delays> running{};
  for (Index i = 1; i < delays; ++i) {
    for (Index j = 0; j < directions; ++j)
      running[i][j] = running[i - 1][j] + posterior.share[i][j];
  }
  double best = -1;
  for (Index i = 1, low = 0, high = 1; i == 1 || (i < posterior.reach && delay_at(i) <= limit);
       ++i) {
    while (delay_at(low + 1) < delay_at(i) / (1 + right_share)) ++low;
    while (high + 1 < delays && delay_at(high + 1) <= delay_at(i) / (1 - right_share)) ++high;
    const auto column = [&](Index j) {
      j &= directions - 1;
      return running[high][j] - running[low][j];
    };
    double held_share = 0;
    for (Index j = -near - 1; j < near; ++j) held_share += column(j);
    for (Index j = 0; j < directions; ++j) {
      held_share += column(j + near) - column(j - near - 1);
      // Of neighbourhoods that all hold one sharp peak, the one centred on it is taken.
      const double merit = held_share + 0.01 * posterior.share[i][j];
      if (merit <= best) continue;
      best = merit;
      answer.fast = turn(j, 0);
      answer.delay = delay_at(i);
    }
  }
}

Margins about(const Posterior& posterior, const Answer& answer, double angle, double share) {
  const double reach = std::max(share * answer.delay, 2.0);
  return {posterior, directions_within(answer.fast, angle),
          delays_within(answer.delay - reach, answer.delay + reach)};
}

Index likeliest_delay(const Margins& margins) {
  return std::max_element(margins.by_delay.begin() + 1, margins.by_delay.end()) -
         margins.by_delay.begin();
}

struct Spread {
  double centre, variance;
};

// The delays' moments, or those of a Gaussian through three nodes where the grid is too coarse.
Spread delay_spread(const Margins& near) {
  const Index i = likeliest_delay(near);
  const auto& share = near.by_delay;
  double first = 0, second = 0;
  for (Index k = 0; k < delays; ++k) {
    first += share[k] / near.total * delay_at(k);
    second += share[k] / near.total * delay_at(k) * delay_at(k);
  }
  const Spread plain = {first, second - first * first};
  const double cell = delay_cell(i);
  if (i == 1 || i + 1 == delays || plain.variance > 0.4 * cell * cell) return plain;
  // A peak that falls to nothing on one side may lie anywhere in its cell.
  if (std::min(share[i - 1], share[i + 1]) < 1e-20 * share[i]) {
    return {plain.centre, std::max(plain.variance, cell * cell / 12)};
  }
  const auto height = [&](Index k) { return std::log(share[k] / delay_cell(k)); };
  const double rise = (height(i) - height(i - 1)) / (delay_at(i) - delay_at(i - 1));
  const double fall = (height(i) - height(i + 1)) / (delay_at(i + 1) - delay_at(i));
  if (!(rise > 0 && fall > 0)) return plain;
  const double variance = cell / (rise + fall);
  return {(delay_at(i - 1) + delay_at(i)) / 2 + rise * variance, variance};
}

void move_to_centre(const Posterior& posterior, double longest, Answer& answer) {
  for (int pass = 0; pass < 2; ++pass) {
    const Margins near = about(posterior, answer, right_angle, right_share);
    double moment = 0;
    for (Index j = 0; j < directions; ++j) moment += near.by_direction[j] * turn(j, answer.fast);
    answer.fast += moment / near.total;
    answer.delay = std::min(delay_spread(near).centre, longest);
  }
}

void set_errors(const Margins& peak, Answer& answer) {
  double angles = 0;
  for (Index j = 0; j < directions; ++j) {
    angles += peak.by_direction[j] * std::pow(turn(j, answer.fast), 2);
  }
  const Spread lag = delay_spread(peak);
  answer.fast_error = std::sqrt(angles / peak.total + skew * skew);
  const double variance = lag.variance + std::pow(lag.centre - answer.delay, 2);
  answer.delay_error = std::sqrt(variance + unlikeness * unlikeness);
}

template <class Shares>
double weighted(const Shares& shares, const Shares& weights) {
  return std::inner_product(shares.begin(), shares.end(), weights.begin(), 0.0);
}

// The least reach that holds enough of the probability, by bisection.
template <class Held>
double reach_holding(double most, Held held_within) {
  double low = 0, high = most;
  for (int pass = 0; pass < 12; ++pass) {
    const double middle = (low + high) / 2;
    (held_within(middle) < least_held ? low : high) = middle;
  }
  return high;
}

// A peak that holds too little of the probability must not lend the answer its small errors.
void widen_errors(const Margins& all, double longest, double trust, Answer& answer) {
  const double angle = reach_holding(90, [&](double reach) {
    const double held = weighted(all.by_direction, directions_within(answer.fast, reach));
    return trust * held + (1 - trust) * reach / 90;
  });
  const double delay = reach_holding(delay_at(delays), [&](double reach) {
    const double held =
        weighted(all.by_delay, delays_within(answer.delay - reach, answer.delay + reach)) +
        (reach >= answer.delay ? all.by_delay[0] : 0);
    return trust * held + (1 - trust) * std::min(reach / longest, 1.0);
  });
  answer.fast_error = std::max(answer.fast_error, angle / 2);
  answer.delay_error = std::max(answer.delay_error, delay / 2);
}

}  // namespace

Answer choose_answer(const Posterior& posterior, double limit, double trust) {
  Answer answer{};
  // The last two delays only show whether the probability piles up against the end of the grid.
  answer.longest = std::min(limit, delay_at(std::min(posterior.reach, delays - 2) - 1));
  find_best_node(posterior, answer.longest, answer);
  move_to_centre(posterior, answer.longest, answer);
  const Margins right(posterior, directions_within(answer.fast, right_angle),
                      right_delays(answer.delay));

  const Margins peak = about(posterior, answer, peak_angle, peak_share);
  ByDelay every_delay;
  every_delay.fill(1);
  const Margins all(posterior, directions_within(0, 180), every_delay);
  const double over = weighted(all.by_delay, delays_within(answer.longest, infinity));
  answer.beyond = over + posterior.unseen;
  answer.probability =
      std::clamp(trust * (1 - null_doubt * posterior.null) * (1 - over) * right.total, 0.0, 1.0);
  set_errors(peak, answer);
  if (answer.probability < least_held) widen_errors(all, answer.longest, trust, answer);
  answer.pulse = posterior.pulse[likeliest_delay(peak)];
  answer.rival = 1 - all.by_delay[0] - peak.total;
  return answer;
}

}  // namespace anisotropy::splitting
