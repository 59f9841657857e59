#include "fabric/least_squares.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>

#include "common/buffer.hpp"
#include "simd/regression.hpp"

namespace anisotropy::fabric {
namespace {

using Matrix = Eigen::MatrixXd;

// As in the Python layer, a reading past this size is a missing one.
constexpr double largest = 1e60;

class Factored {
 public:
  Factored(const Design& design, Index readings)
      : terms_(design.terms),
        readings_(readings),
        padded_(round_up(readings, simd::widest)),
        design_(terms_ * padded_),
        estimator_(terms_ * padded_),
        weights_(padded_),
        bars_(padded_, 1e308) {
    columns(design_).topRows(readings) =
        Eigen::Map<const Matrix>(design.matrix, terms_, readings).transpose();
  }

  // With `values`, leaves out those that are not finite, and zeroes them.
  bool factor(const double* weights, double* values) {
    count = 0;
    for (Index i = 0; i < readings_; ++i) {
      const bool used = weights[i] > 0 && (!values || std::abs(values[i]) < largest);
      weights_[i] = used ? weights[i] : 0;
      bars_[i] = used ? 0 : 1e308;
      if (values && !used) values[i] = 0;
      count += used;
    }
    weighted_ =
        Eigen::Map<Eigen::VectorXd>(weights_.data(), padded_).asDiagonal() * columns(design_);
    normal_.noalias() = weighted_.transpose().lazyProduct(columns(design_));
    solver_.compute(normal_);
    const auto pivots = solver_.vectorD();
    if (count < terms_ || !(pivots.minCoeff() > 1e-10 * pivots.maxCoeff())) return false;
    cofactor = solver_.solve(Matrix::Identity(terms_, terms_));
    columns(estimator_).noalias() = weighted_.lazyProduct(cofactor);
    return true;
  }

  simd::RegressionSums fit(const double* values, double* coefficients) const {
    return simd::regression_loops().regress({terms_, readings_, padded_, design_.data(),
                                             estimator_.data(), weights_.data(), bars_.data()},
                                            values, coefficients);
  }

  Index count = 0;
  Matrix cofactor;

 private:
  Eigen::Map<Matrix> columns(Buffer& buffer) { return {buffer.data(), padded_, terms_}; }

  Index terms_, readings_, padded_;
  Buffer design_, estimator_, weights_, bars_;
  Matrix weighted_, normal_;
  Eigen::LDLT<Matrix> solver_;
};

}  // namespace

void least_squares(const Design& design, const Rows& values, const Fits& out,
                   const Execution& execution) {
  const Index readings = values.length(), terms = design.terms;
  Factored shared(design, readings);
  const bool sharing = !design.own_weights && shared.factor(design.weights, nullptr);
  parallel(values.count(), 1 + 32768 / readings, execution, [&](Worker& worker) {
    Factored own(design, readings);
    Buffer row(readings);
    for (Index item; worker.next(item);) {
      values.prefetch(item + 1);
      double* coefficients = out.coefficients + item * terms;
      simd::RegressionSums sums{};
      Solution solution = Solution::shared;
      if (sharing) sums = shared.fit(values.view(item, 0, readings, row.data()), coefficients);
      if (!sharing || !std::isfinite(sums.weighted_squares) ||
          std::max(sums.high, -sums.low) >= largest) {
        values.read(item, 0, readings, row.data());
        const double* weights = design.weights + (design.own_weights ? item * readings : 0);
        solution = own.factor(weights, row.data()) ? Solution::own : Solution::too_few;
      }
      if (solution == Solution::own) {
        sums = own.fit(row.data(), coefficients);
        std::copy_n(own.cofactor.data(), terms * terms, out.cofactors + item * terms * terms);
      } else if (solution == Solution::too_few) {
        sums = {not_a_number, not_a_number, not_a_number, not_a_number, 0, 0};
        std::fill_n(coefficients, terms, not_a_number);
      }
      out.solution[item] = static_cast<std::uint8_t>(solution);
      out.count[item] = solution == Solution::shared ? shared.count : own.count;
      out.weighted_squares[item] = sums.weighted_squares;
      out.residual[item] = sums.absolute / static_cast<double>(out.count[item]);
      out.low[item] = sums.low;
      out.high[item] = sums.high;
      out.lowest[item] = sums.lowest;
      out.highest[item] = sums.highest;
    }
  });
}

}  // namespace anisotropy::fabric
